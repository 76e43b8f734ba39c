/** Compiles a compute shader for one size of work group. */
import {
  type Access,
  applyReplacements,
  Builder,
  cloneShader,
  type Instr,
  instructionsOf,
  type Shader,
  SYSTEM_VALUE,
} from './ir/index.js';
import { canonicalizeStores } from './passes/keep-stored-nans.js';
import { PHASE_SLOT, splitAtBarriers } from './passes/split-at-barriers.js';
import { lowerToWaves, optimize } from './pipeline.js';

export type Triple = readonly [number, number, number];

/** A kernel's `waveInput`s are these, `SYSTEM_VALUE.blockId` and `gridSize` with their y and z, and saved slots. */
export const KERNEL_SLOT = { ...PHASE_SLOT, firstThread: 2 } as const;

/** Larger kernels would run out of registers with four vectors. */
const MAX_INSTRUCTIONS_FOR_FOUR_VECTORS = 160;

export interface KernelProgram {
  readonly vectors: number;
  /** Wave-level code. The first starts the kernel. */
  readonly phases: readonly Shader[];
  /** Whether the phases read `active` and write `nextPhase`. */
  readonly isResumable: boolean;
  readonly savedSlots: number;
}

function chooseVectors(shader: Shader, [width, height, depth]: Triple): number {
  if (width * height * depth <= 4) return 1;
  return width % 16 === 0 && [...instructionsOf(shader)].length <= MAX_INSTRUCTIONS_FOR_FOUR_VECTORS ? 4 : 2;
}

/** Threads are numbered along x first. Where no wave crosses a row, y and z are the same in all its lanes. */
function threadIds(b: Builder, [width, height, depth]: Triple, lanes: number): Instr[] {
  const [first, lane] = [b.emit('waveInput', [], KERNEL_SLOT.firstThread), b.system('laneIndex')];
  const thread = b.alu('iadd', first, lane);
  if (height * depth === 1) return [thread, b.int(0), b.int(0)];
  const staysInRow = width % lanes === 0;
  const x = b.alu('urem', staysInRow ? first : thread, b.int(width));
  const row = b.alu('udiv', staysInRow ? first : thread, b.int(width));
  const [y, z] = depth === 1 ? [row, b.int(0)] : [b.alu('urem', row, b.int(height)), b.alu('udiv', row, b.int(height))];
  return [staysInRow ? b.alu('iadd', x, lane) : x, y, z];
}

function bindGrid(shader: Shader, block: Triple, lanes: number): void {
  const reads = [...instructionsOf(shader)].filter(({ op }) => op === 'system');
  const [entry] = shader.blocks;
  const rest = entry.instrs.splice(0);
  const b = new Builder(shader, entry);
  const ids = threadIds(b, block, lanes);
  entry.instrs.push(...rest);
  for (const read of reads) {
    const axis = read.imm % 4;
    if (read.imm - axis === SYSTEM_VALUE.threadId) read.replacement = ids[axis];
    else if (read.imm - axis === SYSTEM_VALUE.blockSize) read.replacement = b.int(block[axis]);
    else read.op = 'waveInput';
  }
  applyReplacements(shader);
}

/** `optimized` is left as it is. */
export function lowerKernel(optimized: Shader, block: Triple): KernelProgram {
  const shader = cloneShader(optimized);
  const vectors = chooseVectors(shader, block);
  bindGrid(shader, block, 4 * vectors);
  optimize(shader);
  const hasIdleLanes = (block[0] * block[1] * block[2]) % (4 * vectors) !== 0;
  const isResumable = hasIdleLanes || [...instructionsOf(shader)].some(({ op }) => op === 'barrier');
  canonicalizeStores(shader);
  const { phases, savedSlots } = isResumable ? splitAtBarriers(shader) : { phases: [shader], savedSlots: 0 };
  if (isResumable) for (const phase of phases) optimize(phase, { keepsArrays: true });
  return {
    vectors,
    isResumable,
    savedSlots,
    phases: phases.map((phase) => lowerToWaves(phase, { scalarExtraction: false }).lanes),
  };
}

/** Whether the results could tell in which order the work groups ran their atomic operations. */
export function dependsOnOrder(shader: Shader): boolean {
  const instrs = [...instructionsOf(shader)];
  const used = new Set([...instrs.flatMap(({ args }) => args), ...shader.blocks.map(({ condition }) => condition)]);
  const accessOf = ({ imm }: Instr): Access => shader.accesses[imm];
  const atomics = instrs.filter((instr) => instr.op === 'atomic' && accessOf(instr).space !== 'shared');
  const kinds = new Set(atomics.map((instr) => accessOf(instr).atomic));
  return (
    kinds.size > 1 || kinds.has('exchange') || kinds.has('compareExchange') || atomics.some((instr) => used.has(instr))
  );
}
