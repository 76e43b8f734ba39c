/**
 * The scalar unit's first job: arithmetic that is the same for a whole draw moves into a program of its own,
 * which runs once. The lanes read its results with `precomputed`.
 */
import { append, type Instr, instructionsOf, isAlu, Shader } from '../ir/index.js';

export const MAX_PRECOMPUTED_WORDS = 1024;

/** Returns the scalar program, whose outputs are those results, or null if there is no such work. */
export function extractScalarWork(shader: Shader): Shader | null {
  const scalar = new Shader(shader.stage);
  scalar.constantBufferBytes = shader.constantBufferBytes;
  const body = scalar.addBlock();
  const copies = new Map<Instr, Instr>();
  const copyOf = (value: Instr): Instr | undefined => (value.block ? copies.get(value) : scalar.constant(value.imm));

  const neededByLanes = new Set<Instr>();
  for (const instr of instructionsOf(shader)) {
    const args = isAlu(instr.op) || instr.op === 'uniform' ? instr.args.map(copyOf) : null;
    if (args?.every((arg) => arg !== undefined)) copies.set(instr, append(scalar, body, instr.op, args, instr.imm));
    else for (const arg of instr.args) neededByLanes.add(arg);
  }
  for (const { condition } of shader.blocks) if (condition) neededByLanes.add(condition);

  let words = 0;
  for (const instr of neededByLanes) {
    const copy = copies.get(instr);
    const isPlainLoad = instr.op === 'uniform' && instr.args[0].op === 'const';
    if (!copy || isPlainLoad || words === MAX_PRECOMPUTED_WORDS) continue;
    append(scalar, body, 'output', [copy], words);
    instr.op = 'precomputed';
    instr.args = [];
    instr.imm = words++;
  }
  return words > 0 ? scalar : null;
}
