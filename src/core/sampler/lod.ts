// The size of a pixel in texels, and the level of detail that follows from it.

import { type F32x4, f32x4, type I32, type I32x4 } from '../../wasm/index.js';
import { type Descriptor, FRACTION_BITS, Level, ONE } from './descriptor.js';

/** How the coordinates change from one pixel to the next, along x and along y. */
export type Gradients = readonly [readonly F32x4[], readonly F32x4[]];

const broadcast = (value: F32x4, lane: number): F32x4 => value.permute([lane, lane, lane, lane]);

/** The same in all four lanes. */
export function quadGradients(coords: readonly F32x4[]): Gradients {
  const towards = (lane: number) => coords.map((coord) => broadcast(coord, lane).sub(broadcast(coord, 0)));
  return [towards(1), towards(2)];
}

function inTexels(descriptor: Descriptor, gradients: Gradients): F32x4[][] {
  const sizes = gradients[0].map((_, axis) => Level.first(descriptor).float('size', axis));
  return gradients.map((gradient) => gradient.map((change, axis) => change.mul(sizes[axis])));
}

const squaredLength = (vector: readonly F32x4[]): F32x4 =>
  vector.map((part) => part.mul(part)).reduce((a, b) => a.add(b));

/** The square of the pixel's longer side, in texels of the first level. */
export function squaredScale(descriptor: Descriptor, gradients: Gradients): F32x4 {
  const [x, y] = inTexels(descriptor, gradients).map(squaredLength);
  return x.max(y);
}

/** `squaredScale` of a quad, with all four derivatives of a 2D lookup in one vector. */
export function squaredQuadScale(descriptor: Descriptor, coords: readonly F32x4[]): F32x4 {
  if (coords.length > 2) return squaredScale(descriptor, quadGradients(coords));
  const [s, t] = coords;
  const changes = s.shuffle(t, [0, 4, 1, 5]).permute([0, 0, 1, 1]);
  const texels = s.shuffle(t, [1, 2, 5, 6]).sub(changes).mul(descriptor.f32x4('quadScale'));
  const squares = texels.mul(texels);
  const sides = squares.add(squares.permute([2, 3, 0, 1]));
  return sides.max(sides.permute([1, 0, 3, 2]));
}

/** The line along which an anisotropic lookup spreads its taps. */
export interface Stretch {
  /** Its extent in texture coordinates. */
  readonly axis: readonly F32x4[];
  /** Its length over its width, from 1 to the sampler's limit. */
  readonly ratio: F32x4;
  /** The square of its width, in texels of the first level. */
  readonly squaredScale: F32x4;
}

export function stretchOf(descriptor: Descriptor, gradients: Gradients): Stretch {
  const [x, y] = inTexels(descriptor, gradients);
  const [xSquared, ySquared] = [squaredLength(x), squaredLength(y)];
  const longer = xSquared.max(ySquared);
  const area = x[0].mul(y[1]).sub(x[1].mul(y[0])).abs();
  // Nothing is narrower than a texel, so a magnified pixel takes one tap.
  const ratio = longer.div(area).min(longer.sqrt()).clamp(1, descriptor.splatF32('maxAnisotropy'));
  const xIsLonger = xSquared.gt(ySquared);
  return {
    axis: gradients[0].map((change, axis) => xIsLonger.select(change, gradients[1][axis])),
    ratio,
    squaredScale: longer.div(ratio.mul(ratio)),
  };
}

const BITS_OF_ONE = 0x3f800000;
/** A float's bits are its logarithm to within 0.09; those of the scale's eighth power are within 0.011 of a level. */
const LOG_SHIFT = 23 + 3 - FRACTION_BITS;

function eighthPower(squared: F32x4): I32x4 {
  const fourth = squared.mul(squared);
  return fourth.mul(fourth).asI32x4();
}

/** The fixed-point level of detail for a squared scale, from about -16 to 16. */
export function lodOfScale(squared: F32x4): I32x4 {
  return eighthPower(squared).and(0x7fffffff).sub(BITS_OF_ONE).shrS(LOG_SHIFT);
}

export function lodOfQuad(squared: F32x4): I32 {
  return eighthPower(squared).lane(0).and(0x7fffffff).sub(BITS_OF_ONE).shrS(LOG_SHIFT);
}

/** A level or a bias from a shader. */
export function fixedLod(lod: F32x4): I32x4 {
  return lod.clamp(-64, f32x4(64)).mul(ONE).roundToI32x4();
}
