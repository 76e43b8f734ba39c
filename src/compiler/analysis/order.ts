/** The order of blocks that every analysis relies on, and the loops in it. */
import { type Block, removePredecessor, type Shader } from '../ir/index.js';

/** The blocks from `header` to `last` in a shader that `orderBlocks` has ordered. */
export interface Loop {
  readonly header: Block;
  last: Block;
  parent: Loop | null;
  depth: number;
}

export const loopContains = (loop: Loop, { index }: Block): boolean =>
  index >= loop.header.index && index <= loop.last.index;

export const isBackEdge = (from: Block, to: Block): boolean => to.index <= from.index;

function renumber(shader: Shader, blocks: Block[]): void {
  shader.blocks = blocks;
  blocks.forEach((block, index) => {
    block.index = index;
  });
}

function reversePostorder(entry: Block): Block[] {
  const postorder: Block[] = [];
  const seen = new Set([entry]);
  const path = [entry];
  while (path.length > 0) {
    const next = path[path.length - 1].successors.findLast((successor) => !seen.has(successor));
    if (next) {
      seen.add(next);
      path.push(next);
    } else postorder.push(path.pop() as Block);
  }
  return postorder.reverse();
}

/** The innermost loop of each block, by its index. The blocks must be in a reverse postorder. */
export function findLoops({ blocks }: Shader): (Loop | null)[] {
  const loopOf = new Array<Loop | null>(blocks.length).fill(null);
  for (const header of blocks) {
    const pending = header.predecessors.filter((source) => isBackEdge(source, header));
    if (pending.length === 0) continue;
    const parent = loopOf[header.index];
    const loop: Loop = { header, last: header, parent, depth: (parent?.depth ?? 0) + 1 };
    loopOf[header.index] = loop;
    for (let block = pending.pop(); block; block = pending.pop()) {
      if (loopOf[block.index] === loop) continue;
      if (block.index < header.index)
        throw new Error('a loop with two entries (irreducible control flow) is not supported');
      loopOf[block.index] = loop;
      if (block.index > loop.last.index) loop.last = block;
      pending.push(...block.predecessors);
    }
  }
  return loopOf;
}

/** Drops unreachable blocks, and sorts the rest so that only back edges lead backwards and each loop is contiguous. */
export function orderBlocks(shader: Shader): void {
  const reachable = reversePostorder(shader.blocks[0]);
  if (reachable.length < shader.blocks.length) {
    const kept = new Set(reachable);
    for (const block of shader.blocks) {
      if (!kept.has(block)) for (const successor of block.successors) removePredecessor(successor, block);
    }
  }
  renumber(shader, reachable);

  const loopOf = findLoops(shader);
  const members = new Map<Loop | null, (Block | Loop)[]>([[null, []]]);
  for (const block of reachable) {
    const loop = loopOf[block.index];
    if (loop?.header === block) {
      members.get(loop.parent)?.push(loop);
      members.set(loop, []);
    }
    members.get(loop)?.push(block);
  }
  const flatten = (loop: Loop | null): Block[] =>
    (members.get(loop) ?? []).flatMap((member) => ('header' in member ? flatten(member) : member));
  if (members.size > 1) renumber(shader, flatten(null));
}
