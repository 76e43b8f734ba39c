import type { Builder } from './builder.js';
import { type AluOp, bitsToFloat } from './ops.js';
import type { Instr } from './shader.js';

/** A value's scalars, in order. Matrices are column-major. */
export type Value = readonly Instr[];

/** A number stands for a float constant. */
export type Operand = Instr | number;

const COMPARISON = /^[fiu](eq|ne|lt|le)$/;

export const isConstant = (word: Instr): boolean => word.op === 'const';

export function constantFloat(word: Instr): number | null {
  return isConstant(word) ? bitsToFloat(word.imm) : null;
}

/** Applies a scalar rule to each component. A scalar operand goes with every component. */
export function componentwise(operands: readonly Value[], rule: (a: Instr, b: Instr, c: Instr) => Instr): Instr[] {
  const [a, b = a, c = a] = operands;
  const result: Instr[] = [];
  for (let i = 0, size = Math.max(a.length, b.length, c.length); i < size; i++) {
    result.push(rule(a[i] ?? a[0], b[i] ?? b[0], c[i] ?? c[0]));
  }
  return result;
}

/** Shorthand for writing formulas as IR. */
export class Arithmetic {
  constructor(readonly b: Builder) {}

  word(operand: Operand): Instr {
    return typeof operand === 'number' ? this.b.float(operand) : operand;
  }
  unary(op: AluOp, x: Instr): Instr {
    return this.b.alu(op, x);
  }
  binary(op: AluOp, x: Operand, y: Operand): Instr {
    return this.b.alu(op, this.word(x), this.word(y));
  }

  add(x: Operand, y: Operand): Instr {
    return this.binary('fadd', x, y);
  }
  sub(x: Operand, y: Operand): Instr {
    return this.binary('fsub', x, y);
  }
  mul(x: Operand, y: Operand): Instr {
    return this.binary('fmul', x, y);
  }
  div(x: Operand, y: Operand): Instr {
    return this.binary('fdiv', x, y);
  }
  less(x: Operand, y: Operand): Instr {
    return this.binary('flt', x, y);
  }
  /** Any word as a boolean. */
  isNonZero(word: Instr): Instr {
    return COMPARISON.test(word.op) ? word : this.binary('ine', word, this.b.int(0));
  }
  select(condition: Instr, yes: Operand, no: Operand): Instr {
    return this.b.alu('select', condition, this.word(yes), this.word(no));
  }
  /** `x` where the condition holds, and zero elsewhere. */
  keepIf(condition: Instr, x: Operand): Instr {
    return this.binary('and', condition, x);
  }
  /** NaN becomes `low`, as it does on GPUs, which many shaders rely on. */
  clamp(x: Instr, low: Operand, high: Operand): Instr {
    return this.binary('fmin', high, this.binary('fmax', low, x));
  }
  /** A float whose bits are the same on every CPU, even if it is NaN. */
  bitsOf(x: Instr): Instr {
    return isConstant(x) ? x : this.unary('fcanonical', x);
  }
  /** Negates `x` where `sign` is negative. */
  flipSign(x: Operand, sign: Instr): Instr {
    return this.binary('xor', x, this.binary('and', sign, -0));
  }

  reduce(op: AluOp, words: Value): Instr {
    return words.reduce((total, word) => this.b.alu(op, total, word));
  }
  dot(x: Value, y: Value): Instr {
    let total = this.mul(x[0], y[0]);
    for (let i = 1; i < x.length; i++) total = this.add(total, this.mul(x[i], y[i]));
    return total;
  }
  cross(x: Value, y: Value): Instr[] {
    return [1, 2, 0].map((i) => this.sub(this.mul(x[i], y[(i + 1) % 3]), this.mul(y[i], x[(i + 1) % 3])));
  }
  /** The constant coefficient comes first. */
  polynomial(x: Instr, coefficients: readonly number[]): Instr {
    let total: Operand = coefficients[coefficients.length - 1];
    for (let i = coefficients.length - 2; i >= 0; i--) total = this.add(this.mul(total, x), coefficients[i]);
    return this.word(total);
  }
}
