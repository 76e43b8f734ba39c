/**
 * The scalar unit's second job: long arithmetic that only some lanes need is bracketed, so that the back end can
 * pack those lanes into one vector when they fit. The other lanes then get arbitrary values.
 */
import type { Uniformity } from '../analysis/uniformity.js';
import { type Block, type Instr, isAlu, opInfo, type Shader } from '../ir/index.js';

/** Below this, packing and unpacking cost more than they can save. */
const MIN_COST = 80;

/** Needs the uniformity of the shader as it is. `lowerMasks` gives each `beginCompaction` its mask. */
export function markCompaction(shader: Shader, uniformity: Uniformity): void {
  const whole = new Set<Block | null>([shader.blocks[0]]);
  for (const block of shader.blocks) if (whole.has(uniformity.sameLanesAs(block))) whole.add(block);
  const partial = shader.blocks.filter((block) => !whole.has(block));
  const readsNeighbours = ({ op, imm }: Instr): boolean =>
    op === 'ddx' ||
    op === 'ddy' ||
    (op === 'texture' && !['lod', 'fetch', 'size'].includes(shader.textureOps[imm].kind));
  if (partial.some(({ instrs }) => instrs.some(readsNeighbours))) return;

  for (const block of partial) {
    const marked: Instr[] = [];
    let [start, cost] = [0, 0];
    for (const instr of [...block.instrs, null]) {
      if (
        instr &&
        (isAlu(instr.op) || instr.op === 'precomputed' || (instr.op === 'uniform' && !instr.args[0].block))
      ) {
        if (!uniformity.isUniform(instr)) cost += opInfo(instr.op).cost;
        marked.push(instr);
        continue;
      }
      if (cost >= MIN_COST) {
        marked.splice(start, 0, shader.createInstr('beginCompaction', [], 0, block));
        marked.push(shader.createInstr('endCompaction', [], 0, block));
      }
      if (instr) marked.push(instr);
      [start, cost] = [marked.length, 0];
    }
    block.instrs = marked;
  }
}
