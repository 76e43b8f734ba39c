/**
 * Transcendentals for four lanes, in few instructions and within GLSL ES 3.00's highp precision.
 * The polynomials are minimax fits. Subnormal numbers count as zero for `log2` and `pow`, and `exp2` gives none.
 */
import { type F32x4, f32x4, type I32x4 } from './vectors.js';

/** Adding this leaves an integer of magnitude below 2^22 in the low mantissa bits. */
const INTEGER_BIAS = 0xc00000;
const EXPONENT_BIAS = 127;
const MANTISSA_BITS = 23;
const SMALLEST_NORMAL_BITS = 1 << MANTISSA_BITS;
const SQRT_HALF_BITS = 0x3f3504f3;

/** 2^f on [0, 1], exact at both ends. */
const EXP2_TERMS = [1, 0.69315296, 0.24014713, 0.055855297, 0.008947751, 0.00189685];
/** log2((1 + z) / (1 - z)) / z as a polynomial in z², for |z| < 0.172. */
const LOG2_TERMS = [2.8853912, 0.9614724, 0.5989208];
/** sin(πr) / r as a polynomial in r², for |r| ≤ ½. The last digits are chosen so that rounding never passes 1. */
const SINE_TERMS = [3.1415887, -5.1673265, 2.5431254, -0.5569581];

function polynomial(x: F32x4, terms: readonly number[]): F32x4 {
  return terms.map((term) => f32x4(term)).reduceRight((sum, term) => x.mul(sum).add(term));
}

/** 17 instructions. Within 3 ulp and exact for integers; 0 below -126, and infinite from 128. NaN stays NaN. */
export function exp2(x: F32x4): F32x4 {
  const bounded = x.max(-EXPONENT_BIAS).min(EXPONENT_BIAS + 1);
  const whole = bounded.floor();
  const scale = whole
    .add(INTEGER_BIAS + EXPONENT_BIAS)
    .asI32x4()
    .shl(MANTISSA_BITS);
  return polynomial(bounded.sub(whole), EXP2_TERMS).mul(scale.asF32x4());
}

/** Always finite: zero gives -127, and infinity 128. */
function log2OfNormal(x: F32x4): F32x4 {
  const offset = x.asI32x4().sub(SQRT_HALF_BITS);
  const mantissa = offset
    .and(SMALLEST_NORMAL_BITS - 1)
    .add(SQRT_HALF_BITS)
    .asF32x4();
  const z = mantissa.sub(1).div(mantissa.add(1));
  return polynomial(z.mul(z), LOG2_TERMS).mul(z).add(offset.shrS(MANTISSA_BITS).toF32x4());
}

/** True unless `x` is positive, normal and finite. The addition carries the highest exponent into the sign. */
function isAbnormal(x: F32x4): I32x4 {
  return x
    .asI32x4()
    .add(SMALLEST_NORMAL_BITS)
    .ltS(2 * SMALLEST_NORMAL_BITS);
}

/**
 * 21 instructions. Within 2^-22 on [½, 2] and 2 ulp elsewhere, and exact for powers of two.
 * Zero and negative numbers give -Infinity. Infinity and NaN stay as they are.
 */
export function log2(x: F32x4): F32x4 {
  return log2OfNormal(x).add(x.sub(1).mul(Number.POSITIVE_INFINITY).and(isAbnormal(x)));
}

/**
 * |x|^y in 39 instructions, with the errors of exp2(y·log2|x|). For finite y, 0^y and Infinity^y take their limits,
 * and x^0 and 1^y are exactly 1. NaN stays NaN.
 */
export function pow(x: F32x4, y: F32x4): F32x4 {
  const base = x.abs();
  // These bits turn -127 and 128 into about ∓10^38, which unlike an infinity gives 0 when y is 0.
  const logarithm = log2OfNormal(base).or(isAbnormal(base).and(0x7e000000));
  // A logarithm is always below its argument, so the minimum changes nothing but lets a NaN through.
  return exp2(base.min(logarithm).mul(y));
}

function sineOfHalfTurns(halfTurns: F32x4): F32x4 {
  const whole = halfTurns.nearest();
  const sign = whole.add(INTEGER_BIAS).asI32x4().shl(31);
  const rest = halfTurns.sub(whole);
  return polynomial(rest.mul(rest), SINE_TERMS).mul(rest.xor(sign));
}

/**
 * 14 instructions. Within 1.5·10^-6 + |x|·10^-7, and relatively within 1.5·10^-6 near 0, where it is exact.
 * Every finite x gives a result in [-1, 1]; infinities give NaN.
 */
export function sin(x: F32x4): F32x4 {
  return sineOfHalfTurns(x.mul(1 / Math.PI));
}

/** 15 instructions. Within 1.5·10^-6 + |x|·2·10^-7, exactly 1 at 0, and bounded as `sin` is. */
export function cos(x: F32x4): F32x4 {
  return sineOfHalfTurns(x.mul(1 / Math.PI).add(0.5));
}
