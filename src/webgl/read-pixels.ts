import { FORMATS, type FormatName } from '../formats/index.js';
import type { Box, Resource } from '../pipe/index.js';
import { BufferSlot, requireNotDoublyBound } from './buffer.js';
import {
  type ClientLayout,
  clientFormat,
  clientLayout,
  PIXEL_TYPES,
  requireMatchingArray,
  typeBytes,
} from './client-pixels.js';
import { enumName, GL } from './constants.js';
import type { Context } from './context.js';
import { command, optional, overloaded } from './entry.js';
import { invalidEnum, invalidOperation, invalidValue, requireNonNegative } from './errors.js';
import type { Attachment } from './framebuffer.js';
import { bytes, elementBytes, int, int64, nullable, uint, uint64, view } from './idl.js';
import type { Image } from './image.js';
import { componentType, type InternalFormat } from './internal-formats.js';
import { isKnownFormat, isKnownType } from './texture-formats.js';

interface Area {
  readonly resource: Resource;
  readonly level: number;
  readonly box: Box;
}

/** The part of a rectangle that lies in the read buffer, resolved if need be. Null if there is none. */
export function readableArea(
  c: Context,
  source: Attachment,
  x: number,
  y: number,
  width: number,
  height: number,
): Area | null {
  const image = source.image as Image;
  const [left, bottom] = [Math.max(x, 0), Math.max(y, 0)];
  const [right, top] = [Math.min(x + width, image.width), Math.min(y + height, image.height)];
  if (left >= right || bottom >= top) return null;
  const box = { x: left, y: bottom, z: 0, width: right - left, height: top - bottom, depth: 1 };
  const { resource, level, layer } = c.readFramebuffer.isDefault ? c.drawingBuffer.resolve(box) : source.surface();
  return { resource, level, box: { ...box, z: layer } };
}

/** IMPLEMENTATION_COLOR_READ_FORMAT and IMPLEMENTATION_COLOR_READ_TYPE. */
export function preferredRead(c: Context, { id, base, types }: InternalFormat): [format: number, type: number] {
  const [type] = types;
  if (c.version === 1 && type === GL.HALF_FLOAT) return [GL.RGBA, GL.HALF_FLOAT_OES];
  return [id === GL.RGB8 || id === GL.RGB32F ? GL.RGBA : base, type];
}

/** The pair that reads any buffer of the same component type, or else the preferred one. */
function canRead(c: Context, from: InternalFormat, format: number, type: number): boolean {
  const preferred = preferredRead(c, from);
  if (format === preferred[0] && type === preferred[1]) return true;
  const kind = componentType(from);
  if (kind === GL.INT || kind === GL.UNSIGNED_INT) return format === GL.RGBA_INTEGER && type === kind;
  if (format !== GL.RGBA) return false;
  if (kind === GL.FLOAT) return type === GL.FLOAT;
  if (kind === GL.SIGNED_NORMALIZED) return type === from.types[0];
  return type === GL.UNSIGNED_BYTE || (type === GL.UNSIGNED_SHORT && from.types[0] === type);
}

function requireKnownEnums(c: Context, format: number, type: number): void {
  if (format === GL.RGBA && type === GL.UNSIGNED_BYTE) return;
  const isUnreadable = [GL.DEPTH_COMPONENT, GL.DEPTH_STENCIL, GL.LUMINANCE, GL.LUMINANCE_ALPHA].includes(format);
  const isFormat =
    c.version === 1 ? [GL.ALPHA, GL.RGB, GL.RGBA].includes(format) : !isUnreadable && isKnownFormat(c, format);
  if (!isFormat) throw invalidEnum('format to read', format);
  const readsHalves = type === GL.FLOAT && c.features.has('EXT_color_buffer_half_float');
  const isDepthType = type === GL.UNSIGNED_INT_24_8 || type === GL.FLOAT_32_UNSIGNED_INT_24_8_REV;
  if (!PIXEL_TYPES.has(type) || isDepthType || !(readsHalves || isKnownType(c, type)))
    throw invalidEnum('type to read', type);
}

type Leading = [x: number, y: number, width: number, height: number, format: number, type: number];

interface Read {
  readonly layout: ClientLayout;
  /** Fills the pixels that the read buffer has. `data` starts where `layout` counts from. */
  run(data: Uint8Array): void;
}

function prepareRead(c: Context, [x, y, width, height, format, type]: Leading): Read {
  requireNonNegative('the width', width);
  requireNonNegative('the height', height);
  const source = c.readFramebuffer.requireReadable();
  requireKnownEnums(c, format, type);
  const from = (source.image as Image).format;
  if (!canRead(c, from, format, type)) {
    throw invalidOperation(`${enumName(from.id)} cannot be read as ${enumName(format)} and ${enumName(type)}`);
  }
  const name: FormatName = clientFormat(format, type);
  const layout = clientLayout(c.pack, name, { width, height, depth: 1 }, false);
  const run = (data: Uint8Array) => {
    const area = readableArea(c, source, x, y, width, height);
    if (!area) return;
    const { rowStride, imageStride } = layout;
    const start = layout.start + (area.box.y - y) * rowStride + (area.box.x - x) * FORMATS[name].blockBytes;
    c.pipe.readTexture(area.resource, area.level, area.box, {
      format: name,
      data: data.subarray(start),
      rowStride,
      imageStride,
    });
  };
  return { layout, run };
}

function readToArray(c: Context, leading: Leading, array: ArrayBufferView | null, offset: number): void {
  if (c.buffers[BufferSlot.PixelPack]) throw invalidOperation('a buffer is bound to PIXEL_PACK_BUFFER');
  if (array === null) throw invalidValue('the array is null');
  const { layout, run } = prepareRead(c, leading);
  requireMatchingArray(leading[5], array);
  const all = bytes(array);
  const skipped = offset * elementBytes(array);
  if (skipped > all.length) throw invalidValue(`the offset ${offset} is past the end of the array`);
  if (skipped + layout.end > all.length) {
    throw invalidOperation(`the array holds ${all.length - skipped} bytes, but the pixels need ${layout.end}`);
  }
  run(all.subarray(skipped));
}

function readToBuffer(c: Context, leading: Leading, offset: number): void {
  const buffer = c.buffers[BufferSlot.PixelPack];
  requireNonNegative('the offset', offset);
  if (!buffer) throw invalidOperation('no buffer is bound to PIXEL_PACK_BUFFER');
  requireNotDoublyBound(c, buffer);
  const { layout, run } = prepareRead(c, leading);
  if (offset % typeBytes(leading[5]) !== 0) {
    throw invalidOperation(`the offset ${offset} is not a multiple of the size of ${enumName(leading[5])}`);
  }
  if (offset + layout.end > buffer.size) {
    throw invalidOperation(`${layout.end} bytes at offset ${offset} do not fit in the pack buffer's ${buffer.size}`);
  }
  if (!buffer.resource || layout.end === 0) return;
  // The bytes between rows, and those of pixels outside the read buffer, keep their values.
  const data = new Uint8Array(layout.end);
  c.pipe.readBuffer(buffer.resource, offset, data);
  run(data);
  c.pipe.writeBuffer(buffer.resource, offset, data);
}

const LEADING = [int, int, int, int, uint, uint] as const;

export const readMethods = {
  readPixels: command([...LEADING, nullable(view)], (c, x, y, width, height, format, type, array) =>
    readToArray(c, [x, y, width, height, format, type], array, 0),
  ),
};

export const readMethods2 = {
  readPixels: overloaded(
    (args) => (args.length > 7 ? 1 : args[6] == null || typeof args[6] === 'object' ? 0 : 2),
    readMethods.readPixels,
    command([...LEADING, view, optional(uint64, 0)], (c, x, y, width, height, format, type, array, offset) =>
      readToArray(c, [x, y, width, height, format, type], array, offset),
    ),
    command([...LEADING, int64], (c, x, y, width, height, format, type, offset) =>
      readToBuffer(c, [x, y, width, height, format, type], offset),
    ),
  ),
};
