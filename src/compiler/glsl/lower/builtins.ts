import { type Arithmetic, componentwise, isConstant, type Value } from '../../ir/arithmetic.js';
import type { AluOp, Instr } from '../../ir/index.js';
import type { BasicType } from '../types.js';
import { determinant, inverse, multiplyMatrices, transpose } from './matrices.js';
import { scalarOperator } from './operators.js';
import { arctangent2, TRANSCENDENTALS } from './transcendentals.js';

export type Builtin = (m: Arithmetic, values: readonly Value[], types: readonly BasicType[]) => Value;

const each =
  (rule: (m: Arithmetic, a: Instr, b: Instr, c: Instr) => Instr): Builtin =>
  (m, values) =>
    componentwise(values, (a, b, c) => rule(m, a, b, c));

const alu = (op: AluOp): Builtin => each((m, x) => m.unary(op, x));

const floatOrInteger =
  (float: Builtin, integer: Builtin): Builtin =>
  (m, values, types) =>
    (types[0].scalar === 'float' ? float : integer)(m, values, types);

const operator =
  (name: string): Builtin =>
  (m, values, [{ scalar }]) =>
    componentwise(values, (x, y) => scalarOperator(m, name, scalar, x, y));

/** A constant bound goes first, so that `max(x, 0.0)` drops a NaN, as it does on GPUs. */
const bound =
  (name: 'min' | 'max'): Builtin =>
  (m, [x, y], types) =>
    operator(name)(m, y.every(isConstant) ? [y, x] : [x, y], types);

const difference = (m: Arithmetic, x: Value, y: Value): Value => x.map((word, i) => m.sub(word, y[i]));
const scaled = (m: Arithmetic, x: Value, factor: Instr): Value => x.map((word) => m.mul(word, factor));
const length = (m: Arithmetic, x: Value): Instr =>
  x.length === 1 ? m.unary('fabs', x[0]) : m.unary('fsqrt', m.dot(x, x));

const floatBits = each((m, x) => m.bitsOf(x));

const pack =
  (encode: (m: Arithmetic, x: Instr) => Instr): Builtin =>
  (m, [[x, y]]) => {
    const low = m.binary('and', encode(m, x), m.b.int(0xffff));
    return [m.binary('or', low, m.binary('shl', encode(m, y), m.b.int(16)))];
  };

const unpack =
  (shift: 'ishr' | 'ushr', decode: (m: Arithmetic, half: Instr) => Instr): Builtin =>
  (m, [[word]]) => {
    const sixteen = m.b.int(16);
    return [m.binary('shl', word, sixteen), word].map((half) => decode(m, m.binary(shift, half, sixteen)));
  };

const quantize = (low: number, scale: number) => (m: Arithmetic, x: Instr) =>
  m.unary('f2i', m.unary('fround', m.mul(m.clamp(x, low, 1), scale)));

/** The built-in functions that only compute a value from their arguments. */
export const BUILTINS: Record<string, Builtin> = {
  ...Object.fromEntries(Object.entries(TRANSCENDENTALS).map(([name, formula]) => [name, each(formula)])),
  radians: each((m, x) => m.mul(x, Math.PI / 180)),
  degrees: each((m, x) => m.mul(x, 180 / Math.PI)),
  sin: alu('fsin'),
  cos: alu('fcos'),
  atan: (m, values) =>
    componentwise(values, (y, x) => (values.length === 2 ? arctangent2(m, y, x) : TRANSCENDENTALS.atan(m, y))),
  pow: each((m, x, y) => m.binary('fpow', x, y)),
  exp2: alu('fexp2'),
  log2: alu('flog2'),
  sqrt: alu('fsqrt'),
  inversesqrt: alu('frsq'),

  abs: floatOrInteger(alu('fabs'), alu('iabs')),
  sign: floatOrInteger(
    each((m, x) => m.keepIf(m.binary('fne', x, 0), m.flipSign(1, x))),
    each((m, x) => m.binary('imin', m.binary('imax', x, m.b.int(-1)), m.b.int(1))),
  ),
  floor: alu('ffloor'),
  ceil: alu('fceil'),
  trunc: alu('ftrunc'),
  round: alu('fround'),
  roundEven: alu('fround'),
  fract: each((m, x) => m.sub(x, m.unary('ffloor', x))),
  mod: each((m, x, y) => m.sub(x, m.mul(y, m.unary('ffloor', m.div(x, y))))),
  min: bound('min'),
  max: bound('max'),
  clamp: floatOrInteger(
    each((m, x, low, high) => m.clamp(x, low, high)),
    (m, [x, low, high], types) => operator('min')(m, [operator('max')(m, [x, low], types), high], types),
  ),
  mix: (m, values, types) => {
    if (types[2].scalar === 'bool') return componentwise(values, (x, y, choice) => m.select(choice, y, x));
    const [x, y, weight] = values;
    const rest = weight.map((word) => m.sub(1, word));
    return x.map((_, i) => m.add(m.mul(x[i], rest[i] ?? rest[0]), m.mul(y[i], weight[i] ?? weight[0])));
  },
  step: each((m, edge, x) => m.keepIf(m.binary('fle', edge, x), 1)),
  smoothstep: each((m, low, high, x) => {
    const [offset, width] = [m.sub(x, low), m.sub(high, low)];
    const t = m.clamp(isConstant(width) ? m.mul(offset, m.div(1, width)) : m.div(offset, width), 0, 1);
    return m.mul(m.mul(t, t), m.sub(3, m.add(t, t)));
  }),
  isnan: each((m, x) => m.binary('fne', x, x)),
  isinf: each((m, x) => m.binary('feq', m.unary('fabs', x), Number.POSITIVE_INFINITY)),
  floatBitsToInt: floatBits,
  floatBitsToUint: floatBits,
  intBitsToFloat: (_, [x]) => x,
  uintBitsToFloat: (_, [x]) => x,

  packSnorm2x16: pack(quantize(-1, 32767)),
  packUnorm2x16: pack(quantize(0, 65535)),
  packHalf2x16: pack((m, x) => m.unary('f2half', x)),
  unpackSnorm2x16: unpack('ishr', (m, half) => m.binary('fmax', m.div(m.unary('i2f', half), 32767), -1)),
  unpackUnorm2x16: unpack('ushr', (m, half) => m.div(m.unary('i2f', half), 65535)),
  unpackHalf2x16: unpack('ushr', (m, half) => m.unary('half2f', half)),

  length: (m, [x]) => [length(m, x)],
  distance: (m, [x, y]) => [length(m, difference(m, x, y))],
  dot: (m, [x, y]) => [m.dot(x, y)],
  cross: (m, [x, y]) => m.cross(x, y),
  normalize: (m, [x]) => (x.length === 1 ? [m.flipSign(1, x[0])] : scaled(m, x, m.unary('frsq', m.dot(x, x)))),
  faceforward: (m, [normal, incident, reference]) => {
    const flip = m.binary('andnot', -0, m.less(m.dot(reference, incident), 0));
    return normal.map((word) => m.binary('xor', word, flip));
  },
  reflect: (m, [incident, normal]) => difference(m, incident, scaled(m, normal, m.mul(m.dot(normal, incident), 2))),
  refract: (m, [incident, normal, [eta]]) => {
    const cosine = m.dot(normal, incident);
    const k = m.sub(1, m.mul(m.mul(eta, eta), m.sub(1, m.mul(cosine, cosine))));
    const bend = m.add(m.mul(eta, cosine), m.unary('fsqrt', k));
    const passes = m.binary('fle', 0, k);
    return difference(m, scaled(m, incident, eta), scaled(m, normal, bend)).map((word) => m.keepIf(passes, word));
  },

  matrixCompMult: operator('*'),
  outerProduct: (m, [column, row]) => multiplyMatrices(m, column, row, 1),
  transpose: (_, [matrix], [{ rows }]) => transpose(matrix, rows),
  determinant: (m, [matrix], [{ rows }]) => [determinant(m, matrix, rows)],
  inverse: (m, [matrix], [{ rows }]) => inverse(m, matrix, rows),

  lessThan: operator('<'),
  lessThanEqual: operator('<='),
  greaterThan: operator('>'),
  greaterThanEqual: operator('>='),
  equal: operator('=='),
  notEqual: operator('!='),
  any: (m, [x]) => [m.reduce('or', x)],
  all: (m, [x]) => [m.reduce('and', x)],
  not: alu('not'),

  dFdx: each((m, x) => m.b.derivative('ddx', x)),
  dFdy: each((m, x) => m.b.derivative('ddy', x)),
  fwidth: each((m, x) => m.add(m.unary('fabs', m.b.derivative('ddx', x)), m.unary('fabs', m.b.derivative('ddy', x)))),
};
