/**
 * Algebraic rules. A commutative operation has its constant, if any, second.
 * As GLSL allows, they ignore the sign of zero, and take 0 times anything for 0.
 */
import { type AluOp, bitsToFloat, floatBits, type Instr, type Op, TRUE } from '../ir/index.js';

export interface RuleBuilder {
  alu(op: AluOp, ...args: Instr[]): Instr;
  int(value: number): Instr;
}

/** Gives a simpler value, or something falsy. */
type Rule = (b: RuleBuilder, x: Instr, y: Instr, z: Instr) => Instr | false | undefined;

const isInt = (value: Instr, bits: number): boolean => value.op === 'const' && value.imm === bits;
const floatOf = (value: Instr): number => (value.op === 'const' ? bitsToFloat(value.imm) : Number.NaN);
const log2Of = ({ op, imm }: Instr): number => (op === 'const' && imm > 0 && !(imm & (imm - 1)) ? Math.log2(imm) : -1);
const withConstant = (value: Instr, op: Op): boolean => value.op === op && value.args[1].op === 'const';
const MAX_MULTIPLIED_POWER = 256;

/** Division by a power of two is exactly a multiplication. */
function hasExactReciprocal(value: Instr): boolean {
  const exponent = (value.imm >>> 23) & 0xff;
  return value.op === 'const' && (value.imm & 0x7fffff) === 0 && exponent > 1 && exponent < 253;
}

function integerPower(b: RuleBuilder, base: Instr, exponent: number): Instr {
  if (exponent === 1) return base;
  const rest = integerPower(b, b.alu('fmul', base, base), exponent >> 1);
  return exponent & 1 ? b.alu('fmul', rest, base) : rest;
}

const OPPOSITE: Partial<Record<Op, AluOp>> = { feq: 'fne', fne: 'feq', ieq: 'ine', ine: 'ieq' };
const identityZero: Rule = (_, x, y) => isInt(y, 0) && x;
const idempotent: Rule = (_, x, y) => x === y && x;

export const RULES: Partial<Record<Op, readonly Rule[]>> = {
  fadd: [
    (_, x, y) => floatOf(y) === 0 && x,
    (b, x, y) => y.op === 'fneg' && b.alu('fsub', x, y.args[0]),
    (b, x, y) => x.op === 'fneg' && b.alu('fsub', y, x.args[0]),
  ],
  fsub: [(_, x, y) => floatOf(y) === 0 && x, (b, x, y) => y.op === 'fneg' && b.alu('fadd', x, y.args[0])],
  fmul: [
    (_, x, y) => floatOf(y) === 1 && x,
    (_, __, y) => floatOf(y) === 0 && y,
    (b, x, y) => floatOf(y) === -1 && b.alu('fneg', x),
    (b, x, y) => x.op === 'fneg' && y.op === 'const' && b.alu('fmul', x.args[0], b.alu('fneg', y)),
    (b, x, y) => x === y && (x.op === 'fneg' || x.op === 'fabs') && b.alu('fmul', x.args[0], x.args[0]),
  ],
  fdiv: [(b, x, y) => hasExactReciprocal(y) && b.alu('fmul', x, b.int(floatBits(1 / floatOf(y))))],
  fneg: [(_, x) => x.op === 'fneg' && x.args[0]],
  fabs: [(b, x) => (x.op === 'fneg' || x.op === 'fabs') && b.alu('fabs', x.args[0])],
  fmin: [idempotent, (_, x, y) => x.op === 'fmin' && x.args[1] === y && x],
  fmax: [idempotent, (_, x, y) => x.op === 'fmax' && x.args[1] === y && x],
  fpow: [
    (b, x, y) => floatOf(y) === 0.5 && b.alu('fsqrt', b.alu('fabs', x)),
    (b, x, y) => floatOf(x) === 2 && b.alu('fexp2', y),
    (b, x, y) => {
      const exponent = floatOf(y);
      const isSmall = Number.isInteger(exponent) && exponent >= 1 && exponent <= MAX_MULTIPLIED_POWER;
      return isSmall && integerPower(b, b.alu('fabs', x), exponent);
    },
  ],
  iadd: [
    identityZero,
    (b, x, y) => y.op === 'const' && withConstant(x, 'iadd') && b.alu('iadd', x.args[0], b.alu('iadd', x.args[1], y)),
  ],
  isub: [(b, x, y) => y.op === 'const' && b.alu('iadd', x, b.int(-y.imm))],
  imul: [(_, __, y) => isInt(y, 0) && y, (b, x, y) => log2Of(y) >= 0 && b.alu('shl', x, b.int(log2Of(y)))],
  idiv: [(_, x, y) => isInt(y, 1) && x],
  udiv: [(b, x, y) => log2Of(y) >= 0 && b.alu('ushr', x, b.int(log2Of(y)))],
  urem: [(b, x, y) => log2Of(y) >= 0 && b.alu('and', x, b.int(y.imm - 1))],
  shl: [identityZero],
  ishr: [identityZero],
  ushr: [identityZero],
  and: [
    idempotent,
    (_, x, y) => (isInt(y, TRUE) && x) || (isInt(y, 0) && y),
    (b, x, y) => y.op === 'not' && b.alu('andnot', x, y.args[0]),
    (b, x, y) => x.op === 'not' && b.alu('andnot', y, x.args[0]),
  ],
  andnot: [
    identityZero,
    (b, x, y) => (x === y || isInt(x, 0) || isInt(y, TRUE)) && b.int(0),
    (b, x, y) => isInt(x, TRUE) && b.alu('not', y),
    (b, x, y) => y.op === 'not' && b.alu('and', x, y.args[0]),
  ],
  or: [idempotent, identityZero, (_, __, y) => isInt(y, TRUE) && y],
  xor: [identityZero, (b, x, y) => isInt(y, TRUE) && b.alu('not', x)],
  not: [
    (_, x) => x.op === 'not' && x.args[0],
    (b, x) => {
      const opposite = OPPOSITE[x.op];
      return opposite && b.alu(opposite, ...x.args);
    },
  ],
  select: [
    (_, x, y, z) => ((y === z || z.op === 'undef' || isInt(x, TRUE)) && y) || ((y.op === 'undef' || isInt(x, 0)) && z),
    (b, x, y, z) => x.op === 'not' && b.alu('select', x.args[0], z, y),
    (b, x, y, z) => isInt(z, 0) && b.alu('and', x, y),
    (b, x, y, z) => isInt(y, 0) && b.alu('andnot', z, x),
    (b, x, y, z) => isInt(y, TRUE) && b.alu('or', x, z),
  ],
  any: [(_, x) => (x.op === 'const' || x.op === 'any') && x],
  ddx: [(b, x) => x.op === 'const' && b.int(0)],
  ddy: [(b, x) => x.op === 'const' && b.int(0)],
  discard: [(_, x) => isInt(x, 0) && x],
};
