/** Finds the nested `block` and `loop` scopes in which every branch of an ordered shader has a label. */
import type { Loop } from '../analysis/order.js';
import type { Block } from '../ir/index.js';

/** Covers the blocks from `start` up to `end`. A jump to a block's label leads to `end`, and to a loop's to `start`. */
export interface Scope {
  readonly kind: 'block' | 'loop';
  readonly start: number;
  readonly end: number;
}

/** For each block, the scopes that open before it, outermost first. */
export function planScopes(blocks: readonly Block[], loopOf: readonly (Loop | null)[]): Scope[][] {
  const opening = blocks.map((): Scope[] => []);
  /** The outermost scopes that have ended, in order. */
  const ended: Scope[] = [];
  const add = (kind: Scope['kind'], earliest: number, end: number): void => {
    let start = earliest;
    while (ended.length > 0 && ended[ended.length - 1].end > start)
      start = Math.min(start, (ended.pop() as Scope).start);
    const scope = { kind, start, end };
    ended.push(scope);
    opening[start].unshift(scope);
  };
  for (const block of blocks) {
    const { index, predecessors } = block;
    if (predecessors.some((source) => source.index < index - 1)) {
      add('block', Math.min(...predecessors.map((source) => source.index)), index);
    }
    for (let loop = loopOf[index]; loop?.last === block; loop = loop.parent) add('loop', loop.header.index, index + 1);
  }
  return opening;
}
