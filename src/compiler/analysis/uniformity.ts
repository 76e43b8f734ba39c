/** Which values are the same in all lanes, and where lanes part and meet. */
import type { Block, Instr, Op, Shader } from '../ir/index.js';
import { Dominators } from './dominance.js';
import { findLoops, isBackEdge, type Loop, loopContains } from './order.js';

const SOURCES: ReadonlySet<Op> = new Set([
  'input',
  'inputAtOffset',
  'inputAtCentroid',
  'inputAtSample',
  'system',
  'loadArray',
  'atomic',
]);

/** Needs SSA form, ordered blocks, and loops with one latch that only jumps back. */
export class Uniformity {
  readonly dominators: Dominators;
  readonly loopOf: readonly (Loop | null)[];
  readonly divergentBranches = new Set<Block>();
  /** Lanes may leave these in different iterations. */
  readonly divergentLoops = new Set<Loop>();
  private readonly divergent: Uint8Array;
  /** For each block, the last divergent branch whose lanes have not all met before it, or by it. */
  private readonly lastBranchBefore: Int32Array;
  private readonly lastBranchAround: Int32Array;
  private forward: { successors: Block[][]; postDominators: Block[] } | null = null;

  /** In wave-level code every branch is uniform, whatever its condition. */
  constructor(
    private readonly shader: Shader,
    isWaveLevel = false,
  ) {
    this.dominators = new Dominators(shader);
    this.loopOf = findLoops(shader);
    this.divergent = new Uint8Array(shader.valueCount);
    this.lastBranchBefore = new Int32Array(shader.blocks.length).fill(-1);
    this.lastBranchAround = this.lastBranchBefore.slice();
    for (let changed = true; changed; ) {
      changed = false;
      for (const block of shader.blocks) {
        for (const instr of block.instrs) {
          if (this.divergent[instr.id] || !this.becomesDivergent(instr, block)) continue;
          this.divergent[instr.id] = 1;
          changed = true;
        }
        const { condition } = block;
        if (isWaveLevel || !condition || this.divergentBranches.has(block)) continue;
        if (!this.isDivergentIn(condition, block)) continue;
        this.addDivergentBranch(block);
        changed = true;
      }
    }
  }

  isUniform(value: Instr): boolean {
    return !this.divergent[value.id];
  }

  /** Whether lanes that read `value` in `user` may have got it in different iterations of a loop. */
  escapesDivergentLoop(value: Instr, user: Block): boolean {
    if (!value.block || this.divergentLoops.size === 0) return false;
    for (let loop = this.loopOf[value.block.index]; loop && !loopContains(loop, user); loop = loop.parent) {
      if (this.divergentLoops.has(loop)) return true;
    }
    return false;
  }

  /** Whether the lanes that run a block together may have come by different edges, or at different times. */
  isDivergentJoin(block: Block): boolean {
    return !this.isHeader(block) && this.lastBranchBefore[block.index] >= this.anchor(block).index;
  }

  /** A dominator that always runs with the same lanes as `block`, if there is one. */
  sameLanesAs(block: Block): Block | null {
    const anchor = this.anchor(block);
    const loosesLanes = this.isHeader(block) && this.divergentLoops.has(this.loopOf[block.index] as Loop);
    return loosesLanes || this.lastBranchAround[block.index] >= anchor.index ? null : anchor;
  }

  /** The nearest dominator that runs once for each time that `block` may: it is in no loop that `block` is outside of. */
  anchor(block: Block): Block {
    let anchor = this.dominators.parent(block);
    for (let loop = this.loopOf[anchor.index]; loop && !loopContains(loop, block); loop = this.loopOf[anchor.index]) {
      anchor = this.dominators.parent(loop.header);
    }
    return anchor;
  }

  isHeader(block: Block): boolean {
    return this.loopOf[block.index]?.header === block;
  }

  private isDivergentIn(value: Instr, user: Block): boolean {
    return this.divergent[value.id] === 1 || this.escapesDivergentLoop(value, user);
  }

  private becomesDivergent({ op, args }: Instr, block: Block): boolean {
    if (op === 'any') return false;
    if (op !== 'phi') return SOURCES.has(op) || args.some((arg) => this.isDivergentIn(arg, block));
    return this.isDivergentJoin(block) || args.some((arg, edge) => this.isDivergentIn(arg, block.predecessors[edge]));
  }

  private addDivergentBranch(branch: Block): void {
    this.divergentBranches.add(branch);
    this.forward ??= this.forwardGraph();
    const { successors, postDominators } = this.forward;
    const meeting = postDominators[branch.index];
    const region = new Set(branch.successors);
    for (const block of region) {
      const { index } = block;
      this.lastBranchBefore[index] = Math.max(this.lastBranchBefore[index], branch.index);
      if (block === meeting) continue;
      this.lastBranchAround[index] = Math.max(this.lastBranchAround[index], branch.index);
      for (const successor of successors[index]) region.add(successor);
    }
    for (let loop = this.loopOf[branch.index]; loop && !loopContains(loop, meeting); loop = loop.parent) {
      this.divergentLoops.add(loop);
    }
  }

  /** The graph in which a back edge leads to all the exits of its loop: a later iteration is no place to meet. */
  private forwardGraph(): { successors: Block[][]; postDominators: Block[] } {
    const { blocks } = this.shader;
    const exitsOf = (loop: Loop): Block[] =>
      blocks
        .slice(loop.header.index, loop.last.index + 1)
        .flatMap((member) => member.successors.filter((target) => !loopContains(loop, target)));
    const successors = blocks.map((block) =>
      block.successors.flatMap((target) =>
        isBackEdge(block, target) ? exitsOf(this.loopOf[target.index] as Loop) : target,
      ),
    );
    const postDominators = [...blocks];
    const meet = (first: Block, second: Block): Block => {
      let [a, b] = [first, second];
      while (a !== b) {
        if (a.index < b.index) a = postDominators[a.index];
        else b = postDominators[b.index];
      }
      return a;
    };
    for (let i = blocks.length - 2; i >= 0; i--) postDominators[i] = successors[i].reduce(meet);
    return { successors, postDominators };
  }
}
