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

/** All four derivatives of a 2D lookup in one vector: s along x and y, then t along x and y. */
function packedDerivatives(descriptor: Descriptor, [s, t]: readonly F32x4[]) {
  const changes = s.shuffle(t, [1, 2, 5, 6]).sub(s.shuffle(t, [0, 0, 4, 4]));
  const texels = changes.mul(descriptor.f32x4('quadScale'));
  const squares = texels.mul(texels);
  const sides = squares.add(squares.permute([2, 3, 0, 1]));
  return { changes, texels, sides, otherSides: sides.permute([1, 0, 3, 2]) };
}

export function squaredQuadScale(descriptor: Descriptor, coords: readonly F32x4[]): F32x4 {
  if (coords.length > 2) return squaredScale(descriptor, quadGradients(coords));
  const { sides, otherSides } = packedDerivatives(descriptor, coords);
  return sides.max(otherSides);
}

/** A pixel's footprint, as the line along which an anisotropic lookup spreads its taps. */
export interface Stretch<Lod extends I32 | I32x4> {
  /** The longer side, in texture coordinates. */
  readonly axis: readonly F32x4[];
  /** The levels of detail that suit its length and its width. The width is its area over its length. */
  readonly lengthLod: Lod;
  readonly lod: Lod;
}

/** What scalars and vectors of integers have in common. */
interface Arithmetic<T> {
  add(other: T | number): T;
  sub(other: number): T;
  and(other: number): T;
  shl(count: number): T;
  minS(other: number): T;
  maxS(other: number): T;
}

/**
 * Blends two levels only from a quarter to half of the way between them, as GPUs do when they filter
 * anisotropically. Three lookups in four then read one level.
 */
function steepen<T extends Arithmetic<T>>(lod: T): T {
  const fraction = lod.and(ONE - 1);
  return lod.and(-ONE).add(fraction.shl(2).sub(ONE).maxS(0).minS(ONE));
}

export function stretchOf(descriptor: Descriptor, gradients: Gradients): Stretch<I32x4> {
  const [x, y] = inTexels(descriptor, gradients);
  const [xSquared, ySquared] = [squaredLength(x), squaredLength(y)];
  const xIsLonger = xSquared.gt(ySquared);
  const lengthLod = lodOfScale(xSquared.max(ySquared));
  const widthLod = lodOfScale(x[0].mul(y[1]).sub(x[1].mul(y[0])))
    .shl(1)
    .sub(lengthLod);
  return {
    axis: gradients[0].map((change, i) => xIsLonger.select(change, gradients[1][i])),
    lengthLod,
    lod: steepen(widthLod.maxS(lengthLod.sub(descriptor.splatI32('anisotropyLod')))),
  };
}

export function quadStretch(descriptor: Descriptor, coords: readonly F32x4[]): Stretch<I32> {
  const { changes, texels, sides, otherSides } = packedDerivatives(descriptor, coords);
  const longer = sides.gt(otherSides).select(changes, changes.permute([1, 0, 3, 2]));
  const products = texels.mul(texels.permute([3, 2, 1, 0]));
  const lengthLod = lodOfQuad(sides.max(otherSides));
  const widthLod = lodOfQuad(products.sub(products.permute([1, 0, 3, 2])))
    .shl(1)
    .sub(lengthLod);
  return {
    axis: [broadcast(longer, 0), broadcast(longer, 2)],
    lengthLod,
    lod: steepen(widthLod.maxS(lengthLod.sub(descriptor.i32('anisotropyLod')))),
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

/** The scale for a level of detail from -16 to 16: exact for whole levels, and at most 6% too large between them. */
export function scaleOfLod(lod: I32x4): F32x4 {
  return lod
    .shl(23 - FRACTION_BITS)
    .add(BITS_OF_ONE)
    .asF32x4();
}

/** A level or a bias from a shader. */
export function fixedLod(lod: F32x4): I32x4 {
  return lod.clamp(-64, f32x4(64)).mul(ONE).roundToI32x4();
}
