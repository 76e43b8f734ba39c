/** Folds constant branches, skips empty blocks and merges straight runs of blocks. */
import { orderBlocks } from '../analysis/order.js';
import { applyReplacements, type Block, phisOf, removeEdge, type Shader } from '../ir/index.js';
import { definePass } from './pass.js';

function untakenSuccessor({ condition, successors }: Block): Block | null {
  return condition && !condition.block ? successors[condition.imm ? 1 : 0] : null;
}

/** An endless loop keeps its constant branches, since every block must have a path to the exit. */
function foldConstantBranches({ blocks }: Shader): boolean {
  if (!blocks.some(untakenSuccessor)) return false;
  const canEnd = new Set(blocks.slice(-1));
  for (const block of canEnd) {
    for (const source of block.predecessors) if (untakenSuccessor(source) !== block) canEnd.add(source);
  }
  let progress = false;
  for (const block of canEnd) {
    const untaken = untakenSuccessor(block);
    if (untaken) removeEdge(block, untaken);
    progress ||= untaken !== null;
  }
  return progress;
}

function bypassIfEmpty(block: Block): boolean {
  const [target] = block.successors;
  if (block.instrs.length > 0 || block.successors.length !== 1 || target === block) return false;
  const phis = phisOf(target);
  const edge = target.predecessors.indexOf(block);
  let progress = false;
  for (const source of [...block.predecessors]) {
    const existing = target.predecessors.indexOf(source);
    if (existing < 0) {
      block.predecessors.splice(block.predecessors.indexOf(source), 1);
      source.successors[source.successors.indexOf(block)] = target;
      target.predecessors.push(source);
      for (const phi of phis) phi.args.push(phi.args[edge]);
    } else if (phis.every((phi) => phi.args[existing] === phi.args[edge])) removeEdge(source, block);
    else continue;
    progress = true;
  }
  return progress;
}

export function absorbSuccessors(block: Block): boolean {
  let progress = false;
  while (block.successors.length === 1 && block.successors[0].predecessors.length === 1) {
    const [next] = block.successors;
    if (next === block) break;
    for (const instr of next.instrs) {
      if (instr.op === 'phi') instr.replacement = instr.args[0];
      else block.instrs.push(instr);
      instr.block = block;
    }
    block.successors = next.successors;
    block.condition = next.condition;
    for (const { predecessors } of next.successors) predecessors[predecessors.indexOf(next)] = block;
    next.instrs = [];
    next.successors = [];
    next.predecessors = [];
    progress = true;
  }
  return progress;
}

export const simplifyFlow = definePass('simplify-flow', (shader) => {
  let progress = foldConstantBranches(shader);
  for (const block of shader.blocks.toReversed()) progress = bypassIfEmpty(block) || progress;
  if (progress) orderBlocks(shader);
  if (shader.blocks.filter(absorbSuccessors).length === 0) return progress;
  orderBlocks(shader);
  applyReplacements(shader);
  return true;
});
