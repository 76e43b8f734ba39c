// Where texels lie in memory.

import { emitGatherPixels, lanesOf } from '../../formats/index.js';
import { I16x8, type I32, type I32x4 } from '../../wasm/index.js';
import type { Level } from './descriptor.js';
import { type Cell, packCell } from './wrap.js';

/** One level, and the layer of it that each lane reads. */
export interface Image {
  readonly level: Level;
  /** Absent for a 2D texture. */
  readonly layer?: I32x4;
  readonly texelBytes: number;
}

/** A layout other than ours, such as a chip's tiling. Its images need no borders, and its cubes have seams. */
export interface SurfaceAddressing {
  /** Names the code that `address` emits. */
  readonly name: string;
  /** The address of a texel that is inside the image. */
  address(image: Image, x: I32x4, y: I32x4): I32x4;
}

/** Our layout has linear rows, with a texel of padding or border all round. */
export function linearAddresses(
  { level, layer, texelBytes }: Image,
  cell: Cell,
  origin: 'address' | 'cornerAddress' = 'address',
): I32[] {
  const index = cell.dot(level.int('steps').as(I16x8));
  const shift = Math.log2(texelBytes);
  const inLayer = Number.isInteger(shift) ? index.shl(shift) : index.mul(texelBytes);
  const offsets = lanesOf(layer ? inLayer.add(layer.mul(level.int('layerStride'))) : inLayer);
  const start = level.scalar(origin);
  return offsets.map((offset) => start.add(offset));
}

/** The words of a texel whose column and row are in the low halves of `x` and `y`. */
export function loadTexel(image: Image, x: I32x4, y: I32x4, addressing?: SurfaceAddressing): I32x4[] {
  const addresses = addressing
    ? addressing.address(image, x.and(0xffff), y.and(0xffff))
    : linearAddresses(image, packCell(x, y));
  return emitGatherPixels(image.texelBytes, addresses);
}
