/** Only a NaN that arithmetic made depends on the CPU. Bits that a shader merely passes on need no `fcanonical`. */
import { applyReplacements, bitsToFloat, type Instr, type Op, type Shader } from '../ir/index.js';
import { definePass } from './pass.js';

const opSet = (names: string): ReadonlySet<Op> => new Set(names.split(' ') as Op[]);

const ARITHMETIC = opSet(
  'fadd fsub fmul fdiv ffloor fceil ftrunc fround fsqrt frsq fexp2 flog2 fpow fsin fcos half2f ddx ddy',
);
const MAY_HOLD_NANS = opSet('inputAtOffset inputAtCentroid inputAtSample loadArray');
const PASSES_BITS_ON = opSet('phi select and or xor andnot fneg fabs fmin fmax');

function makesNans(shader: Shader, { op, imm, args }: Instr): boolean {
  if (op === 'input') return shader.stage === 'fragment' && shader.interpolation.get(imm)?.mode !== 'flat';
  if (op === 'extract') return args[0].op !== 'texture' || shader.textureOps[args[0].imm].kind !== 'fetch';
  return ARITHMETIC.has(op) || MAY_HOLD_NANS.has(op);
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

/** Words have no types, so this holds only for one that is the result of float arithmetic or else a harmless constant. */
function isComputedFloat(value: Instr): boolean {
  const sources = new Set([value]);
  for (const { op, args, imm } of sources) {
    if (op === 'phi' || op === 'select') for (const arg of args.slice(op === 'phi' ? 0 : 1)) sources.add(arg);
    else if (op === 'const' ? Number.isNaN(bitsToFloat(imm)) : !ARITHMETIC.has(op)) return false;
  }
  return [...sources].some(({ op }) => ARITHMETIC.has(op));
}

/** The floats that a kernel computes and stores get the same NaN on every CPU. */
export const canonicalizeStores = definePass('canonicalize-stores', (shader) => {
  let progress = false;
  for (const block of shader.blocks) {
    block.instrs = block.instrs.flatMap((instr) => {
      if (instr.op !== 'store' || !isComputedFloat(instr.args[1])) return instr;
      instr.args[1] = shader.createInstr('fcanonical', [instr.args[1]], 0, block);
      progress = true;
      return [instr.args[1], instr];
    });
  }
  return progress;
});
