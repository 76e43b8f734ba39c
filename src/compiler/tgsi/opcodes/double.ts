/** The opcodes on doubles and 64-bit integers. A register holds two: in xy, and in zw. */
import type { Arithmetic, Value } from '../../ir/arithmetic.js';
import type { DoubleOp, Instr } from '../../ir/index.js';
import { splitExponent } from './float.js';
import { doubleConstant, doubleMagnitude, fusedDoubleMultiplyAdd, onDoubles, selectDouble } from './fused.js';
import { type Opcode, type Opcodes, vector } from './opcode.js';

const EXPONENT_BIAS = 1023;
const EXPONENT_BITS = 0x7ff00000;
/** Multiplying by 2 to this power makes any subnormal double normal. */
const SUBNORMAL_SHIFT = 54;

const half = (value: Value, index: number): Value => value.slice(2 * index, 2 * index + 2);

const pairs = (sources: string, rule: (m: Arithmetic, ...values: Value[]) => Value): Opcode =>
  vector(sources, (m, ...values) => [0, 1].flatMap((i) => rule(m, ...values.map((value) => half(value, i)))));

const direct = (sources: string, op: DoubleOp): Opcode => pairs(sources, (m, ...values) => onDoubles(m, op, ...values));

/** The answer is in both words of its pair, since Mesa lets the write mask choose either. */
const comparison = (sources: string, rule: (m: Arithmetic, x: Value, y: Value) => Instr): Opcode =>
  pairs(sources, (m, x, y) => new Array<Instr>(2).fill(rule(m, x, y)));

const widening = (sources: string, op: DoubleOp): Opcode =>
  vector(sources, (m, [x, y]) => [...m.b.double(op, x), ...m.b.double(op, y)]);

/** The manual puts the results in x and y. With any other write mask, they fill its components in order, as in Mesa. */
const narrowing = (op: DoubleOp): Opcode => ({
  results: 1,
  sources: 'd',
  translate(t, instruction) {
    const [value] = t.sources(instruction);
    const { components } = instruction.destinations[0];
    const isPlain = components.every((component) => component < 2);
    t.write(instruction, (component) => {
      return onDoubles(t.m, op, half(value, isPlain ? component : components.indexOf(component) % 2))[0];
    });
  },
});

const less = (m: Arithmetic, x: Value, y: Value): Instr => onDoubles(m, 'lt', x, y)[0];
const equalWords = (m: Arithmetic, x: Value, y: Value): Instr =>
  m.keepIf(m.binary('ieq', x[0], y[0]), m.binary('ieq', x[1], y[1]));

function scale(m: Arithmetic, value: Value, exponent: Instr): Value {
  return splitExponent(m, exponent, EXPONENT_BIAS - 1).reduce((product: Value, part) => {
    const high = m.binary('shl', m.binary('iadd', part, m.b.int(EXPONENT_BIAS)), m.b.int(20));
    return onDoubles(m, 'mul', product, [m.b.int(0), high]);
  }, value);
}

/** C's `frexp`. Zero, infinity and NaN stay as they are, with an exponent of 0. */
function split(m: Arithmetic, value: Value): { exponent: Instr; significand: Value } {
  const { b } = m;
  const fieldOf = ([, high]: Value): Instr => m.binary('and', high, b.int(EXPONENT_BITS));
  const isTiny = m.binary('ieq', fieldOf(value), b.int(0));
  const normal = selectDouble(m, isTiny, onDoubles(m, 'mul', value, doubleConstant(m, 2 ** SUBNORMAL_SHIFT)), value);
  const field = fieldOf(normal);
  const isOrdinary = m.keepIf(m.binary('ine', field, b.int(0)), m.binary('ine', field, b.int(EXPONENT_BITS)));
  const bias = m.binary('iadd', m.keepIf(isTiny, b.int(SUBNORMAL_SHIFT)), b.int(EXPONENT_BIAS - 1));
  const high = m.binary('or', m.binary('xor', normal[1], field), b.int((EXPONENT_BIAS - 1) << 20));
  return {
    exponent: m.keepIf(isOrdinary, m.binary('isub', m.binary('ushr', field, b.int(20)), bias)),
    significand: selectDouble(m, isOrdinary, [normal[0], high], value),
  };
}

export const DOUBLE_OPCODES: Opcodes = {
  DABS: pairs('d', doubleMagnitude),
  DNEG: pairs('d', (m, [low, high]) => [low, m.unary('fneg', high)]),
  DADD: direct('dd', 'add'),
  DMUL: direct('dd', 'mul'),
  DDIV: direct('dd', 'div'),
  DMAD: pairs('ddd', (m, x, y, z) => onDoubles(m, 'add', onDoubles(m, 'mul', x, y), z)),
  DFMA: pairs('ddd', fusedDoubleMultiplyAdd),
  DRCP: pairs('d', (m, x) => onDoubles(m, 'div', doubleConstant(m, 1), x)),
  DSQRT: direct('d', 'sqrt'),
  DRSQ: pairs('d', (m, x) => onDoubles(m, 'div', doubleConstant(m, 1), onDoubles(m, 'sqrt', x))),
  DMIN: pairs('dd', (m, x, y) => selectDouble(m, less(m, x, y), x, y)),
  DMAX: pairs('dd', (m, x, y) => selectDouble(m, less(m, y, x), x, y)),
  DFLR: direct('d', 'floor'),
  DCEIL: direct('d', 'ceil'),
  DTRUNC: direct('d', 'trunc'),
  DROUND: direct('d', 'round'),
  DFRAC: pairs('d', (m, x) => onDoubles(m, 'sub', x, onDoubles(m, 'floor', x))),
  DSSG: pairs('d', (m, x) => {
    const [zero, one] = doubleConstant(m, 1);
    return [zero, m.keepIf(less(m, doubleConstant(m, 0), doubleMagnitude(m, x)), m.flipSign(one, x[1]))];
  }),
  DLDEXP: vector('di', (m, value, exponents) => [0, 1].flatMap((i) => scale(m, half(value, i), exponents[i]))),
  DFRACEXP: {
    results: 2,
    sources: 'd',
    translate(t, instruction) {
      const [value] = t.sources(instruction);
      const parts = [0, 1].map((i) => split(t.m, half(value, i)));
      t.write(instruction, (component) => parts[component >> 1].exponent);
      t.write(instruction, (component) => parts[component >> 1].significand[component & 1], 1);
    },
  },

  DSEQ: comparison('dd', (m, x, y) => onDoubles(m, 'eq', x, y)[0]),
  DSNE: comparison('dd', (m, x, y) => m.unary('not', onDoubles(m, 'eq', x, y)[0])),
  DSLT: comparison('dd', less),
  DSGE: comparison('dd', (m, x, y) => onDoubles(m, 'le', y, x)[0]),
  U64SEQ: comparison('ii', equalWords),
  U64SNE: comparison('ii', (m, x, y) => m.unary('not', equalWords(m, x, y))),

  F2D: widening('f', 'fromFloat'),
  I2D: widening('i', 'fromInt'),
  U2D: widening('i', 'fromUint'),
  D2F: narrowing('toFloat'),
  D2I: narrowing('toInt'),
  D2U: narrowing('toUint'),
};
