/** From clip space to the window. */
import { type F32x4, f32x4, type I32x4 } from '../../wasm/index.js';
import { MAX_SURFACE_SIZE, type StatePtr, SUBPIXELS } from '../records.js';

/**
 * The guard band, in which nothing is clipped, spans 2^23 subpixels round the middle of the largest surface.
 * A bias moves it to the floats from 2^23 to 2^24, so one addition rounds, and the exponent tests the range.
 */
export const GUARD_LOW = 2 ** 23;
export const GUARD_HIGH = 2 ** 24 - 1;
const ORIGIN = 1.5 * GUARD_LOW - (MAX_SURFACE_SIZE / 2) * SUBPIXELS;
const GUARD_LOW_BITS = 0x4b000000;

/** `STATE.biasX` or `biasY` for a viewport's centre. */
export const viewportBias = (translate: number): number => ORIGIN + translate * SUBPIXELS;

/** Bits of an outside code. A primitive is dropped if its vertices share one, `guard` excepted. */
export const OUTSIDE = { left: 1, right: 2, bottom: 4, top: 8, near: 16, far: 32, guard: 64 } as const;
export const FIRST_CLIP_BIT = 8;
export const FIRST_CULL_BIT = 16;
export const NEEDS_CLIPPING = OUTSIDE.near | OUTSIDE.far | OUTSIDE.guard | (0xff << FIRST_CLIP_BIT);

export interface Projection {
  /** x, y, z and 1/w, as a vertex holds them. */
  readonly window: readonly [I32x4, I32x4, F32x4, F32x4];
  readonly isInGuardBand: I32x4;
}

/** `clamps` is for vertices that the clipper made, which rounding may have left just outside. */
export function emitProjection([x, y, z, w]: readonly F32x4[], state: StatePtr, clamps = false): Projection {
  const invW = f32x4(1).div(w);
  const [biasedX, biasedY] = [
    x.mul(invW).mul(state.splatF32('scaleX')).add(state.splatF32('biasX')),
    y.mul(invW).mul(state.splatF32('scaleY')).add(state.splatF32('biasY')),
  ].map((biased) => (clamps ? biased.clamp(GUARD_LOW, GUARD_HIGH) : biased).asI32x4());
  const toSubpixels = (bits: I32x4): I32x4 => bits.sub(GUARD_LOW_BITS + (ORIGIN - GUARD_LOW) + SUBPIXELS / 2);
  const depth = z.mul(invW).mul(state.splatF32('scaleZ')).add(state.splatF32('offsetZ'));
  const strayExponent = biasedX.xor(GUARD_LOW_BITS).or(biasedY.xor(GUARD_LOW_BITS)).shrU(23);
  return {
    window: [toSubpixels(biasedX), toSubpixels(biasedY), depth, invW],
    isInGuardBand: strayExponent.eq(0).and(w.gt(0)),
  };
}

export function emitOutsideCode([x, y, z, w]: readonly F32x4[], state: StatePtr, isInGuardBand: I32x4): I32x4 {
  const negativeW = w.neg();
  const depthBits = z
    .lt(negativeW.mul(state.splatF32('nearW')))
    .and(OUTSIDE.near)
    .or(z.gt(w).and(OUTSIDE.far));
  return [
    x.lt(negativeW).and(OUTSIDE.left),
    x.gt(w).and(OUTSIDE.right),
    y.lt(negativeW).and(OUTSIDE.bottom),
    y.gt(w).and(OUTSIDE.top),
    depthBits.and(state.splatI32('clipsDepth')),
  ].reduce((code, bit) => code.or(bit), isInGuardBand.not().and(OUTSIDE.guard));
}
