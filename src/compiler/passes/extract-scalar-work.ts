/**
 * The scalar unit's first job: arithmetic that is the same for a whole draw moves into a program of its own,
 * which runs once. The lanes read its results with `precomputed`.
 */
import { type Instr, isAlu, type Shader, Slice } from '../ir/index.js';

export const MAX_PRECOMPUTED_WORDS = 1024;

/** Returns the scalar program, whose outputs are those results, or null if there is no such work. */
export function extractScalarWork(shader: Shader): Shader | null {
  const slice = new Slice(shader, ({ op }) => isAlu(op) || op === 'uniform');
  const neededByLanes = new Set<Instr>();
  for (const { instrs, condition } of shader.blocks) {
    for (const instr of instrs) if (!slice.has(instr)) for (const arg of instr.args) neededByLanes.add(arg);
    if (condition) neededByLanes.add(condition);
  }
  for (const instr of neededByLanes) {
    const isPlainLoad = instr.op === 'uniform' && instr.args[0].op === 'const';
    if (!slice.has(instr) || isPlainLoad || slice.outputs === MAX_PRECOMPUTED_WORDS) continue;
    instr.imm = slice.output(instr);
    instr.op = 'precomputed';
    instr.args = [];
  }
  return slice.outputs > 0 ? slice.shader : null;
}
