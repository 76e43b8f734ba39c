/** Multiply-adds that round once, without such an instruction: Boldo and Melquiond's rounding to odd. */
import type { Arithmetic, Value } from '../../ir/arithmetic.js';
import { type DoubleOp, doubleWords, type Instr } from '../../ir/index.js';

/** Veltkamp's constant, which splits a double into two halves whose products are exact. */
const SPLITTER = 2 ** 27 + 1;

export const doubleConstant = (m: Arithmetic, value: number): Value => doubleWords(value).map((word) => m.b.int(word));

export const onDoubles = (m: Arithmetic, op: DoubleOp, ...values: Value[]): Value => m.b.double(op, ...values.flat());

export const selectDouble = (m: Arithmetic, test: Instr, yes: Value, no: Value): Value =>
  yes.map((word, i) => m.select(test, word, no[i]));

export const doubleMagnitude = (m: Arithmetic, [low, high]: Value): Value => [low, m.unary('fabs', high)];

/** The rounded sum, and what it lacks (Knuth). */
function exactSum(m: Arithmetic, x: Value, y: Value): [Value, Value] {
  const sum = onDoubles(m, 'add', x, y);
  const fromY = onDoubles(m, 'sub', sum, x);
  const lostOfX = onDoubles(m, 'sub', x, onDoubles(m, 'sub', sum, fromY));
  return [sum, onDoubles(m, 'add', lostOfX, onDoubles(m, 'sub', y, fromY))];
}

/** The rounded product, and what it lacks (Dekker). */
function exactProduct(m: Arithmetic, x: Value, y: Value): [Value, Value] {
  const [xs, ys] = [x, y].map((value) => {
    const scaled = onDoubles(m, 'mul', value, doubleConstant(m, SPLITTER));
    const high = onDoubles(m, 'sub', scaled, onDoubles(m, 'sub', scaled, value));
    return [high, onDoubles(m, 'sub', value, high)];
  });
  const product = onDoubles(m, 'mul', x, y);
  const [first, ...terms] = xs.flatMap((a) => ys.map((b) => onDoubles(m, 'mul', a, b)));
  return [product, terms.reduce((sum, term) => onDoubles(m, 'add', sum, term), onDoubles(m, 'sub', first, product))];
}

/** An inexact sum is truncated and gets its lowest bit set, so that rounding it again does no harm. */
function sumRoundedToOdd(m: Arithmetic, x: Value, y: Value): Value {
  const [[low, high], error] = exactSum(m, x, y);
  const [inexact] = onDoubles(m, 'lt', doubleConstant(m, 0), doubleMagnitude(m, error));
  const roundedAway = m.keepIf(inexact, m.binary('ishr', m.binary('xor', high, error[1]), m.b.int(31)));
  const borrow = m.keepIf(roundedAway, m.binary('ieq', low, m.b.int(0)));
  return [
    m.binary('or', m.binary('iadd', low, roundedAway), m.keepIf(inexact, m.b.int(1))),
    m.binary('iadd', high, borrow),
  ];
}

export function fusedMultiplyAdd(m: Arithmetic, x: Instr, y: Instr, z: Instr): Instr {
  const [a, b, c] = [x, y, z].map((word) => m.b.double('fromFloat', word));
  return onDoubles(m, 'toFloat', sumRoundedToOdd(m, onDoubles(m, 'mul', a, b), c))[0];
}

/** Where a step overflows, or the product's error is below the smallest double, the product is rounded too. */
export function fusedDoubleMultiplyAdd(m: Arithmetic, x: Value, y: Value, z: Value): Value {
  const [product, productError] = exactProduct(m, x, y);
  const [sum, sumError] = exactSum(m, z, product);
  const fused = onDoubles(m, 'add', sum, sumRoundedToOdd(m, sumError, productError));
  const [hasHeld] = onDoubles(m, 'lt', doubleMagnitude(m, fused), doubleConstant(m, Number.POSITIVE_INFINITY));
  return selectDouble(m, hasHeld, fused, sum);
}
