// From normalised coordinates to texels. Every result is in range for any input, NaN included.

import { type F32x4, f32x4, I16x8, type I32x4 } from '../../wasm/index.js';
import { FRACTION_BITS, type Level, ONE, ROUNDER } from './descriptor.js';
import type { Wrap } from './key.js';

/** `seamless` is for a cube's faces: filtering reaches into the border, and cells count from it. */
export type AxisWrap = Wrap | 'seamless';

export const fraction = (value: F32x4): F32x4 => value.sub(value.floor());

/** Mirrors a coordinate, after which it only needs clamping. */
export function fold(coord: F32x4, wrap: AxisWrap): F32x4 {
  if (wrap.startsWith('mirror_clamp')) return coord.abs();
  if (wrap !== 'mirror_repeat') return coord;
  const periods = coord.mul(0.5).nearest();
  return coord.sub(periods.add(periods)).abs();
}

/** A texel's column and row, in the low and high half of each lane. */
export type Cell = I16x8;

export function packCell(x: I32x4, y: I32x4): Cell {
  return blendHalves(x, y.shl(16));
}

function blendHalves(low: I32x4, high: I32x4): I16x8 {
  return low.shuffle(high, [0, 9, 2, 11, 4, 13, 6, 15]).as(I16x8);
}

/** A whole number below 65536, in the low half of each lane. */
export const inLowHalf = (whole: F32x4): I32x4 => whole.add(ROUNDER).asI32x4();

/** The nearest texel, as a float. */
export function nearestTexel(level: Level, axis: number, wrap: AxisWrap, coord: F32x4): F32x4 {
  const unit = wrap === 'repeat' ? fraction(coord) : fold(coord, wrap);
  return unit.mul(level.float('size', axis)).clamp(0, level.float('last', axis)).floor();
}

/** The first of the two texels to blend, and the weight of the second, at full precision. */
export function texelPair(level: Level, axis: number, wrap: AxisWrap, coord: F32x4): { first: F32x4; weight: F32x4 } {
  const [size, last] = [level.float('size', axis), level.float('last', axis)];
  let position: F32x4;
  let first: F32x4;
  if (wrap === 'seamless') {
    position = coord.clamp(0, 1).mul(size).add(0.5);
    first = position.floor();
  } else if (wrap === 'repeat') {
    const shifted = fraction(coord).mul(size).sub(0.5);
    position = f32x4(0).max(shifted.add(size.and(shifted.lt(0))));
    first = position.floor().min(last);
  } else {
    position = fold(coord, wrap).mul(size).sub(0.5).clamp(0, last);
    // The padding may hold an infinity, which a weight of zero would not remove.
    first = position.floor().min(level.float('lastPair', axis));
  }
  return { first, weight: position.sub(first) };
}

/** As `texelPair`, in fixed point: the weight is in the low byte, and the texel in the 16 bits above it. */
export function fixedPosition(level: Level, axis: number, wrap: AxisWrap, coord: F32x4): I32x4 {
  const scaled = (unit: F32x4, shift: number) => unit.mul(level.float('fixedSize', axis)).add(ROUNDER + shift * ONE);
  if (wrap === 'seamless') return scaled(coord.clamp(0, 1), 0.5).asI32x4();
  if (wrap === 'repeat') {
    const unit = fraction(coord.sub(level.float('halfTexel', axis)));
    return f32x4(ROUNDER).max(scaled(unit, 0)).asI32x4();
  }
  return scaled(fold(coord, wrap), -0.5).clamp(ROUNDER, level.float('fixedLast', axis)).asI32x4();
}

/** A multiple of every size that wraps by a mask. It keeps positions a little below zero positive. */
const MASKED_ORIGIN = 16384;

/** As `fixedPosition`, for a coordinate near [0, 1]. The cell still has to be masked. */
export function unmaskedPosition(level: Level, axis: number, coord: F32x4): I32x4 {
  return coord
    .mul(level.float('fixedSize', axis))
    .add(ROUNDER + (MASKED_ORIGIN - 0.5) * ONE)
    .asI32x4();
}

export function cellOfPositions(x: I32x4, y: I32x4): Cell {
  return blendHalves(x.shrU(FRACTION_BITS), y.shl(16 - FRACTION_BITS));
}
