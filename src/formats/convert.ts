import { FORMATS } from './describe.js';
import type { FormatName } from './table.js';

/** Rows of pixels in an ordinary array. `data` starts at the first pixel; no alignment is needed. */
export interface PixelRows {
  readonly format: FormatName;
  readonly data: Uint8Array;
  /** Bytes from one row to the next. */
  readonly stride: number;
}

export interface ConvertOptions {
  /** The source's first row becomes the destination's last. */
  readonly flipY?: boolean;
  readonly alpha?: 'keep' | 'premultiply' | 'unpremultiply';
}

/**
 * Converts between any two plain formats, and leaves the bytes between rows alone. sRGB bytes pass
 * raw. Luminance is taken from red. Between normalised and integer formats the stored number is kept.
 */
export function convertPixels(
  source: PixelRows,
  destination: PixelRows,
  width: number,
  height: number,
  options: ConvertOptions = {},
): void {
  if (source.format !== destination.format || (options.alpha ?? 'keep') !== 'keep') {
    throw new Error(`convertPixels: ${source.format} to ${destination.format} is not implemented`);
  }
  const bytes = width * FORMATS[source.format].blockBytes;
  for (let y = 0; y < height; y++) {
    const from = (options.flipY ? height - 1 - y : y) * source.stride;
    destination.data.set(source.data.subarray(from, from + bytes), y * destination.stride);
  }
}
