import type { Block, Shader } from '../ir/index.js';
import { isBackEdge } from './order.js';

/** The dominator tree of a shader that `orderBlocks` has ordered. */
export class Dominators {
  private readonly parents: Block[] = [];
  /** Each block's place in a preorder walk of the tree, and the size of its subtree. */
  private readonly place: Int32Array;
  private readonly size: Int32Array;

  constructor({ blocks }: Shader) {
    for (const block of blocks) {
      const forward = block.predecessors.filter((source) => !isBackEdge(source, block));
      this.parents.push(forward.length ? forward.reduce((a, b) => this.common(a, b)) : block);
    }
    this.size = new Int32Array(blocks.length).fill(1);
    for (let i = blocks.length - 1; i > 0; i--) this.size[this.parents[i].index] += this.size[i];
    this.place = new Int32Array(blocks.length);
    const nextChild = new Int32Array(blocks.length).fill(1);
    for (let i = 1; i < blocks.length; i++) {
      const parent = this.parents[i].index;
      this.place[i] = this.place[parent] + nextChild[parent];
      nextChild[parent] += this.size[i];
    }
  }

  /** The immediate dominator. The entry is its own. */
  parent(block: Block): Block {
    return this.parents[block.index];
  }

  dominates(a: Block, b: Block): boolean {
    return (this.place[b.index] - this.place[a.index]) >>> 0 < this.size[a.index];
  }

  /** The nearest block that dominates both. */
  common(first: Block, second: Block): Block {
    let [a, b] = [first, second];
    while (a !== b) {
      if (a.index > b.index) a = this.parents[a.index];
      else b = this.parents[b.index];
    }
    return a;
  }

  preorder(blocks: readonly Block[]): Block[] {
    const ordered = new Array<Block>(blocks.length);
    for (const block of blocks) ordered[this.place[block.index]] = block;
    return ordered;
  }
}
