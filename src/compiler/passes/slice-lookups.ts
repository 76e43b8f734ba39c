/** The scalar unit's third job: a slice that runs ahead of the lanes and touches the texels that they will need. */
import { instructionsOf, isAlu, type Op, type Shader, Slice } from '../ir/index.js';

const CAN_RUN_AHEAD: readonly Op[] = ['input', 'system', 'uniform', 'precomputed', 'ddx', 'ddy', 'texture'];

/** Lookups whose coordinates come from other lookups or from phis are left out. Null if that leaves none. */
export function sliceLookups(shader: Shader): Shader | null {
  const isFirstResult = (op: Op, imm: number): boolean => op === 'extract' && imm === 0;
  const addresses = new Slice(shader, ({ op }) => isAlu(op) || CAN_RUN_AHEAD.includes(op));
  const slice = new Slice(shader, (instr) => addresses.has(instr) || isFirstResult(instr.op, instr.imm));
  for (const instr of instructionsOf(shader)) if (instr.op === 'extract' && slice.has(instr)) slice.output(instr);
  return slice.outputs > 0 ? slice.shader : null;
}
