// Where a byte of a tiled surface lies (G45 PRM vol. 1a, address tiling). A tile is one 4 KiB page.

import type { I32 } from '../../../wasm/index.js';

export type Tiling = 'linear' | 'x' | 'y' | 'w';

/** For each bit of an offset in a tile, from the lowest up: which of x and y supplies its next bit. */
const BITS: Record<Exclude<Tiling, 'linear'>, string> = { x: 'xxxxxxxxxyyy', y: 'xxxxyyyyyxxx', w: 'xyxyxyyyyxxx' };

export interface TileShape {
  /** Logarithms of the width in bytes, and of the height. */
  readonly x: number;
  readonly y: number;
  /** Runs of bits: `(coordinate >> from & mask) << to`. */
  readonly runs: readonly { axis: 'x' | 'y'; from: number; mask: number; to: number }[];
  /** With swizzling, these bits of the offset are added to bit 6. */
  readonly swizzleBits: readonly number[];
}

function shapeOf(tiling: keyof typeof BITS): TileShape {
  const used = { x: 0, y: 0 };
  const runs = [...BITS[tiling].matchAll(/x+|y+/g)].map(({ 0: run, index }) => {
    const axis = run[0] as 'x' | 'y';
    used[axis] += run.length;
    return { axis, from: used[axis] - run.length, mask: 2 ** run.length - 1, to: index };
  });
  return { ...used, runs, swizzleBits: tiling === 'x' ? [9, 10] : [9] };
}

export const TILES = { x: shapeOf('x'), y: shapeOf('y'), w: shapeOf('w') };

/** The offset of byte `x` in row `y` from the surface's start. */
export function surfaceOffset(tiling: Tiling, swizzled: boolean, pitch: number, x: number, y: number): number {
  if (tiling === 'linear') return y * pitch + x;
  const tile = TILES[tiling];
  let offset = tile.runs.reduce(
    (sum, { axis, from, mask, to }) => sum | ((((axis === 'x' ? x : y) >> from) & mask) << to),
    0,
  );
  if (swizzled) for (const bit of tile.swizzleBits) offset ^= ((offset >> bit) & 1) << 6;
  return (y >> tile.y) * pitch * 2 ** tile.y + (x >> tile.x) * 4096 + offset;
}

export function emitSurfaceOffset(tiling: Tiling, swizzled: boolean, pitch: I32, x: I32, y: I32): I32 {
  if (tiling === 'linear') return y.mul(pitch).add(x);
  const tile = TILES[tiling];
  const plain = tile.runs
    .map(({ axis, from, mask, to }) => (axis === 'x' ? x : y).shrU(from).and(mask).shl(to))
    .reduce((a, b) => a.or(b));
  const offset = (swizzled ? tile.swizzleBits : []).reduce((sum, bit) => sum.xor(plain.shrU(bit - 6).and(64)), plain);
  return y.shrU(tile.y).mul(pitch).shl(tile.y).add(x.shrU(tile.x).shl(12)).add(offset);
}

/** Aligned runs of this many bytes of a row are adjacent in memory. */
export function contiguousBytes(tiling: Tiling, swizzled: boolean): number {
  return tiling === 'linear' ? 4096 : Math.min(TILES[tiling].runs[0].mask + 1, swizzled ? 64 : 4096);
}
