/**
 * Rewrites one lane's program as that of a whole wave: every branch is uniform, and masks say which lanes count.
 * Arithmetic runs in all lanes. Only writes that a waiting lane could see are masked. It leaves variables behind.
 */
import { orderBlocks } from '../analysis/order.js';
import { Uniformity } from '../analysis/uniformity.js';
import { type FlowNode as Node, reconverge } from '../graph/reconverge.js';
import { append, type Block, type Instr, link, type Op, opInfo, phisOf, type Shader, TRUE } from '../ir/index.js';
import { markCompaction } from './mark-compaction.js';
import { definePass } from './pass.js';

type FlowNode = Node<Block>;

/** `heading`: lanes on their way to a block. `running`: its lanes. `incoming`: a phi's next value. `last`: see `use`. */
type Role = 'heading' | 'running' | 'incoming' | 'value' | 'last';

class MaskLowering {
  private readonly variables = new Map<Block | Instr, Partial<Record<Role, number>>>();
  private readonly anchored = new Map<Block, Block[]>();
  private readonly exports = new Map<Instr, Set<Role>>();
  private readonly loweredValue = new Map<Instr, Instr>();
  private readonly waveBlocks: Block[];
  private out: Block;

  constructor(
    private readonly shader: Shader,
    private readonly uniformity: Uniformity,
    nodes: readonly FlowNode[],
  ) {
    for (const block of shader.blocks) {
      this.anchored.set(block, []);
      if (block.index > 0) this.anchored.get(uniformity.anchor(block))?.push(block);
      for (const { op, args } of block.instrs) {
        for (const [i, arg] of args.entries()) this.noteUse(arg, op === 'phi' ? block.predecessors[i] : block);
      }
      if (block.condition) this.noteUse(block.condition, block);
    }
    shader.blocks = [];
    this.waveBlocks = nodes.map(() => shader.addBlock());
    this.out = this.waveBlocks[0];
  }

  lower(node: FlowNode): void {
    const { block, edges, position } = node;
    this.out = this.waveBlocks[position];
    const targets = edges.map(({ target }) => this.waveBlocks[(target as FlowNode).position]);
    if (node.kind === 'flow') {
      this.branch(this.emit('any', this.get(block, 'heading')), targets);
      return;
    }
    const running = this.enter(block);
    for (const instr of block.instrs) this.lowerInstr(instr, block, running);
    for (const instr of block.instrs) this.export(instr, running);
    if (!block.condition) {
      for (const successor of block.successors) this.depart(block, successor, running, running);
      this.branch(null, targets);
      return;
    }

    const condition = this.use(block.condition, block);
    if (node.divergent) {
      const lanes = [this.emit('and', running, condition), this.emit('andnot', running, condition)];
      for (const side of [0, 1]) this.depart(block, block.successors[side], running, lanes[side]);
      const first = targets[0].index < targets[1].index ? 0 : 1;
      if (targets[0] === targets[1]) this.branch(null, [targets[0]]);
      else this.branch(this.emit('any', lanes[first]), [targets[first], targets[1 - first]]);
      return;
    }
    const sides = targets.map(() => this.shader.addBlock());
    this.branch(condition, sides);
    for (const side of [0, 1]) {
      this.out = sides[side];
      this.depart(block, block.successors[side], running, running);
      this.branch(null, [targets[side]]);
    }
  }

  /** Returns the block's lanes. */
  private enter(block: Block): Instr {
    const { shader } = this;
    const twin = this.uniformity.sameLanesAs(block);
    const running =
      block.index === 0 ? shader.constant(TRUE) : twin ? this.get(twin, 'running') : this.get(block, 'heading');
    this.set(block, 'running', running);
    this.set(block, 'heading', shader.constant(0));
    // No lane can be waiting for these yet. Saying so lets their first writes go unmasked.
    for (const later of this.anchored.get(block) ?? []) {
      this.set(later, 'heading', shader.constant(0));
      for (const phi of phisOf(later)) this.set(phi, 'incoming', shader.undef);
    }
    return running;
  }

  private lowerInstr(instr: Instr, block: Block, running: Instr): void {
    let value: Instr;
    if (instr.op === 'phi') value = this.get(instr, 'incoming');
    else {
      const args = instr.args.map((arg) => this.use(arg, block));
      if (instr.op === 'discard') args[0] = this.emit('and', args[0], running);
      if (opInfo(instr.op).masked || instr.op === 'beginCompaction') args.push(running);
      value = append(this.shader, this.out, instr.op, args, instr.imm);
    }
    this.loweredValue.set(instr, value);
  }

  private export(instr: Instr, running: Instr): void {
    const value = this.loweredValue.get(instr) as Instr;
    for (const role of this.exports.get(instr) ?? []) {
      this.set(instr, role, role === 'last' ? this.emit('select', running, value, this.get(instr, role)) : value);
    }
  }

  /** A lane that does not take this edge writes the phis again when it comes by another, so `running` may guard them. */
  private depart(from: Block, to: Block, running: Instr, lanes: Instr): void {
    const edge = to.predecessors.indexOf(from);
    const othersMayWait = this.uniformity.isDivergentJoin(to);
    for (const phi of phisOf(to)) {
      const value = this.use(phi.args[edge], from);
      this.set(phi, 'incoming', othersMayWait ? this.emit('select', running, value, this.get(phi, 'incoming')) : value);
    }
    this.set(to, 'heading', this.uniformity.isHeader(to) ? lanes : this.emit('or', this.get(to, 'heading'), lanes));
  }

  private roleIn(value: Instr, user: Block): Role | null {
    if (!value.block || value.block === user) return null;
    return this.uniformity.escapesDivergentLoop(value, user) ? 'last' : 'value';
  }

  private noteUse(value: Instr, user: Block): void {
    const role = this.roleIn(value, user);
    if (role) this.exports.set(value, (this.exports.get(value) ?? new Set()).add(role));
  }

  /** Values cross blocks in variables, as flow nodes change dominance. A lane leaves a loop with the last one it saw. */
  private use(value: Instr, user: Block): Instr {
    const role = this.roleIn(value, user);
    return role ? this.get(value, role) : (this.loweredValue.get(value) ?? value);
  }

  private variable(owner: Block | Instr, role: Role): number {
    const roles = this.variables.get(owner) ?? {};
    this.variables.set(owner, roles);
    roles[role] ??= this.shader.variableCount++;
    return roles[role];
  }

  private get(owner: Block | Instr, role: Role): Instr {
    return append(this.shader, this.out, 'getVariable', [], this.variable(owner, role));
  }

  private set(owner: Block | Instr, role: Role, value: Instr): void {
    append(this.shader, this.out, 'setVariable', [value], this.variable(owner, role));
  }

  private emit(op: Op, ...args: Instr[]): Instr {
    return append(this.shader, this.out, op, args);
  }

  private branch(condition: Instr | null, targets: readonly Block[]): void {
    this.out.condition = condition;
    for (const target of targets) link(this.out, target);
  }
}

/** Needs canonical loops. */
export function lowerMasks(shader: Shader, compactsLanes = false): boolean {
  return definePass('lower-masks', () => {
    if (shader.blocks.length === 1) return false;
    const uniformity = new Uniformity(shader);
    if (uniformity.divergentBranches.size === 0) return false;
    if (compactsLanes) markCompaction(shader, uniformity);
    const nodes = reconverge(shader.blocks, uniformity.divergentBranches);
    const lowering = new MaskLowering(shader, uniformity, nodes);
    for (const node of nodes) lowering.lower(node);
    orderBlocks(shader);
    return true;
  })(shader);
}
