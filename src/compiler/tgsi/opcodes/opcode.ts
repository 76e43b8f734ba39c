import type { Arithmetic, Operand, Value } from '../../ir/arithmetic.js';
import type { AluOp, Instr, ShaderKind } from '../../ir/index.js';
import type { Instruction } from '../program.js';
import type { Translation } from '../translation.js';

export interface Opcode {
  /** How many destinations it has. */
  readonly results: number;
  /**
   * A letter for each source. `f`, `i` and `d` are floats, integers and doubles, which decides what modifiers do; `n` is
   * an input, `c` an immediate, `s` a sampler, `v` a sampler view and `r` a resource.
   */
  readonly sources: string;
  readonly stage?: ShaderKind;
  /** Its destination is a resource. */
  readonly writesResource?: boolean;
  /** Absent for control flow, which is translated by its structure. */
  readonly translate?: (t: Translation, instruction: Instruction) => void;
}

export type Opcodes = Record<string, Opcode>;

/** Gives the four components of the result, or one that goes to all of them. */
export const vector = (
  sources: string,
  rule: (m: Arithmetic, ...values: Value[]) => readonly Operand[] | Instr,
): Opcode => ({
  results: 1,
  sources,
  translate(t, instruction) {
    const result = rule(t.m, ...t.sources(instruction));
    t.write(instruction, (component) => ('op' in result ? result : t.m.word(result[component])));
  },
});

/** Reads the x of each source. */
export const scalar = (sources: string, rule: (m: Arithmetic, ...words: Instr[]) => Instr): Opcode =>
  vector(sources, (m, ...values) => rule(m, ...values.map(([x]) => x)));

/** Treats each component alone. */
export const each = (sources: string, rule: (m: Arithmetic, ...words: Instr[]) => Instr): Opcode => ({
  results: 1,
  sources,
  translate(t, instruction) {
    t.write(instruction, (component) =>
      rule(t.m, ...instruction.sources.map((_, i) => t.source(instruction, i, component))),
    );
  },
});

export const alu = (sources: string, op: AluOp): Opcode => each(sources, (m, ...words) => m.b.alu(op, ...words));

export const swapped = (sources: string, op: AluOp): Opcode => each(sources, (m, x, y) => m.binary(op, y, x));

export const onlyIn = (stage: ShaderKind, opcode: Opcode): Opcode => ({ ...opcode, stage });
