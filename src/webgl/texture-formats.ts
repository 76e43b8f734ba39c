// Which combinations of `internalformat`, `format` and `type` a context accepts, and which sizes.

import type { Extent } from './client-pixels.js';
import { enumName, GL } from './constants.js';
import type { Context } from './context.js';
import {
  type GLError,
  invalidEnum,
  invalidOperation,
  invalidValue,
  requireIndex,
  requireNonNegative,
} from './errors.js';
import { Image } from './image.js';
import {
  allSizedFormats,
  type InternalFormat,
  isDepthStencil,
  sizedTextureFormat,
  UNSIZED_FORMATS,
} from './internal-formats.js';
import { requireAllocatable } from './resources.js';
import { isPowerOfTwo, levelLimit, type Texture, type TextureKind } from './texture.js';
import { boundTexture, imageTarget } from './texture-binding.js';

const unsizedRows = ({ features }: Context) => UNSIZED_FORMATS.filter((row) => features.meets(row.need));

export function isKnownFormat(c: Context, format: number): boolean {
  return [...unsizedRows(c), ...allSizedFormats(c.features)].some((row) => row.base === format);
}

export function isKnownType(c: Context, type: number): boolean {
  return (
    unsizedRows(c).some((row) => row.type === type) ||
    allSizedFormats(c.features).some((row) => row.types.includes(type))
  );
}

export function findUploadFormat(
  c: Context,
  internal: number,
  format: number,
  type: number,
): InternalFormat | undefined {
  const found = sizedTextureFormat(c.features, internal);
  if (found) return found.base === format && found.types.includes(type) ? found : undefined;
  if (internal !== format) return undefined;
  return UNSIZED_FORMATS.find((row) => row.base === format && row.type === type && c.features.meets(row.need))?.format;
}

export function isKnownInternalFormat(c: Context, internal: number): boolean {
  return sizedTextureFormat(c.features, internal) !== undefined || unsizedRows(c).some((row) => row.base === internal);
}

/** Why `findUploadFormat` found nothing. */
export function mismatch(c: Context, internal: number, format: number, type: number): GLError {
  if (!isKnownFormat(c, format)) return invalidEnum('pixel format', format);
  if (!isKnownType(c, type)) return invalidEnum('pixel type', type);
  return invalidOperation(`${enumName(format)} and ${enumName(type)} do not suit an image of ${enumName(internal)}`);
}

/** The image that a call names by its target and level. */
export class ImageAddress {
  readonly texture: Texture;
  readonly kind: TextureKind;
  readonly face: number;

  constructor(
    private readonly c: Context,
    target: number,
    readonly dimensions: 2 | 3,
    readonly level: number,
  ) {
    [this.kind, this.face] = imageTarget(target, dimensions);
    this.texture = boundTexture(c, this.kind);
    requireIndex('the level', level, levelLimit(this.kind));
  }

  requireSize(size: Extent, border: number): void {
    const { c, kind, level } = this;
    requireTextureSize(kind, level, size);
    if (border !== 0) throw invalidValue('the border must be 0');
    if (c.version === 1 && level > 0 && !(isPowerOfTwo(size.width) && isPowerOfTwo(size.height))) {
      throw invalidValue('in WebGL 1, the sides of a level above 0 must be powers of two');
    }
  }

  /** Checks a new image for this place, and makes it. The texture does not have it yet. */
  createImage(format: InternalFormat, requested: number, size: Extent, border: number): Image {
    const { c, kind, level } = this;
    this.requireSize(size, border);
    if (c.version === 1 && isDepthStencil(format) && (kind.name !== '2d' || level > 0)) {
      throw invalidOperation('in WebGL 1, a depth image must be level 0 of a 2D texture');
    }
    requireSuitsKind(kind, format);
    if (this.texture.immutableLevels > 0) throw invalidOperation('the texture is immutable, as texStorage made it');
    requireAllocatable({ ...size, format: format.storage.name, samples: 1 });
    return new Image(format, requested, size, level, this.face);
  }

  requireImage(): Image {
    const image = this.texture.image(this.level, this.face);
    if (!image) throw invalidOperation(`level ${this.level} of the texture has not been defined`);
    return image;
  }
}

export function requireTextureSize(kind: TextureKind, level: number, { width, height, depth }: Extent): void {
  requireIndex('the width', width, (kind.maxSize >> level) + 1);
  requireIndex('the height', height, (kind.maxSize >> level) + 1);
  requireIndex('the depth', depth, (kind.name === '3d' ? kind.maxDepth >> level : kind.maxDepth) + 1);
  if (kind.name === 'cube' && width !== height)
    throw invalidValue(`a cube's face must be square, not ${width}x${height}`);
}

export function requireSuitsKind(kind: TextureKind, format: InternalFormat): void {
  const { compressed, name } = format.storage;
  const suits =
    kind.name === '3d'
      ? !isDepthStencil(format) && (!compressed || name.startsWith('bptc'))
      : kind.name !== '2d_array' || format.id !== GL.COMPRESSED_RGB_ETC1;
  if (!suits) throw invalidOperation(`${enumName(kind.target)} cannot hold ${enumName(format.id)}`);
}

export interface Region extends Extent {
  readonly x: number;
  readonly y: number;
  readonly z: number;
}

export function requireValidRegion(region: Region): void {
  for (const [name, value] of Object.entries(region)) requireNonNegative(name, value);
}

export function requireInside(image: Image, { x, y, z, width, height, depth }: Region): void {
  if (x + width > image.width || y + height > image.height || z + depth > image.depth) {
    const size = `${image.width}x${image.height}x${image.depth}`;
    throw invalidValue(`${width}x${height}x${depth} pixels at ${x}, ${y}, ${z} do not fit in an image of ${size}`);
  }
}
