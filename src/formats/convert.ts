// Converts images on the calling thread, between ordinary arrays and the heap in any combination.

import { heap, type Routine, routine } from '../runtime/index.js';
import { forRange, struct } from '../wasm/index.js';
import { type Adjustment, emitConvertRow } from './convert-row.js';
import { FORMATS, isInteger, linearFormat } from './describe.js';
import type { FormatName } from './table.js';

/** Rows of pixels. No alignment is needed. */
export interface PixelRows {
  readonly format: FormatName;
  /** An array that starts at the first pixel, or that pixel's address in the heap. */
  readonly data: Uint8Array | number;
  /** Bytes from one row to the next. */
  readonly stride: number;
}

export interface ConvertOptions {
  /** The source's first row becomes the destination's last. */
  readonly flipY?: boolean;
  readonly alpha?: 'keep' | 'premultiply' | 'unpremultiply';
  /** Depth is clamped to [0, 1]. */
  readonly clampDepth?: boolean;
}

const BAND = struct({ from: 'i32', fromStride: 'i32', to: 'i32', toStride: 'i32' });
/** Arrays pass through the heap in bands that stay in the cache. */
const BAND_BYTES = 128 << 10;
const SLACK_BYTES = 64;
const MAX_BAND_PIXELS = BAND_BYTES / 16;

let staging = 0;

function bandRoutine(from: FormatName, to: FormatName, adjustment: Adjustment): Routine {
  return routine(`convert ${from} ${to} ${adjustment}`, (address, width, rows) => {
    const band = BAND.at(address);
    forRange(0, rows, 1, (row) => {
      const rowAt = (side: 'from' | 'to') => band.i32(side).add(row.mul(band.i32(`${side}Stride`)));
      emitConvertRow(from, to, adjustment, rowAt('from'), rowAt('to'), width);
    });
  });
}

const asInteger = (format: FormatName) => format.replace('_unorm', '_uint').replace('_snorm', '_sint') as FormatName;

function storedFormats(source: FormatName, destination: FormatName): FormatName[] {
  const formats = [linearFormat(source), linearFormat(destination)];
  return isInteger(source) === isInteger(destination) ? formats : formats.map(asInteger);
}

/** JavaScript copies shared memory a byte at a time unless both sides have the same alignment. */
const alignedLike = (area: number, data: Uint8Array, offset: number): number => area + ((data.byteOffset + offset) & 7);
const paddedStride = (rowBytes: number, stride: number): number => rowBytes + ((stride - rowBytes) & 7);

/** Copies `rows` rows of `bytes` bytes, all at once if there are no gaps between them. */
function copyRows(
  from: Uint8Array,
  fromStart: number,
  fromStride: number,
  to: Uint8Array,
  toStart: number,
  toStride: number,
  bytes: number,
  rows: number,
): void {
  const [length, count] = fromStride === bytes && toStride === bytes ? [bytes * rows, 1] : [bytes, rows];
  for (let row = 0; row < count; row++) {
    const start = fromStart + row * fromStride;
    to.set(from.subarray(start, start + length), toStart + row * toStride);
  }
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
  { flipY = false, alpha = 'keep', clampDepth = false }: ConvertOptions = {},
): void {
  if (width <= 0 || height <= 0) return;
  const [fromFormat, toFormat] = storedFormats(source.format, destination.format);
  const adjustment = clampDepth ? 'clamp_depth' : isInteger(fromFormat) ? 'keep' : alpha;
  const convert = bandRoutine(fromFormat, toFormat, adjustment);
  staging ||= heap.allocate(BAND.size + 2 * (BAND_BYTES + SLACK_BYTES));
  const inbox = staging + BAND.size;
  const outbox = inbox + BAND_BYTES + SLACK_BYTES;
  const [fromPixel, toPixel] = [FORMATS[fromFormat].blockBytes, FORMATS[toFormat].blockBytes];
  const [input, output] = [source.data, destination.data];

  for (let x = 0; x < width; x += MAX_BAND_PIXELS) {
    const columns = Math.min(MAX_BAND_PIXELS, width - x);
    const [fromBytes, toBytes] = [columns * fromPixel, columns * toPixel];
    const fromStride = typeof input === 'number' ? source.stride : paddedStride(fromBytes, source.stride);
    const toStride = typeof output === 'number' ? destination.stride : paddedStride(toBytes, destination.stride);
    const bandRows = Math.max(Math.floor(BAND_BYTES / (Math.max(fromBytes, toBytes) + 7)), 1);
    for (let y = 0; y < height; y += bandRows) {
      const rows = Math.min(bandRows, height - y);
      const fromStart = (flipY ? height - y - rows : y) * source.stride + x * fromPixel;
      const toStart = y * destination.stride + x * toPixel;
      const from = typeof input === 'number' ? input + fromStart : alignedLike(inbox, input, fromStart);
      const to = typeof output === 'number' ? output + toStart : alignedLike(outbox, output, toStart);
      if (typeof input !== 'number')
        copyRows(input, fromStart, source.stride, heap.u8, from, fromStride, fromBytes, rows);

      const band = staging >>> 2;
      heap.i32[band + BAND.words.from] = flipY ? from + (rows - 1) * fromStride : from;
      heap.i32[band + BAND.words.fromStride] = flipY ? -fromStride : fromStride;
      heap.i32[band + BAND.words.to] = to;
      heap.i32[band + BAND.words.toStride] = toStride;
      convert.run(staging, columns, rows);

      if (typeof output !== 'number')
        copyRows(heap.u8, to, toStride, output, toStart, destination.stride, toBytes, rows);
    }
  }
}
