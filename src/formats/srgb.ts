// The sRGB curve on four lanes. The polynomials are minimax fits of its upper segment.

import { type F32x4, f32x4 } from '../wasm/index.js';

const DECODE = [0.00089147894, 0.033654915, 0.51031212, 0.69924179, -0.35094126, 0.1068447];
/** In the fourth root of the linear value, and giving levels of 255. */
const ENCODE = [-16.475846, 50.014054, 286.28501, -85.553813, 20.739348];

function polynomial(x: F32x4, coefficients: readonly number[]): F32x4 {
  const [highest, ...rest] = coefficients.toReversed();
  return rest.reduce((sum, coefficient) => sum.mul(x).add(coefficient), f32x4(highest));
}

/** For values in [0, 1]. Exact at both ends, and within 0.04% of the result elsewhere. */
export function emitSrgbToLinear(value: F32x4): F32x4 {
  return value.le(0.04045).select(value.mul(1 / 12.92), polynomial(value, DECODE).min(1));
}

/** For values in [0, 1]. Gives a level from 0 to 255, within 0.01 and not yet rounded. */
export function emitLinearToSrgbLevel(value: F32x4): F32x4 {
  return value.le(0.0031308).select(value.mul(12.92 * 255), polynomial(value.sqrt().sqrt(), ENCODE));
}
