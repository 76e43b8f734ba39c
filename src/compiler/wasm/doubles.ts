/** The `double` instruction. Four lanes of a double are a vector of low words and one of high words. */
import { F32x4, F64x2, I32x4, i32x4, type V128 } from '../../wasm/index.js';
import { CANONICAL_DOUBLE_NAN, type DoubleOp } from '../ir/index.js';

type Emit = (words: readonly V128[]) => V128[];

/** Lanes 0 and 1, then lanes 2 and 3. */
const join = (low: V128, high: V128): F64x2[] =>
  [0, 2].map((lane) => low.shuffle(high, [lane, lane + 4, lane + 1, lane + 5]).as(F64x2));

const split = ([first, second]: readonly V128[]): V128[] =>
  [0, 1].map((word) => first.shuffle(second, [word, word + 2, word + 4, word + 6]));

function canonical(value: F64x2): V128 {
  return value.eq(value).select<V128>(value, i32x4([...CANONICAL_DOUBLE_NAN, ...CANONICAL_DOUBLE_NAN]));
}

function inHalves([a0, a1, b0 = a0, b1 = a1]: readonly V128[], rule: (a: F64x2, b: F64x2) => V128): V128[] {
  const second = join(b0, b1);
  return join(a0, a1).map((first, half) => rule(first, second[half]));
}

const arithmetic =
  (rule: (a: F64x2, b: F64x2) => F64x2): Emit =>
  (words) =>
    split(inHalves(words, (a, b) => canonical(rule(a, b))));

const comparison =
  (rule: (a: F64x2, b: F64x2) => V128): Emit =>
  (words) =>
    split(inHalves(words, rule));

const narrowing =
  (rule: (a: F64x2) => V128): Emit =>
  (words) => {
    const [first, second] = inHalves(words, rule);
    return [first.shuffle(second, [0, 1, 4, 5])];
  };

const widening =
  (rule: (low: V128) => V128): Emit =>
  ([word]) =>
    split([word, word.permute([2, 3, 2, 3])].map(rule));

export const DOUBLE_EMITTERS: Record<DoubleOp, Emit> = {
  add: arithmetic((a, b) => a.add(b)),
  sub: arithmetic((a, b) => a.sub(b)),
  mul: arithmetic((a, b) => a.mul(b)),
  div: arithmetic((a, b) => a.div(b)),
  sqrt: arithmetic((a) => a.sqrt()),
  floor: arithmetic((a) => a.floor()),
  ceil: arithmetic((a) => a.ceil()),
  trunc: arithmetic((a) => a.trunc()),
  round: arithmetic((a) => a.nearest()),
  eq: comparison((a, b) => a.eq(b)),
  lt: comparison((a, b) => a.lt(b)),
  le: comparison((a, b) => a.le(b)),
  toFloat: narrowing((a) => a.toF32x4()),
  toInt: narrowing((a) => a.truncSat()),
  toUint: narrowing((a) => a.truncSatUnsigned()),
  fromFloat: widening((low) => canonical(low.as(F32x4).lowToF64x2())),
  fromInt: widening((low) => low.as(I32x4).lowToF64x2()),
  fromUint: widening((low) => low.as(I32x4).unsignedLowToF64x2()),
};
