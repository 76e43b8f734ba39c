/**
 * WebAssembly has no coroutines, so a kernel becomes phases: one from its start, and one from each barrier. A phase
 * runs up to the next barrier, outputs the values that are needed beyond it, and says which phase comes next.
 */
import { findLoops, type Loop, loopContains, orderBlocks } from '../analysis/order.js';
import { Uniformity } from '../analysis/uniformity.js';
import {
  type Block,
  Builder,
  type Instr,
  instructionsOf,
  isAlu,
  link,
  type Op,
  phisOf,
  type Shader,
  type Variable,
} from '../ir/index.js';
import { canonicalizeLoops } from './canonicalize-loops.js';

/** A phase's inputs and outputs. Each lane reads back as an input what it last wrote to a saved slot. */
export const PHASE_SLOT = {
  /** An input: whether the lane is to run. */
  active: 0,
  /** An output: 0 once the lane has ended. */
  nextPhase: 1,
  saved: 32,
} as const;

const REPEATABLE: ReadonlySet<Op> = new Set(['uniform', 'system', 'waveInput']);

/** Ends a block at each barrier, and gives the blocks that follow them. */
function cutBlocks(shader: Shader): Block[] {
  const resumes: Block[] = [];
  for (const block of shader.blocks) {
    const at = block.instrs.findIndex(({ op }) => op === 'barrier');
    if (at < 0) continue;
    const tail = shader.addBlock();
    tail.instrs = block.instrs.splice(at).slice(1);
    for (const instr of tail.instrs) instr.block = tail;
    for (const { predecessors } of block.successors) predecessors[predecessors.indexOf(block)] = tail;
    [tail.successors, tail.condition, block.successors, block.condition] = [
      block.successors,
      block.condition,
      [],
      null,
    ];
    link(block, tail);
    resumes.push(tail);
  }
  orderBlocks(shader);
  return resumes;
}

function findLiveIns(shader: Shader): Set<Instr>[] {
  const liveIns = shader.blocks.map(() => new Set<Instr>());
  const use = (value: Instr, user: Block): void => {
    const pending = value.block ? [user] : [];
    for (let block = pending.pop(); block; block = pending.pop()) {
      if (block === value.block || liveIns[block.index].has(value)) continue;
      liveIns[block.index].add(value);
      pending.push(...block.predecessors);
    }
  };
  for (const block of shader.blocks) {
    if (block.condition) use(block.condition, block);
    for (const { op, args } of block.instrs) {
      if (op !== 'extract')
        for (const [i, arg] of args.entries()) use(arg, op === 'phi' ? block.predecessors[i] : block);
    }
  }
  return liveIns;
}

/** Several results cannot be saved as one value, so each is taken out where it is made. */
function gatherExtracts(shader: Shader): void {
  for (const extract of [...instructionsOf(shader)].filter(
    ({ op, args, block }) => op === 'extract' && args[0].block !== block,
  )) {
    const [from, to] = [extract.block as Block, extract.args[0].block as Block];
    from.instrs.splice(from.instrs.indexOf(extract), 1);
    to.instrs.splice(to.instrs.indexOf(extract.args[0]) + 1, 0, extract);
    extract.block = to;
  }
}

/** What all the phases of a kernel share. */
class Kernel {
  readonly resumes: readonly Block[];
  readonly loopOf: readonly (Loop | null)[];
  readonly uniformity: Uniformity;
  /** Values that depend only on the thread's number and on constants are computed again, not saved. */
  readonly repeatable = new Set<Instr>();
  readonly savedAt = new Map<Block, Instr[]>();
  readonly slots = new Map<Instr, number>();

  constructor(readonly shader: Shader) {
    canonicalizeLoops(shader);
    this.resumes = cutBlocks(shader);
    gatherExtracts(shader);
    this.loopOf = findLoops(shader);
    this.uniformity = new Uniformity(shader);
    for (const instr of instructionsOf(shader)) {
      const isPure = isAlu(instr.op) || REPEATABLE.has(instr.op);
      if (isPure && instr.args.every((arg) => !arg.block || this.repeatable.has(arg))) this.repeatable.add(instr);
    }
    const liveIns = findLiveIns(shader);
    for (const block of this.resumes) {
      const saved = [...liveIns[block.index]].filter((value) => !this.repeatable.has(value));
      this.savedAt.set(block, saved);
      for (const value of saved) if (!this.slots.has(value)) this.slots.set(value, PHASE_SLOT.saved + this.slots.size);
    }
  }
}

/** A copy of `block`. A phase that starts inside a loop enters that loop anew by its header, or it would be irreducible. */
interface Copy {
  readonly block: Block;
  readonly reentered: Loop | null;
  readonly label: Block;
}

class PhaseBuilder {
  private readonly b = new Builder('compute');
  private readonly variables = new Map<Instr, Variable>();
  private readonly incoming = new Map<Instr, Variable>();
  private readonly copies = new Map<string, Copy>();
  /** The repeatable values, which the phase computes at its start. */
  private readonly direct = new Map<Instr, Instr>();
  private readonly defined = new Set<Instr>();
  private readonly nextPhase = this.b.variable();
  private readonly end = this.b.label();

  constructor(
    private readonly kernel: Kernel,
    private readonly start: Block,
  ) {}

  build(): Shader {
    const { b, kernel, start } = this;
    const { shader, uniformity, slots } = kernel;
    const { textureOps, accesses, constantBufferBytes, arrayLengths } = shader;
    Object.assign(b.shader, { textureOps, accesses, constantBufferBytes, arrayLengths });
    for (const instr of kernel.repeatable) this.direct.set(instr, this.copyOf(instr));
    for (const value of kernel.savedAt.get(start) ?? []) {
      const isUniform = uniformity.isUniform(value) && !uniformity.escapesDivergentLoop(value, start);
      b.set(this.variableOf(value, this.variables), b.emit(isUniform ? 'waveInput' : 'input', [], slots.get(value)));
    }
    b.branch(b.input(PHASE_SLOT.active), this.labelOf(start, null), this.end);
    for (const copy of this.copies.values()) this.emitBlock(copy);

    b.place(this.end);
    b.output(PHASE_SLOT.nextPhase, b.get(this.nextPhase));
    for (const [value, slot] of slots) if (this.defined.has(value)) b.output(slot, this.read(value));
    return b.finish();
  }

  private emitBlock({ block, reentered, label }: Copy): void {
    const { b, kernel } = this;
    b.place(label);
    const own = block.instrs.filter((instr) => !kernel.repeatable.has(instr));
    for (const instr of own) {
      const value = instr.op === 'phi' ? b.get(this.variableOf(instr, this.incoming)) : this.copyOf(instr);
      b.set(this.variableOf(instr, this.variables), value);
      this.defined.add(instr);
    }
    const { successors, condition } = block;
    const phase = kernel.resumes.indexOf(successors[0]) + 1;
    if (phase > 0 || successors.length === 0) {
      b.set(this.nextPhase, b.int(phase));
      b.jump(this.end);
      return;
    }
    const targets = successors.map((successor) => {
      const edge = successor.predecessors.indexOf(block);
      for (const phi of phisOf(successor)) b.set(this.variableOf(phi, this.incoming), this.read(phi.args[edge]));
      return this.labelOf(successor, this.reenteredAt(successor, reentered));
    });
    if (!condition) b.jump(targets[0]);
    // A constant condition is that of an endless loop, whose way to the exit must stay.
    else
      b.branch(
        condition.block ? this.read(condition) : b.emit('or', [this.read(condition), b.int(0)]),
        targets[0],
        targets[1],
      );
  }

  private reenteredAt(target: Block, current: Loop | null): Loop | null {
    if (current && loopContains(current, target)) return current;
    const loop = this.kernel.loopOf[target.index];
    return loop?.header === target && loopContains(loop, this.start) ? loop : null;
  }

  private labelOf(block: Block, reentered: Loop | null): Block {
    const key = `${block.index} ${reentered?.header.index}`;
    const copy = this.copies.get(key) ?? { block, reentered, label: this.b.label() };
    this.copies.set(key, copy);
    return copy.label;
  }

  private copyOf({ op, args, imm }: Instr): Instr {
    return this.b.emit(
      op,
      args.map((arg) => this.read(arg)),
      imm,
    );
  }

  private read(value: Instr): Instr {
    if (!value.block) return this.b.int(value.imm);
    return this.direct.get(value) ?? this.b.get(this.variableOf(value, this.variables));
  }

  private variableOf(value: Instr, among: Map<Instr, Variable>): Variable {
    const variable = among.get(value) ?? this.b.variable();
    among.set(value, variable);
    return variable;
  }
}

/** Takes over an optimised kernel. The phases still have variables, and share its local arrays. */
export function splitAtBarriers(shader: Shader): { phases: Shader[]; savedSlots: number } {
  const kernel = new Kernel(shader);
  const phases = [shader.blocks[0], ...kernel.resumes].map((start) => new PhaseBuilder(kernel, start).build());
  return { phases, savedSlots: kernel.slots.size };
}
