// Floats with a 5-bit exponent: halves, and the unsigned ones of 10 and 11 bits. All conversions are exact.

import { type F32x4, f32x4, I16x8, type I32x4, i32x4 } from '../wasm/index.js';

const EXPONENT_BITS = 0x7f800000;
/** The difference between the exponent biases, as a factor. */
export const HALF_SCALE = 2 ** 112;
const SMALLEST_NORMAL = 2 ** -14;
const SMALLEST_NORMAL_BITS = 113 << 23;
const OVERFLOW = 2 ** 16;

/** Moves the half at bit `shift`, 0 or 16, to a float's places, which leaves it `HALF_SCALE` too small. */
export function emitUnscaledHalf(word: I32x4, shift: number): F32x4 {
  const signExtended = shift ? word.shrS(3) : word.as(I16x8).dot(i32x4(1 << 13).as(I16x8));
  return signExtended.and(0x8fffe000).asF32x4();
}

function rescale(unscaled: F32x4): F32x4 {
  const value = unscaled.mul(HALF_SCALE);
  return value.or(value.abs().ge(OVERFLOW).and(EXPONENT_BITS));
}

/** Reads the half at bit `shift`, 0 or 16, of each lane. */
export function emitHalfToFloat(word: I32x4, shift = 0): F32x4 {
  return rescale(emitUnscaledHalf(word, shift));
}

export function emitUnsignedFloatToFloat(code: I32x4, mantissaBits: number): F32x4 {
  return rescale(code.shl(23 - mantissaBits).asF32x4());
}

/** Rounds a magnitude of at most `OVERFLOW` to even, by adding a number whose last place is the result's. */
function encodeMagnitude(magnitude: F32x4, mantissaBits: number): I32x4 {
  const dropped = 23 - mantissaBits;
  const exponent = magnitude.and(i32x4(EXPONENT_BITS)).max(SMALLEST_NORMAL).asI32x4();
  const rounder = exponent.add(dropped << 23);
  const mantissa = magnitude.add(rounder.asF32x4()).asI32x4().sub(rounder);
  return mantissa.add(exponent.sub(SMALLEST_NORMAL_BITS).shrU(dropped));
}

/** The half in the low 16 bits of each lane, and zeros above. Every NaN gives 0x7e00. */
export function emitFloatToHalf(value: F32x4): I32x4 {
  const unordered = value.ne(value);
  const magnitude = encodeMagnitude(f32x4(OVERFLOW).min(value.abs()), 10);
  const sign = value.asI32x4().andNot(unordered).shrU(31).shl(15);
  return magnitude.or(sign).or(unordered.and(0x200));
}

/** Negative numbers give 0, and finite ones saturate (OpenGL ES 3.0, 2.1.3). */
export function emitFloatToUnsignedFloat(value: F32x4, mantissaBits: number): I32x4 {
  const largest = OVERFLOW - 2 ** (15 - mantissaBits);
  const finite = encodeMagnitude(value.clamp(0, largest), mantissaBits);
  const infinity = value.eq(Number.POSITIVE_INFINITY).and(1);
  return finite.add(infinity).or(value.ne(value).and(63 << (mantissaBits - 1)));
}
