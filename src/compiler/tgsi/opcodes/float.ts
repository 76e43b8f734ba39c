/** The manual's core and compute opcodes on floats. */
import { type Arithmetic, isConstant } from '../../ir/arithmetic.js';
import type { AluOp, Instr } from '../../ir/index.js';
import { fusedMultiplyAdd } from './fused.js';
import { alu, each, type Opcode, type Opcodes, scalar, swapped, vector } from './opcode.js';

const EXPONENT_BIAS = 127;

const dot = (size: number): Opcode => vector('ff', (m, x, y) => m.dot(x.slice(0, size), y));
const replicated = (op: AluOp): Opcode => scalar('f', (m, x) => m.unary(op, x));

const setOn = (op: AluOp, reversed = false): Opcode =>
  each('ff', (m, x, y) => m.keepIf(reversed ? m.binary(op, y, x) : m.binary(op, x, y), 1));

/** A NaN gives the second operand, by the manual's formula, or else a constant bound, as on GPUs. */
const bound = (op: 'fmin' | 'fmax'): Opcode =>
  each('ff', (m, x, y) => (isConstant(x) ? m.binary(op, x, y) : m.binary(op, y, x)));

/** For exponents from −126 to 127. */
const powerOfTwo = (m: Arithmetic, exponent: Instr): Instr =>
  m.binary('shl', m.binary('iadd', exponent, m.b.int(EXPONENT_BIAS)), m.b.int(23));

/** Splits an exponent into three parts within ±`limit`, so that each has a power of two. The largest comes last. */
export function splitExponent(m: Arithmetic, exponent: Instr, limit: number): Instr[] {
  let rest = exponent;
  const parts = [0, 1, 2].map(() => {
    const part = m.binary('imin', m.binary('imax', rest, m.b.int(-limit)), m.b.int(limit));
    rest = m.binary('isub', rest, part);
    return part;
  });
  return parts.reverse();
}

type Encode = (m: Arithmetic, word: Instr) => Instr;

const pack = (count: number, encode: Encode): Opcode =>
  vector('f', (m, value) => {
    const bits = 32 / count;
    const fields = value.slice(0, count).map((word) => m.binary('and', encode(m, word), m.b.int(2 ** bits - 1)));
    return m.reduce(
      'or',
      fields.map((field, i) => m.binary('shl', field, m.b.int(bits * i))),
    );
  });

const unpack = (count: number, shift: 'ishr' | 'ushr', decode: Encode): Opcode =>
  vector('i', (m, [word]) => {
    const bits = 32 / count;
    const onTop = [0, 1, 2, 3].map((i) => m.binary('shl', word, m.b.int(32 - bits * ((i % count) + 1))));
    return onTop.map((field) => decode(m, m.binary(shift, field, m.b.int(32 - bits))));
  });

const quantize =
  (low: number, scale: number): Encode =>
  (m, x) =>
    m.unary('f2i', m.unary('fround', m.mul(m.clamp(x, low, 1), scale)));
const normalize =
  (scale: number): Encode =>
  (m, field) =>
    m.binary('fmax', m.div(m.unary('i2f', field), scale), -1);

export const FLOAT_OPCODES: Opcodes = {
  MOV: each('f', (_, x) => x),
  ADD: alu('ff', 'fadd'),
  SUB: alu('ff', 'fsub'),
  MUL: alu('ff', 'fmul'),
  DIV: alu('ff', 'fdiv'),
  MAD: each('fff', (m, x, y, z) => m.add(m.mul(x, y), z)),
  FMA: each('fff', fusedMultiplyAdd),
  LRP: each('fff', (m, t, x, y) => m.add(m.mul(t, x), m.mul(m.sub(1, t), y))),
  MIN: bound('fmin'),
  MAX: bound('fmax'),
  CLAMP: each('fff', (m, x, low, high) => m.select(m.less(x, low), low, m.binary('fmin', x, high))),
  ABS: alu('f', 'fabs'),
  FLR: alu('f', 'ffloor'),
  CEIL: alu('f', 'fceil'),
  TRUNC: alu('f', 'ftrunc'),
  ROUND: alu('f', 'fround'),
  FRC: each('f', (m, x) => m.sub(x, m.unary('ffloor', x))),
  SSG: each('f', (m, x) => m.keepIf(m.less(0, m.unary('fabs', x)), m.flipSign(1, x))),
  CMP: each('fff', (m, test, x, y) => m.select(m.less(test, 0), x, y)),
  LDEXP: each('fi', (m, x, exponent) =>
    splitExponent(m, exponent, EXPONENT_BIAS - 1).reduce((product, part) => m.mul(product, powerOfTwo(m, part)), x),
  ),
  ARL: each('f', (m, x) => m.unary('f2i', m.unary('ffloor', x))),
  ARR: each('f', (m, x) => m.unary('f2i', m.unary('fround', x))),

  RCP: scalar('f', (m, x) => m.div(1, x)),
  RSQ: replicated('frsq'),
  SQRT: replicated('fsqrt'),
  EX2: replicated('fexp2'),
  LG2: replicated('flog2'),
  SIN: replicated('fsin'),
  COS: replicated('fcos'),
  POW: scalar('ff', (m, x, y) => m.binary('fpow', x, y)),
  SCS: vector('f', (m, [x]) => [m.unary('fcos', x), m.unary('fsin', x), 0, 1]),
  EXP: vector('f', (m, [x]) => {
    const whole = m.unary('ffloor', x);
    return [m.unary('fexp2', whole), m.sub(x, whole), m.unary('fexp2', x), 1];
  }),
  LOG: vector('f', (m, [x]) => {
    const magnitude = m.unary('fabs', x);
    const exponent = m.binary('isub', m.binary('ushr', magnitude, m.b.int(23)), m.b.int(EXPONENT_BIAS));
    const significand = m.binary('or', m.binary('and', x, m.b.int(0x7fffff)), 1);
    const logarithm = m.unary('flog2', magnitude);
    return [m.select(m.binary('feq', x, 0), logarithm, m.unary('i2f', exponent)), significand, logarithm, 1];
  }),
  LIT: vector('f', (m, [x, y, , w]) => {
    const specular = m.binary('fpow', m.binary('fmax', 0, y), m.clamp(w, -128, 128));
    return [1, m.binary('fmax', 0, x), m.keepIf(m.less(0, x), specular), 1];
  }),

  DP2: dot(2),
  DP3: dot(3),
  DP4: dot(4),
  DPH: vector('ff', (m, x, y) => m.add(m.dot(x.slice(0, 3), y), y[3])),
  DP2A: vector('fff', (m, x, y, [z]) => m.add(m.dot(x.slice(0, 2), y), z)),
  DST: vector('ff', (m, x, y) => [1, m.mul(x[1], y[1]), x[2], y[3]]),
  XPD: vector('ff', (m, x, y) => [...m.cross(x, y), 1]),

  SLT: setOn('flt'),
  SLE: setOn('fle'),
  SGT: setOn('flt', true),
  SGE: setOn('fle', true),
  SEQ: setOn('feq'),
  SNE: setOn('fne'),
  FSLT: alu('ff', 'flt'),
  FSGE: swapped('ff', 'fle'),
  FSEQ: alu('ff', 'feq'),
  FSNE: alu('ff', 'fne'),

  PK2H: pack(2, (m, x) => m.unary('f2half', x)),
  PK2US: pack(2, quantize(0, 65535)),
  PK4B: pack(4, quantize(-1, 127)),
  PK4UB: pack(4, quantize(0, 255)),
  UP2H: unpack(2, 'ushr', (m, field) => m.unary('half2f', field)),
  UP2US: unpack(2, 'ushr', normalize(65535)),
  UP4B: unpack(4, 'ishr', normalize(127)),
  UP4UB: unpack(4, 'ushr', normalize(255)),
};
