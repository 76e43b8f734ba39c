// Pixels in the application's memory: their `format` and `type`, and the layout that pixelStorei gives them.

import { FORMATS, type FormatName } from '../formats/index.js';
import { enumName, GL } from './constants.js';
import { invalidOperation } from './errors.js';
import { viewType } from './idl.js';

interface PixelType {
  /** Of one element of the array that holds it. */
  readonly bytes: number;
  readonly array: string;
  /** The channel type when the format is normalised, and when it is an integer one. */
  readonly kinds?: readonly [string, string];
  /** The whole format, for a type that packs a pixel. */
  readonly packed?: FormatName;
}

const packed = (bytes: 2 | 4, format: FormatName): PixelType => ({
  bytes,
  array: `Uint${bytes * 8}Array`,
  packed: format,
});
const HALF: PixelType = { bytes: 2, array: 'Uint16Array', kinds: ['float', 'float'] };

export const PIXEL_TYPES = new Map<number, PixelType>([
  [GL.UNSIGNED_BYTE, { bytes: 1, array: 'Uint8Array', kinds: ['unorm', 'uint'] }],
  [GL.BYTE, { bytes: 1, array: 'Int8Array', kinds: ['snorm', 'sint'] }],
  [GL.UNSIGNED_SHORT, { bytes: 2, array: 'Uint16Array', kinds: ['unorm', 'uint'] }],
  [GL.SHORT, { bytes: 2, array: 'Int16Array', kinds: ['snorm', 'sint'] }],
  [GL.UNSIGNED_INT, { bytes: 4, array: 'Uint32Array', kinds: ['unorm', 'uint'] }],
  [GL.INT, { bytes: 4, array: 'Int32Array', kinds: ['snorm', 'sint'] }],
  [GL.HALF_FLOAT, HALF],
  [GL.HALF_FLOAT_OES, HALF],
  [GL.FLOAT, { bytes: 4, array: 'Float32Array', kinds: ['float', 'float'] }],
  [GL.UNSIGNED_SHORT_5_6_5, packed(2, 'b5g6r5_unorm')],
  [GL.UNSIGNED_SHORT_4_4_4_4, packed(2, 'a4b4g4r4_unorm')],
  [GL.UNSIGNED_SHORT_5_5_5_1, packed(2, 'a1b5g5r5_unorm')],
  [GL.UNSIGNED_INT_2_10_10_10_REV, packed(4, 'r10g10b10a2_unorm')],
  [GL.UNSIGNED_INT_10F_11F_11F_REV, packed(4, 'r11g11b10_float')],
  [GL.UNSIGNED_INT_5_9_9_9_REV, packed(4, 'r9g9b9e5_float')],
  [GL.UNSIGNED_INT_24_8, packed(4, 's8_uint_z24_unorm')],
  [GL.FLOAT_32_UNSIGNED_INT_24_8_REV, { bytes: 4, array: 'null', packed: 'z32_float_s8x24_uint' }],
]);

/** Each `format` with its channels, and whether they are integers. */
const PIXEL_FORMATS = new Map<number, [letters: string, isInteger?: true]>([
  [GL.RED, ['r']],
  [GL.RG, ['rg']],
  [GL.RGB, ['rgb']],
  [GL.RGBA, ['rgba']],
  [GL.RED_INTEGER, ['r', true]],
  [GL.RG_INTEGER, ['rg', true]],
  [GL.RGB_INTEGER, ['rgb', true]],
  [GL.RGBA_INTEGER, ['rgba', true]],
  [GL.SRGB, ['rgb']],
  [GL.SRGB_ALPHA, ['rgba']],
  [GL.LUMINANCE, ['l']],
  [GL.LUMINANCE_ALPHA, ['la']],
  [GL.ALPHA, ['a']],
  [GL.DEPTH_COMPONENT, ['z']],
  [GL.DEPTH_STENCIL, ['zs']],
]);

const clientFormats = new Map<number, FormatName>();

/** The pair must be one that validation has accepted. */
export function clientFormat(format: number, type: number): FormatName {
  const key = format * 0x10000 + type;
  let name = clientFormats.get(key);
  if (!name) {
    const [letters, isInteger] = PIXEL_FORMATS.get(format) as [string, boolean];
    const { bytes, kinds, packed } = PIXEL_TYPES.get(type) as PixelType;
    if (packed) name = isInteger ? 'r10g10b10a2_uint' : packed;
    else name = `${letters.replace(/./g, `$&${bytes * 8}`)}_${kinds?.[isInteger ? 1 : 0]}` as FormatName;
    clientFormats.set(key, name);
  }
  return name;
}

export const typeBytes = (type: number): number => (PIXEL_TYPES.get(type) as PixelType).bytes;

export function requireMatchingArray(type: number, array: ArrayBufferView): void {
  const expected = PIXEL_TYPES.get(type)?.array;
  const actual = viewType(array);
  if (actual !== expected && !(type === GL.UNSIGNED_BYTE && actual === 'Uint8ClampedArray')) {
    throw invalidOperation(`the data for type ${enumName(type)} must be ${expected}, not ${actual}`);
  }
}

/** The PACK_ or UNPACK_ parameters. */
export class PixelStore {
  alignment = 4;
  rowLength = 0;
  imageHeight = 0;
  skipPixels = 0;
  skipRows = 0;
  skipImages = 0;
}

export interface Extent {
  readonly width: number;
  readonly height: number;
  readonly depth: number;
}

/** All in bytes. */
export interface ClientLayout {
  readonly rowStride: number;
  readonly imageStride: number;
  /** Where the first pixel is. */
  readonly start: number;
  /** Where the last one ends: the last row is not padded. */
  readonly end: number;
}

export function clientLayout(store: PixelStore, format: FormatName, size: Extent, is3d: boolean): ClientLayout {
  const { width, height, depth } = size;
  const rowLength = store.rowLength || width;
  const imageHeight = (is3d && store.imageHeight) || height;
  if (store.skipPixels + width > rowLength) {
    throw invalidOperation(`${store.skipPixels} skipped pixels and a width of ${width} exceed a row of ${rowLength}`);
  }
  if (is3d && store.skipRows + height > imageHeight) {
    throw invalidOperation(
      `${store.skipRows} skipped rows and a height of ${height} exceed an image of ${imageHeight}`,
    );
  }
  const pixelBytes = FORMATS[format].blockBytes;
  const rowStride = Math.ceil((rowLength * pixelBytes) / store.alignment) * store.alignment;
  const imageStride = rowStride * imageHeight;
  if (width * height * depth === 0) return { rowStride, imageStride, start: 0, end: 0 };
  const start =
    (is3d ? store.skipImages * imageStride : 0) + store.skipRows * rowStride + store.skipPixels * pixelBytes;
  const end = start + (depth - 1) * imageStride + (height - 1) * rowStride + width * pixelBytes;
  return { rowStride, imageStride, start, end };
}

export function describeSize({ width, height, depth }: Extent): string {
  return depth === 1 ? `${width}x${height}` : `${width}x${height}x${depth}`;
}
