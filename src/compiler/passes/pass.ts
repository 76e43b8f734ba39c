/** Passes only rewrite. With `SOFTBRIDGE_DEBUG=validate` or `=ir`, this checks or prints what each leaves. */
import { setting } from '../../runtime/index.js';
import { validateShader } from '../analysis/validate.js';
import { printShader, type Shader } from '../ir/index.js';

/** Takes and leaves the blocks in order, and says whether it changed anything. */
export type Pass = (shader: Shader) => boolean;

const channels = setting('SOFTBRIDGE_DEBUG')?.split(',') ?? [];
export const passDebugging = { validate: channels.includes('validate'), print: channels.includes('ir') };

export function definePass(name: string, rewrite: Pass): Pass {
  return (shader) => {
    if (!rewrite(shader)) return false;
    if (passDebugging.print) console.error(`; ${shader.stage} shader after ${name}\n${printShader(shader)}`);
    try {
      if (passDebugging.validate) validateShader(shader);
    } catch (cause) {
      throw new Error(`the pass ${name} left invalid IR:\n${printShader(shader)}`, { cause });
    }
    return true;
  };
}
