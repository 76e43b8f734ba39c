// One thread of a hardware stage: its registers, and its ways in and out.

import type { Arithmetic } from '../../../compiler/ir/arithmetic.js';
import { by } from '../../../compiler/ir/bits.js';
import type { Builder, Instr, Interpolation, Variable } from '../../../compiler/ir/index.js';
import { notImplemented } from '../chips.js';
import { GPRS } from '../isa/table.js';
import { STAGES, type StageName } from '../register-table.js';
import type { Program } from './program.js';

/**
 * The render core interpolates by itself, so a barycentric pair is only followed from its register to the INTERP
 * that uses it. It holds the pixel's position, so that a pair that was moved by its gradients gives the offset.
 */
export interface Pair extends Interpolation {
  readonly isMoved: boolean;
}

export interface Word {
  readonly value: Instr;
  readonly pair?: Pair;
}

/** What a stage does with the instructions that reach outside a thread. */
export interface Ports {
  export?(type: 'pixel' | 'position' | 'parameter', index: number, channel: number, value: Instr): void;
  writeStream?(buffer: number, word: number, value: Instr): void;
  writeRing?(word: number, value: Instr): void;
  /** A fetch from the ring at this address reads `read` instead of memory. */
  readonly ring?: { readonly address: () => number; read(index: Instr, word: number): Instr };
  emitVertex?(): void;
  cutPrimitive?(): void;
  /** Without a pair, it is the provoking vertex's value. */
  interpolate?(parameter: number, channel: number, at?: { pair: Pair; i: Instr; j: Instr }): Instr;
}

export const XYZW = [0, 1, 2, 3] as const;

export class Thread {
  readonly b: Builder;
  readonly m: Arithmetic;
  /** The address register, the loop index and the predicate. */
  readonly address: Variable;
  loopIndex: Variable;
  readonly predicate: Variable;
  /** What each RAT last returned. */
  readonly mailboxes = new Map<number, Variable[]>();
  firstResource: number;
  private readonly variables = new Map<number, Variable>();
  private readonly pairs = new Map<number, Pair | undefined>();
  private scratchArray: number | undefined;

  constructor(
    readonly program: Program,
    readonly stage: StageName,
    readonly ports: Ports,
  ) {
    ({ b: this.b, m: this.m } = program);
    [this.address, this.loopIndex, this.predicate] = [this.b.variable(), this.b.variable(), this.b.variable()];
    this.firstResource = STAGES[stage].firstResource;
  }

  port<Name extends keyof Ports>(name: Name, instruction: string): NonNullable<Ports[Name]> {
    return this.ports[name] ?? notImplemented(`${instruction} in the ${this.stage} stage`);
  }

  /** `offset` is added to the register's number. Beyond the thread's registers, a read gives 0. */
  read(gpr: number, channel: number, offset?: Instr): Word {
    const { b, m } = this;
    if (!offset) return { value: b.get(this.variable(gpr, channel)), pair: this.pairs.get(4 * gpr + channel) };
    const choices = this.candidates(gpr, offset).map((isIt, each) =>
      m.keepIf(isIt, b.get(this.variable(each, channel))),
    );
    return { value: m.reduce('or', choices) };
  }

  write(gpr: number, channel: number, { value, pair }: Word, offset?: Instr, condition = this.b.bool(true)): void {
    const { b, m } = this;
    const store = (each: number, happens: Instr): void => {
      const variable = this.variable(each, channel);
      b.set(variable, happens.op === 'const' && happens.imm ? value : m.select(happens, value, b.get(variable)));
    };
    if (offset) {
      for (const [each, isIt] of this.candidates(gpr, offset).entries()) store(each, m.binary('and', isIt, condition));
    } else {
      store(gpr, condition);
      this.pairs.set(4 * gpr + channel, pair);
    }
  }

  /** Sets the first channels of a register. */
  load(gpr: number, values: readonly Instr[]): void {
    for (const [channel, value] of values.entries()) this.write(gpr, channel, { value });
  }

  /** For what is not an ALU instruction: such a register is relative to the loop index. */
  vector(gpr: number, isRelative = 0): Word[] {
    return XYZW.map((channel) => this.read(gpr, channel, isRelative ? this.b.get(this.loopIndex) : undefined));
  }

  /** Undefined for a selector that masks. */
  select(words: readonly Word[], selector: number, one = this.b.float(1)): Word | undefined {
    return selector < 4 ? words[selector] : selector < 6 ? { value: selector === 4 ? this.b.int(0) : one } : undefined;
  }

  /** The value of a word that leaves the thread. */
  plain({ value, pair }: Word): Instr {
    return pair ? notImplemented('using a barycentric coordinate other than to interpolate') : value;
  }

  /** The thread's part of the scratch ring, as an IR array. */
  get scratch(): number {
    const { program } = this;
    const name = `SQ_${STAGES[this.stage].program}TMP_RING_ITEMSIZE` as const;
    this.scratchArray ??= this.b.array(
      Math.max(
        program.assume(() => program.registers.word(name) & 0x7fff),
        4,
      ),
    );
    return this.scratchArray;
  }

  private candidates(gpr: number, offset: Instr): Instr[] {
    const { program } = this;
    const count = program.assume(
      () => program.registers.get(`SQ_PGM_RESOURCES_${STAGES[this.stage].program}`).NUM_GPRS,
    );
    program.countInstructions(count);
    return Array.from({ length: Math.min(Math.max(count, gpr + 1), GPRS) }, (_, each) =>
      by(this.m, 'ieq', offset, each - gpr),
    );
  }

  private variable(gpr: number, channel: number): Variable {
    const variable = this.variables.get(4 * gpr + channel) ?? this.b.variable();
    this.variables.set(4 * gpr + channel, variable);
    return variable;
  }
}
