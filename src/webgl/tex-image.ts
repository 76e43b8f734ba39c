// texImage2D, texSubImage2D and their 3D kin, in all their overloads.

import type { Extent } from './client-pixels.js';
import { enumName, GL } from './constants.js';
import type { Context } from './context.js';
import { command, optional, overloaded } from './entry.js';
import { invalidOperation, invalidValue } from './errors.js';
import { int, int64, nullable, uint, uint64, view } from './idl.js';
import { imageSource, readImageSource, type TexImageSource } from './image-source.js';
import { isDepthStencil } from './internal-formats.js';
import {
  findUploadFormat,
  ImageAddress,
  isKnownInternalFormat,
  mismatch,
  type Region,
  requireInside,
  requireValidRegion,
} from './texture-formats.js';
import { fromArray, fromBuffer, fromImage, requirePixels, type Unpacker } from './unpack.js';

interface Pixels {
  readonly format: number;
  readonly type: number;
  readonly unpack: Unpacker;
}

const NO_DEPTH_UPLOADS = 'in WebGL 1, a depth texture can only be filled by rendering to it';

function texImage(c: Context, at: ImageAddress, internal: number, size: Extent, border: number, pixels: Pixels): void {
  const { format, type, unpack } = pixels;
  const found = findUploadFormat(c, internal, format, type);
  if (!found && !isKnownInternalFormat(c, internal))
    throw invalidValue(`${enumName(internal)} is not an internal format`);
  if (!found) throw mismatch(c, internal, format, type);
  const created = at.createImage(found, internal, size, border);
  const data = unpack(c, { format, type, size, is3d: at.dimensions === 3 });
  if (data && c.version === 1 && isDepthStencil(found)) throw invalidOperation(NO_DEPTH_UPLOADS);
  const image = at.texture.define(created, data !== null);
  if (data) at.texture.write(image, { x: 0, y: 0, z: 0, ...size }, data);
}

function texSubImage(c: Context, at: ImageAddress, region: Region, { format, type, unpack }: Pixels): void {
  requireValidRegion(region);
  const image = at.texture.image(at.level, at.face);
  const found = image && findUploadFormat(c, image.requested, format, type);
  if (!image || !found || (c.version === 1 && found !== image.format)) {
    const error = mismatch(c, image?.requested ?? format, format, type);
    if (error.code === GL.INVALID_OPERATION) at.requireImage();
    throw error;
  }
  requireInside(image, region);
  if (c.version === 1 && isDepthStencil(found)) throw invalidOperation(NO_DEPTH_UPLOADS);
  const data = unpack(c, { format, type, size: region, is3d: at.dimensions === 3 });
  if (data) at.texture.write(image, region, data);
}

/** The converters of the arguments that come before the data. */
const IMAGE_2D = [uint, int, int, int, int, int, uint, uint] as const;
const IMAGE_3D = [uint, int, int, int, int, int, int, uint, uint] as const;
const SUB_IMAGE_2D = [uint, int, int, int, int, int, uint, uint] as const;
const SUB_IMAGE_3D = [uint, int, int, int, int, int, int, int, uint, uint] as const;

/** Each of the four calls, given its leading arguments. */
type Call = (c: Context, leading: number[], unpack: Unpacker) => void;

const image2d: Call = (c, [target, level, internal, width, height, border, format, type], unpack) =>
  texImage(c, new ImageAddress(c, target, 2, level), internal, { width, height, depth: 1 }, border, {
    format,
    type,
    unpack,
  });

const image3d: Call = (c, [target, level, internal, width, height, depth, border, format, type], unpack) =>
  texImage(c, new ImageAddress(c, target, 3, level), internal, { width, height, depth }, border, {
    format,
    type,
    unpack,
  });

const subImage2d: Call = (c, [target, level, x, y, width, height, format, type], unpack) =>
  texSubImage(
    c,
    new ImageAddress(c, target, 2, level),
    { x, y, z: 0, width, height, depth: 1 },
    { format, type, unpack },
  );

const subImage3d: Call = (c, [target, level, x, y, z, width, height, depth, format, type], unpack) =>
  texSubImage(c, new ImageAddress(c, target, 3, level), { x, y, z, width, height, depth }, { format, type, unpack });

/** The overloads that share their leading arguments and differ in where the data is. */
function withData<const Leading extends readonly (typeof int)[]>(leading: Leading, call: Call, takesNull: boolean) {
  const count = leading.length;
  const run =
    (unpacker: (data: never, offset: number) => Unpacker) =>
    (c: Context, ...args: unknown[]) =>
      call(c, args as number[], unpacker(args[count] as never, args[count + 1] as number));
  const ofArray = run(takesNull ? fromArray : requirePixels);
  return {
    array: command([...leading, nullable(view)], ofArray),
    arrayWithOffset: command([...leading, view, optional(uint64, 0)], ofArray),
    buffer: command([...leading, int64], run(fromBuffer)),
    image: command(
      [...leading, imageSource],
      run((source: TexImageSource) => fromImage(readImageSource(source))),
    ),
    /** The position of the overload, in the order above, that fits the arguments. */
    choose(args: readonly unknown[]): number {
      const data = args[count];
      if (args.length > count + 1) return 1;
      if (data == null || ArrayBuffer.isView(data)) return 0;
      return typeof data === 'object' ? 3 : 2;
    },
  };
}

const IMAGE_2D_CALLS = withData(IMAGE_2D, image2d, true);
const SUB_IMAGE_2D_CALLS = withData(SUB_IMAGE_2D, subImage2d, false);

const wholeImage = command(
  [uint, int, int, uint, uint, imageSource],
  (c, target, level, internal, format, type, source) => {
    const pixels = readImageSource(source);
    const { width, height } = pixels;
    image2d(c, [target, level, internal, width, height, 0, format, type], fromImage(pixels));
  },
);

const wholeSubImage = command(
  [uint, int, int, int, uint, uint, imageSource],
  (c, target, level, x, y, format, type, source) => {
    const pixels = readImageSource(source);
    const { width, height } = pixels;
    subImage2d(c, [target, level, x, y, width, height, format, type], fromImage(pixels));
  },
);

export const texImageMethods = {
  texImage2D: overloaded((args) => (args.length === 6 ? 1 : 0), IMAGE_2D_CALLS.array, wholeImage),
  texSubImage2D: overloaded((args) => (args.length === 7 ? 1 : 0), SUB_IMAGE_2D_CALLS.array, wholeSubImage),
};

function webgl2Overloads<
  Calls extends Record<'array' | 'arrayWithOffset' | 'buffer' | 'image', (...args: never[]) => void>,
>(
  calls: Calls & { choose(args: readonly unknown[]): number },
): Calls['array'] & Calls['arrayWithOffset'] & Calls['buffer'] & Calls['image'] {
  return overloaded(calls.choose, calls.array, calls.arrayWithOffset, calls.buffer, calls.image);
}

export const texImageMethods2 = {
  texImage2D: overloaded((args) => (args.length === 6 ? 1 : 0), webgl2Overloads(IMAGE_2D_CALLS), wholeImage),
  texSubImage2D: overloaded((args) => (args.length === 7 ? 1 : 0), webgl2Overloads(SUB_IMAGE_2D_CALLS), wholeSubImage),
  texImage3D: webgl2Overloads(withData(IMAGE_3D, image3d, true)),
  texSubImage3D: webgl2Overloads(withData(SUB_IMAGE_3D, subImage3d, false)),
};
