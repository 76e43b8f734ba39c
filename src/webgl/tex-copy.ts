// Copies from the read framebuffer to a texture.

import { type Format, linearFormat } from '../formats/index.js';
import { enumName, GL } from './constants.js';
import type { Context } from './context.js';
import { command } from './entry.js';
import { invalidEnum, invalidOperation } from './errors.js';
import type { Attachment } from './framebuffer.js';
import { int, uint } from './idl.js';
import type { Image } from './image.js';
import {
  componentType,
  type InternalFormat,
  isDepthStencil,
  sizedTextureFormat,
  UNSIZED_FORMATS,
} from './internal-formats.js';
import { readableArea } from './read-pixels.js';
import {
  ImageAddress,
  isKnownInternalFormat,
  type Region,
  requireInside,
  requireValidRegion,
} from './texture-formats.js';

const hasSameSizes = (to: Format, from: Format) =>
  to.sources.every((channel, i) => !channel || channel.bits === from.sources[i]?.bits);

/** Luminance is taken from red. */
function hasChannelsFor(to: Format, from: Format): boolean {
  return to.channels.every(({ component }) => component < 0 || from.sources[component] !== undefined);
}

/** OpenGL ES 3.0, section 3.8.5. */
function requireConvertible(c: Context, to: InternalFormat, from: InternalFormat): void {
  const suits =
    !isDepthStencil(to) &&
    !to.storage.compressed &&
    to.id !== GL.RGB9_E5 &&
    hasChannelsFor(to.storage, from.storage) &&
    componentType(to) === componentType(from) &&
    (c.version === 1 || to.storage.srgb === from.storage.srgb);
  if (!suits) throw invalidOperation(`a read buffer of ${enumName(from.id)} cannot be copied to ${enumName(to.id)}`);
}

function chooseFormat(c: Context, internal: number, from: InternalFormat): InternalFormat {
  const exact = sizedTextureFormat(c.features, internal);
  const rows = UNSIZED_FORMATS.filter((row) => row.base === internal && c.features.meets(row.need));
  const sameType = rows.filter(({ format }) => componentType(format) === componentType(from));
  const sameSizes = sameType.find(({ format }) => hasSameSizes(format.storage, from.storage));
  const isFloat = componentType(from) === GL.FLOAT;
  const format = exact ?? ((c.version === 2 || isFloat ? sameSizes : undefined) ?? rows[0]).format;
  requireConvertible(c, format, from);
  if (exact ? !hasSameSizes(exact.storage, from.storage) : from.id === GL.RGB10_A2) {
    throw invalidOperation(
      `the channels of ${enumName(internal)} and of the read buffer's ${enumName(from.id)} differ in size`,
    );
  }
  return format;
}

function requireNoLoop(source: Attachment, at: ImageAddress, layer: number): void {
  if (source.object === at.texture && source.level === at.level && source.face === at.face && source.layer === layer) {
    throw invalidOperation('feedback loop: the image is both read and written');
  }
}

/** What lies outside the read buffer is left alone. */
function copy(
  c: Context,
  source: Attachment,
  x: number,
  y: number,
  at: ImageAddress,
  image: Image,
  region: Region,
): void {
  const area = readableArea(c, source, x, y, region.width, region.height);
  if (!area) return;
  const to = at.texture.surface(image, region.z);
  const box = { ...area.box, x: region.x + area.box.x - x, y: region.y + area.box.y - y, z: to.layer };
  c.pipe.blit({
    src: { ...area, format: linearFormat(area.resource.format) },
    dst: { resource: to.resource, level: to.level, format: linearFormat(to.format), box },
    color: true,
    depth: false,
    stencil: false,
    filter: 'nearest',
    scissor: null,
  });
}

function copySubImage(c: Context, at: ImageAddress, region: Region, x: number, y: number): void {
  requireValidRegion(region);
  const image = at.requireImage();
  requireInside(image, region);
  const source = c.readFramebuffer.requireReadable();
  requireConvertible(c, image.format, (source.image as Image).format);
  requireNoLoop(source, at, region.z);
  copy(c, source, x, y, at, image, region);
}

export const copyMethods = {
  copyTexImage2D: command(
    [uint, int, uint, int, int, int, int, int],
    (c, target, level, internal, x, y, width, height, border) => {
      const at = new ImageAddress(c, target, 2, level);
      if (!isKnownInternalFormat(c, internal)) throw invalidEnum('internal format', internal);
      const region = { x: 0, y: 0, z: 0, width, height, depth: 1 };
      at.requireSize(region, border);
      const source = c.readFramebuffer.requireReadable();
      const image = at.createImage(chooseFormat(c, internal, (source.image as Image).format), internal, region, border);
      requireNoLoop(source, at, 0);
      const from = source.image as Image;
      const isCovered = x >= 0 && y >= 0 && x + width <= from.width && y + height <= from.height;
      copy(c, source, x, y, at, at.texture.define(image, isCovered), region);
    },
  ),

  copyTexSubImage2D: command(
    [uint, int, int, int, int, int, int, int],
    (c, target, level, toX, toY, x, y, width, height) =>
      copySubImage(c, new ImageAddress(c, target, 2, level), { x: toX, y: toY, z: 0, width, height, depth: 1 }, x, y),
  ),
};

export const copyMethods2 = {
  copyTexSubImage3D: command(
    [uint, int, int, int, int, int, int, int, int],
    (c, target, level, toX, toY, z, x, y, width, height) =>
      copySubImage(c, new ImageAddress(c, target, 3, level), { x: toX, y: toY, z, width, height, depth: 1 }, x, y),
  ),
};
