/** The one way that shaders are compiled: SSA, optimisation, the scalar unit, reconvergence, and masks. */
import { orderBlocks } from './analysis/order.js';
import { cloneShader, type Shader } from './ir/index.js';
import { canonicalizeLoops } from './passes/canonicalize-loops.js';
import { constructSsa } from './passes/construct-ssa.js';
import { convertIfs } from './passes/convert-ifs.js';
import { extractDrawWork, extractPrimitiveWork } from './passes/extract-scalar-work.js';
import { keepStoredNans } from './passes/keep-stored-nans.js';
import { lowerMasks } from './passes/lower-masks.js';
import { moveCode } from './passes/move-code.js';
import type { Pass } from './passes/pass.js';
import { removeDeadCode } from './passes/remove-dead-code.js';
import { simplifyFlow } from './passes/simplify-flow.js';
import { simplifyValues } from './passes/simplify-values.js';
import { skipWeightlessLookups } from './passes/skip-weightless-lookups.js';
import { sliceLookups } from './passes/slice-lookups.js';
import { splitArrays } from './passes/split-arrays.js';

const MAX_ROUNDS = 6;

function repeat(shader: Shader, passes: readonly Pass[]): void {
  // A pass need not run again until another has changed something.
  let idle = 0;
  for (let i = 0; idle < passes.length && i < MAX_ROUNDS * passes.length; i++) {
    idle = passes[i % passes.length](shader) ? 0 : idle + 1;
  }
}

const promoteArrays: Pass = (shader) => splitArrays(shader) && constructSsa(shader);

/** Brings a front end's IR into optimised SSA form, in place. Arrays that other code shares must be kept. */
export function optimize(shader: Shader, { keepsArrays = false } = {}): void {
  orderBlocks(shader);
  constructSsa(shader);
  repeat(shader, [removeDeadCode, simplifyValues, ...(keepsArrays ? [] : [promoteArrays]), simplifyFlow, convertIfs]);
  if (keepStoredNans(shader)) removeDeadCode(shader);
}

/** A copy of an optimised shader without the outputs that nothing reads, nor the work behind them. */
export function keepOutputs(shader: Shader, isRead: (slot: number) => boolean): Shader {
  const copy = cloneShader(shader);
  const exit = copy.blocks[copy.blocks.length - 1];
  exit.instrs = exit.instrs.filter(({ op, imm }) => op !== 'output' || isRead(imm));
  if (removeDeadCode(copy)) repeat(copy, [simplifyFlow, removeDeadCode, promoteArrays]);
  return copy;
}

/** What the back end takes. */
export interface WaveProgram {
  /** Every branch in it is uniform. */
  readonly lanes: Shader;
  /** Runs once for each draw, before the lanes. */
  readonly scalar: Shader | null;
  /** Runs once for each primitive, after that. */
  readonly perPrimitive: Shader | null;
  /** Runs on lanes that are still to come, for the memory that it reads. */
  readonly prefetch: Shader | null;
}

export interface WaveOptions {
  readonly scalarExtraction: boolean;
  readonly divergenceElimination?: boolean;
  readonly prefetch?: boolean;
  /** The inputs that are the same over a primitive. */
  readonly flatSlots?: readonly number[];
}

/** Takes over an optimised shader. */
export function lowerToWaves(shader: Shader, options: WaveOptions): WaveProgram {
  const scalar = options.scalarExtraction ? extractDrawWork(shader) : null;
  const perPrimitive = options.scalarExtraction ? extractPrimitiveWork(shader, options.flatSlots ?? []) : null;
  removeDeadCode(shader);
  const prefetch = options.prefetch ? sliceLookups(shader) : null;
  if (prefetch) removeDeadCode(prefetch);
  skipWeightlessLookups(shader);
  canonicalizeLoops(shader);
  moveCode(shader);
  if (lowerMasks(shader, options.divergenceElimination)) {
    constructSsa(shader);
    repeat(shader, [removeDeadCode, simplifyValues, simplifyFlow]);
  } else simplifyFlow(shader);
  return { lanes: shader, scalar, perPrimitive, prefetch };
}
