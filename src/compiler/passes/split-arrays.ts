/** A local array whose every index is constant becomes variables. */
import { type Instr, instructionsOf } from '../ir/index.js';
import { definePass } from './pass.js';

export const splitArrays = definePass('split-arrays', (shader) => {
  const { arrayLengths } = shader;
  if (!arrayLengths.some((length) => length > 0)) return false;
  const accesses = arrayLengths.map((): Instr[] => []);
  for (const instr of instructionsOf(shader)) {
    if (instr.op === 'loadArray' || instr.op === 'storeArray') accesses[instr.imm].push(instr);
  }
  let progress = false;
  accesses.forEach((uses, array) => {
    const isRead = uses.some(({ op }) => op === 'loadArray');
    if (arrayLengths[array] === 0 || (isRead && uses.some(({ args }) => args[0].op !== 'const'))) return;
    for (const use of uses) {
      use.op = use.op === 'loadArray' ? 'getVariable' : 'setVariable';
      use.imm = shader.variableCount + Math.min(use.args[0].imm >>> 0, arrayLengths[array] - 1);
      use.args = use.args.slice(1);
    }
    shader.variableCount += arrayLengths[array];
    arrayLengths[array] = 0;
    progress = true;
  });
  return progress;
});
