// What every 2D command comes down to.

import type { AddressSpace } from '../memory/address-space.js';
import type { Surface } from '../memory/surfaces.js';

export interface ColorSource {
  readonly kind: 'color';
  readonly surface: Surface;
  /** Of the first pixel. */
  readonly x: number;
  readonly y: number;
}

export interface MonoSource {
  readonly kind: 'mono';
  /** A graphics address, or the bits themselves. The first pixel of a byte is its highest bit. */
  readonly bits: number | Uint8Array;
  readonly firstBit: number;
  readonly bitsPerRow: number;
  readonly background: number;
  readonly foreground: number;
  readonly isTransparent: boolean;
}

export interface ColorKey {
  /** Pixels are written where the source is outside the range, or where the destination is inside it. */
  readonly operand: 'source' | 'pattern' | 'destination';
  /** A mask for each component that is compared. */
  readonly components: readonly number[];
  readonly low: number;
  readonly high: number;
}

/** A rectangle that is already clipped. */
export interface BlitOperation {
  readonly space: AddressSpace;
  readonly pixelBytes: number;
  readonly target: Surface;
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
  readonly bottomUp: boolean;
  /** Bit `4p + 2s + d` is the result for those bits of the pattern, the source and the destination. */
  readonly rop: number;
  readonly source: ColorSource | MonoSource | null;
  /** 8x8 pixels, counted from the rectangle's corner: their colours, and which of their bits may be written. */
  readonly pattern: Uint32Array;
  readonly writeMasks: Uint32Array;
  readonly key: ColorKey | null;
}

/** Whether a raster operation depends on the operand whose bit has this weight in its index. */
const reads = (rop: number, weight: number, mask: number): boolean => ((rop ^ (rop >> weight)) & mask) !== 0;
export const readsPattern = (rop: number): boolean => reads(rop, 4, 0x0f);
export const readsSource = (rop: number): boolean => reads(rop, 2, 0x33);
export const readsDestination = (rop: number): boolean => reads(rop, 1, 0x55);
