// Finds the pixels of an upload, in an array, a buffer or an image, and applies the UNPACK_ parameters to them.

import { convertPixels, FORMATS, type FormatName, type PixelRows, rowBytes } from '../formats/index.js';
import type { ClientImage } from '../pipe/index.js';
import { type Buffer, BufferSlot, requireNotDoublyBound } from './buffer.js';
import {
  clientFormat,
  clientLayout,
  describeSize,
  type Extent,
  requireMatchingArray,
  typeBytes,
} from './client-pixels.js';
import { enumName, GL } from './constants.js';
import type { Context } from './context.js';
import { invalidEnum, invalidOperation, invalidValue, requireNonNegative } from './errors.js';
import { bytes, elementBytes } from './idl.js';
import type { SourcePixels } from './image-source.js';

export interface Upload {
  readonly format: number;
  readonly type: number;
  readonly size: Extent;
  readonly is3d: boolean;
}

/** Returns null if there is nothing to write. */
export type Unpacker = (c: Context, upload: Upload) => ClientImage | null;

export function requireNoUnpackBuffer(c: Context): void {
  if (c.buffers[BufferSlot.PixelUnpack]) throw invalidOperation('a buffer is bound to PIXEL_UNPACK_BUFFER');
}

/** Reads from the buffer that is bound to PIXEL_UNPACK_BUFFER. */
export function readUnpackBuffer(c: Context, offset: number, length: number): Uint8Array {
  const { size, resource } = requireUnpackBuffer(c);
  if (offset + length > size) {
    throw invalidOperation(`${length} bytes at offset ${offset} do not fit in the unpack buffer's ${size}`);
  }
  const data = new Uint8Array(length);
  if (resource && length > 0) c.pipe.readBuffer(resource, offset, data);
  return data;
}

export function requireUnpackBuffer(c: Context): Buffer {
  const buffer = c.buffers[BufferSlot.PixelUnpack];
  if (!buffer) throw invalidOperation('no buffer is bound to PIXEL_UNPACK_BUFFER');
  requireNotDoublyBound(c, buffer);
  return buffer;
}

function requirePlainUnpack(c: Context, what: string): void {
  if (c.unpackFlipY || c.unpackPremultiplyAlpha) {
    throw invalidOperation(`UNPACK_FLIP_Y_WEBGL and UNPACK_PREMULTIPLY_ALPHA_WEBGL must be off to upload ${what}`);
  }
}

function tight(format: FormatName, { width, height, depth }: Extent): ClientImage {
  const rowStride = rowBytes(format, width);
  return { format, data: new Uint8Array(rowStride * height * depth), rowStride, imageStride: rowStride * height };
}

const rowsOf = ({ format, data, rowStride }: ClientImage, start = 0): PixelRows => ({
  format,
  data: data.subarray(start),
  stride: rowStride,
});

export function fromArray(array: ArrayBufferView | null, offset = 0): Unpacker {
  return (c, { format, type, size, is3d }) => {
    requireNoUnpackBuffer(c);
    if (array === null) return null;
    const name = clientFormat(format, type);
    const { start, end, rowStride, imageStride } = clientLayout(c.unpack, name, size, is3d);
    if (is3d) requirePlainUnpack(c, 'an array to a 3D texture');
    requireMatchingArray(type, array);
    const all = bytes(array);
    const skipped = offset * elementBytes(array);
    if (skipped > all.length) throw invalidOperation(`the offset ${offset} is past the end of the array`);
    if (skipped + end > all.length) {
      const wanted = `${describeSize(size)} ${enumName(format)}`;
      throw invalidOperation(`the array holds ${all.length - skipped} bytes, but ${wanted} needs ${end}`);
    }
    const image = { format: name, data: all.subarray(skipped + start, skipped + end), rowStride, imageStride };
    const { sources, sampleType } = FORMATS[name];
    const premultiply = c.unpackPremultiplyAlpha && sources[3] !== undefined && sampleType === 'float';
    if (end === 0 || !(c.unpackFlipY || premultiply)) return image;
    const converted = tight(name, size);
    const options = { flipY: c.unpackFlipY, alpha: premultiply ? 'premultiply' : 'keep' } as const;
    convertPixels(rowsOf(image), rowsOf(converted), size.width, size.height, options);
    return converted;
  };
}

export function fromBuffer(offset: number): Unpacker {
  return (c, { format, type, size, is3d }) => {
    requireUnpackBuffer(c);
    requireNonNegative('the offset', offset);
    requirePlainUnpack(c, 'from a buffer');
    if (offset % typeBytes(type) !== 0) {
      throw invalidOperation(`the offset ${offset} is not a multiple of the size of ${enumName(type)}`);
    }
    const name = clientFormat(format, type);
    const { start, end, rowStride, imageStride } = clientLayout(c.unpack, name, size, is3d);
    return { format: name, data: readUnpackBuffer(c, offset + start, end - start), rowStride, imageStride };
  };
}

/** WebGL 2.0, the table under texImage2D. */
function suitsImages(format: number, type: number): boolean {
  const { sampleType, channels, depthBits } = FORMATS[clientFormat(format, type)];
  if (sampleType !== 'float') return type === GL.UNSIGNED_BYTE;
  return depthBits === 0 && channels[0].type !== 'snorm' && type !== GL.UNSIGNED_INT_5_9_9_9_REV;
}

/** In WebGL 2, the skip parameters choose a part of the image, and the slices of a 3D upload lie below each other. */
export function fromImage(source: SourcePixels): Unpacker {
  return (c, { format, type, size, is3d }) => {
    requireNoUnpackBuffer(c);
    if (!suitsImages(format, type)) throw invalidEnum(`type for uploading an image as ${enumName(format)}`, type);
    const { width, height, depth } = size;
    const { skipPixels, skipRows } = c.unpack;
    const sliceRows = (is3d && c.unpack.imageHeight) || height;
    const firstRow = skipRows + (is3d ? c.unpack.skipImages * sliceRows : 0);
    if (skipPixels + width > source.width || firstRow + Math.max(depth - 1, 0) * sliceRows + height > source.height) {
      throw invalidOperation(`the part to upload reaches outside the ${source.width}x${source.height} image`);
    }
    if (width * height * depth === 0) return null;

    const name = clientFormat(format, type);
    const flipY = !source.ignoresUnpackFlags && c.unpackFlipY !== source.isBottomUp;
    const alpha =
      source.ignoresUnpackFlags || c.unpackPremultiplyAlpha === source.isPremultiplied
        ? 'keep'
        : source.isPremultiplied
          ? 'unpremultiply'
          : 'premultiply';
    const { rows } = source;
    const sliceAt = (z: number) => {
      const row = firstRow + z * sliceRows;
      const start = (flipY ? source.height - row - height : row) * rows.stride + rowBytes(rows.format, skipPixels);
      return { ...rows, data: rows.data.subarray(start) };
    };
    if (name === rows.format && !flipY && alpha === 'keep') {
      return { format: name, data: sliceAt(0).data, rowStride: rows.stride, imageStride: rows.stride * sliceRows };
    }
    // An integer texture gets the bytes that a normalised one would, premultiplied too.
    const converted = tight(name.replace('_uint', '_unorm') as FormatName, size);
    for (let z = 0; z < depth; z++) {
      convertPixels(sliceAt(z), rowsOf(converted, z * converted.imageStride), width, height, { flipY, alpha });
    }
    return { ...converted, format: name };
  };
}

export function requirePixels(array: ArrayBufferView | null, offset = 0): Unpacker {
  return (c, upload) => {
    requireNoUnpackBuffer(c);
    if (array === null) throw invalidValue('the pixels are null');
    return fromArray(array, offset)(c, upload);
  };
}
