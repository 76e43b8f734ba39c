import { imageBytes, rowBytes } from '../formats/index.js';
import { subrange } from './buffer-data.js';
import { describeSize, type Extent } from './client-pixels.js';
import { enumName, GL } from './constants.js';
import type { Context } from './context.js';
import { command, optional, overloaded } from './entry.js';
import { invalidOperation, invalidValue, lookUp, requireNonNegative } from './errors.js';
import { int, int64, uint, uint64, view } from './idl.js';
import type { Image } from './image.js';
import type { InternalFormat } from './internal-formats.js';
import { ImageAddress, type Region, requireInside, requireValidRegion } from './texture-formats.js';
import { readUnpackBuffer, requireNoUnpackBuffer, requireUnpackBuffer } from './unpack.js';

interface Blocks {
  readonly length: number;
  read(): Uint8Array;
}

function inArray(c: Context, array: ArrayBufferView, offset = 0, length = 0): Blocks {
  requireNoUnpackBuffer(c);
  const data = subrange(array, offset, length);
  return { length: data.length, read: () => data };
}

function inBuffer(c: Context, length: number, offset: number): Blocks {
  requireUnpackBuffer(c);
  requireNonNegative('the image size', length);
  requireNonNegative('the offset', offset);
  return { length, read: () => readUnpackBuffer(c, offset, length) };
}

function requireLength({ storage, id }: InternalFormat, size: Extent, blocks: Blocks): void {
  const needed = imageBytes(storage.name, size.width, size.height, size.depth);
  if (blocks.length !== needed) {
    throw invalidValue(
      `the data holds ${blocks.length} bytes, but ${describeSize(size)} ${enumName(id)} needs ${needed}`,
    );
  }
}

/** Direct3D's formats need a level 0 of whole blocks. */
export function requireWholeBlocks({ storage, id }: InternalFormat, level: number, { width, height }: Extent): void {
  if (/^(dxt|rgtc|bptc)/.test(storage.name) && ((width << level) % 4 !== 0 || (height << level) % 4 !== 0)) {
    throw invalidOperation(`${enumName(id)} needs the sides of level 0 to be multiples of 4`);
  }
}

function write(at: ImageAddress, image: Image, region: Region, data: Uint8Array): void {
  const format = image.format.storage.name;
  const strides = {
    rowStride: rowBytes(format, region.width),
    imageStride: imageBytes(format, region.width, region.height),
  };
  at.texture.write(image, region, { format, data, ...strides });
}

function compressedImage(c: Context, at: ImageAddress, id: number, size: Extent, border: number, blocks: Blocks): void {
  const format = lookUp(c.compressedFormats, 'compressed format', id);
  const image = at.createImage(format, id, size, border);
  requireLength(format, size, blocks);
  requireWholeBlocks(format, at.level, size);
  const data = blocks.read();
  write(at, at.texture.define(image, true), { x: 0, y: 0, z: 0, ...size }, data);
}

function compressedSubImage(c: Context, at: ImageAddress, region: Region, id: number, blocks: Blocks): void {
  const format = lookUp(c.compressedFormats, 'compressed format', id);
  requireValidRegion(region);
  const image = at.requireImage();
  if (image.format !== format) throw invalidOperation(`the image has the format ${enumName(image.format.id)}`);
  requireLength(format, region, blocks);
  if (id === GL.COMPRESSED_RGB_ETC1) throw invalidOperation('an ETC1 image cannot be updated in part');
  const { blockWidth, blockHeight } = format.storage;
  const { x, y, width, height } = region;
  const cutsBlocks = () => invalidOperation(`the region must consist of whole ${blockWidth}x${blockHeight} blocks`);
  if (x % blockWidth !== 0 || y % blockHeight !== 0) throw cutsBlocks();
  requireInside(image, region);
  if (
    (width % blockWidth !== 0 && x + width !== image.width) ||
    (height % blockHeight !== 0 && y + height !== image.height)
  ) {
    throw cutsBlocks();
  }
  write(at, image, region, blocks.read());
}

/** Each of the four calls, given the arguments that come before the data. */
type Call = (c: Context, leading: number[], blocks: Blocks) => void;

const image2d: Call = (c, [target, level, id, width, height, border], blocks) =>
  compressedImage(c, new ImageAddress(c, target, 2, level), id, { width, height, depth: 1 }, border, blocks);

const image3d: Call = (c, [target, level, id, width, height, depth, border], blocks) =>
  compressedImage(c, new ImageAddress(c, target, 3, level), id, { width, height, depth }, border, blocks);

const subImage2d: Call = (c, [target, level, x, y, width, height, id], blocks) =>
  compressedSubImage(c, new ImageAddress(c, target, 2, level), { x, y, z: 0, width, height, depth: 1 }, id, blocks);

const subImage3d: Call = (c, [target, level, x, y, z, width, height, depth, id], blocks) =>
  compressedSubImage(c, new ImageAddress(c, target, 3, level), { x, y, z, width, height, depth }, id, blocks);

const IMAGE_2D = [uint, int, uint, int, int, int] as const;
const SUB_IMAGE_2D = [uint, int, int, int, int, int, uint] as const;

function body(count: number, call: Call, find: (c: Context, ...data: never[]) => Blocks) {
  return (c: Context, ...args: unknown[]) => call(c, args as number[], find(c, ...(args.slice(count) as never[])));
}

function withData<const Leading extends readonly (typeof int)[]>(leading: Leading, call: Call) {
  const count = leading.length;
  return overloaded(
    (args) => (args.length === count + 2 && !ArrayBuffer.isView(args[count]) ? 1 : 0),
    command([...leading, view, optional(uint64, 0), optional(uint, 0)], body(count, call, inArray)),
    command([...leading, int, int64], body(count, call, inBuffer)),
  );
}

export const compressedMethods = {
  compressedTexImage2D: command([...IMAGE_2D, view], body(IMAGE_2D.length, image2d, inArray)),
  compressedTexSubImage2D: command([...SUB_IMAGE_2D, view], body(SUB_IMAGE_2D.length, subImage2d, inArray)),
};

export const compressedMethods2 = {
  compressedTexImage2D: withData(IMAGE_2D, image2d),
  compressedTexSubImage2D: withData(SUB_IMAGE_2D, subImage2d),
  compressedTexImage3D: withData([uint, int, uint, int, int, int, int], image3d),
  compressedTexSubImage3D: withData([uint, int, int, int, int, int, int, int, uint], subImage3d),
};
