/** Only a NaN that arithmetic made depends on the CPU. Bits that a shader merely passes on need no `fcanonical`. */
import { applyReplacements, type Instr, type Op, type Shader } from '../ir/index.js';
import { definePass } from './pass.js';

const opSet = (names: string): ReadonlySet<Op> => new Set(names.split(' ') as Op[]);

const MAKES_NANS = opSet(
  'fadd fsub fmul fdiv ffloor fceil ftrunc fround fsqrt frsq fexp2 flog2 fpow fsin fcos half2f ddx ddy ' +
    'inputAtOffset inputAtCentroid inputAtSample loadArray',
);
const PASSES_BITS_ON = opSet('phi select and or xor andnot fneg fabs fmin fmax');

function makesNans(shader: Shader, { op, imm, args }: Instr): boolean {
  if (op === 'input') return shader.stage === 'fragment' && shader.interpolation.get(imm)?.mode !== 'flat';
  if (op === 'extract') return args[0].op !== 'texture' || shader.textureOps[args[0].imm].kind !== 'fetch';
  return MAKES_NANS.has(op);
}

function mayBeComputedNan(shader: Shader, value: Instr): boolean {
  const sources = new Set([value]);
  for (const source of sources) {
    if (makesNans(shader, source)) return true;
    if (PASSES_BITS_ON.has(source.op)) for (const arg of source.args) sources.add(arg);
  }
  return false;
}

export const keepStoredNans = definePass('keep-stored-nans', (shader) => {
  let progress = false;
  for (const instr of shader.blocks.flatMap(({ instrs }) => instrs.filter(({ op }) => op === 'fcanonical'))) {
    if (mayBeComputedNan(shader, instr.args[0])) continue;
    instr.replacement = instr.args[0];
    progress = true;
  }
  if (progress) applyReplacements(shader);
  return progress;
});
