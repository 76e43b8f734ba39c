/** The operations of the `double` instruction. A double is two words, the low one first. */
import { bitsToFloat, floatBits, roundToEven, saturate, TRUE } from './ops.js';

const asDouble = new Float64Array(1);
const asWords = new Int32Array(asDouble.buffer);

export const CANONICAL_DOUBLE_NAN = [0, 0x7ff80000] as const;

export function doubleWords(value: number): readonly number[] {
  if (Number.isNaN(value)) return CANONICAL_DOUBLE_NAN;
  asDouble[0] = value;
  return [asWords[0], asWords[1]];
}

export function wordsToDouble(low: number, high: number): number {
  asWords.set([low, high]);
  return asDouble[0];
}

type Evaluate = (words: readonly number[]) => readonly number[];

const toWord =
  (rule: (a: number, b: number) => number): Evaluate =>
  ([a0, a1, b0, b1]) => [rule(wordsToDouble(a0, a1), wordsToDouble(b0, b1)) | 0, 0];
const arithmetic =
  (rule: (a: number, b: number) => number): Evaluate =>
  ([a0, a1, b0, b1]) =>
    doubleWords(rule(wordsToDouble(a0, a1), wordsToDouble(b0, b1)));

/** Each takes and gives bits. */
export const DOUBLE_OPS = {
  add: arithmetic((a, b) => a + b),
  sub: arithmetic((a, b) => a - b),
  mul: arithmetic((a, b) => a * b),
  div: arithmetic((a, b) => a / b),
  sqrt: arithmetic(Math.sqrt),
  floor: arithmetic(Math.floor),
  ceil: arithmetic(Math.ceil),
  trunc: arithmetic(Math.trunc),
  round: arithmetic(roundToEven),
  eq: toWord((a, b) => (a === b ? TRUE : 0)),
  lt: toWord((a, b) => (a < b ? TRUE : 0)),
  le: toWord((a, b) => (a <= b ? TRUE : 0)),
  toFloat: toWord(floatBits),
  toInt: toWord((a) => saturate(a, -(2 ** 31), 2 ** 31 - 1)),
  toUint: toWord((a) => saturate(a, 0, 2 ** 32 - 1)),
  fromFloat: ([a]) => doubleWords(bitsToFloat(a)),
  fromInt: ([a]) => doubleWords(a),
  fromUint: ([a]) => doubleWords(a >>> 0),
} as const satisfies Record<string, Evaluate>;

export type DoubleOp = keyof typeof DOUBLE_OPS;

/** By the instruction's immediate. */
export const DOUBLE_OP_NAMES = Object.keys(DOUBLE_OPS) as readonly DoubleOp[];
