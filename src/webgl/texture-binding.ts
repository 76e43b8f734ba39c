// Texture units, targets and parameters.

import { enumName, GL } from './constants.js';
import type { Context } from './context.js';
import { Dirty } from './dirty.js';
import { always, command, query } from './entry.js';
import { invalidEnum, invalidOperation, requireNonNegative } from './errors.js';
import { detachFromBound } from './framebuffer.js';
import { float, int, uint } from './idl.js';
import { MAX_TEXTURE_UNITS } from './limits.js';
import { exists, isDeletable, requireUsable, unbindEverywhere } from './objects.js';
import { TEXTURE_KIND_COUNT, TEXTURE_KINDS, Texture, type TextureKind, toTexture } from './texture.js';

export function kindOfTarget(c: Context, target: number): TextureKind {
  if (target === GL.TEXTURE_2D) return TEXTURE_KINDS['2d'];
  if (target === GL.TEXTURE_CUBE_MAP) return TEXTURE_KINDS.cube;
  if (target === GL.TEXTURE_3D && c.version === 2) return TEXTURE_KINDS['3d'];
  if (target === GL.TEXTURE_2D_ARRAY && c.version === 2) return TEXTURE_KINDS['2d_array'];
  throw invalidEnum('texture target', target);
}

/** For the calls that name one image: a 2D texture or a face of a cube, or else a 3D or array texture. */
export function imageTarget(target: number, dimensions: 2 | 3): [kind: TextureKind, face: number] {
  const face = target - GL.TEXTURE_CUBE_MAP_POSITIVE_X;
  if (dimensions === 2 && target === GL.TEXTURE_2D) return [TEXTURE_KINDS['2d'], 0];
  if (dimensions === 2 && face >= 0 && face < 6) return [TEXTURE_KINDS.cube, face];
  if (dimensions === 3 && target === GL.TEXTURE_3D) return [TEXTURE_KINDS['3d'], 0];
  if (dimensions === 3 && target === GL.TEXTURE_2D_ARRAY) return [TEXTURE_KINDS['2d_array'], 0];
  throw invalidEnum(`${dimensions}D image target`, target);
}

export function textureAt(c: Context, unit: number, kind: TextureKind): Texture | null {
  return c.textures[unit * TEXTURE_KIND_COUNT + kind.index];
}

export function boundTexture(c: Context, kind: TextureKind): Texture {
  const texture = textureAt(c, c.activeUnit, kind);
  if (texture === null) throw invalidOperation(`no texture is bound to ${enumName(kind.target)}`);
  return texture;
}

function bindTexture(c: Context, target: number, texture: Texture | null): void {
  requireUsable(c.owner, texture);
  const kind = kindOfTarget(c, target);
  if (texture !== null && !texture.everBound) {
    texture.everBound = true;
    texture.kind = kind;
  } else if (texture !== null && texture.kind !== kind) {
    throw invalidOperation(`the texture was first bound to ${enumName(texture.kind.target)}, and keeps that target`);
  }
  const slot = c.activeUnit * TEXTURE_KIND_COUNT + kind.index;
  if (c.textures[slot] !== texture) c.dirty |= Dirty.Textures;
  c.textures[slot] = texture;
}

const isDepthStencilMode = (c: Context, pname: number) =>
  pname === GL.DEPTH_STENCIL_TEXTURE_MODE && c.features.has('WEBGL_stencil_texturing');

function setParameter(c: Context, target: number, pname: number, value: number): void {
  const texture = boundTexture(c, kindOfTarget(c, target));
  const whole = Math.min(Math.round(value), 2 ** 31 - 1) || 0;
  if (c.version === 2 && (pname === GL.TEXTURE_BASE_LEVEL || pname === GL.TEXTURE_MAX_LEVEL)) {
    requireNonNegative('the level', whole);
    texture[pname === GL.TEXTURE_BASE_LEVEL ? 'baseLevel' : 'maxLevel'] = whole;
    texture.changed();
  } else if (isDepthStencilMode(c, pname)) {
    if (whole !== GL.DEPTH_COMPONENT && whole !== GL.STENCIL_INDEX) throw invalidEnum('depth-stencil mode', whole);
    texture.depthStencilMode = whole;
    texture.changed();
  } else {
    texture.sampling.set(c, pname, value);
  }
}

function getParameter(c: Context, target: number, pname: number): number | boolean {
  const texture = boundTexture(c, kindOfTarget(c, target));
  if (c.version === 2) {
    if (pname === GL.TEXTURE_BASE_LEVEL) return texture.baseLevel;
    if (pname === GL.TEXTURE_MAX_LEVEL) return texture.maxLevel;
    if (pname === GL.TEXTURE_IMMUTABLE_FORMAT) return texture.immutableLevels > 0;
    if (pname === GL.TEXTURE_IMMUTABLE_LEVELS) return texture.immutableLevels;
  }
  return isDepthStencilMode(c, pname) ? texture.depthStencilMode : texture.sampling.get(c, pname);
}

export const textureMethods = {
  createTexture: always([], (c) => new Texture(c).handle),
  isTexture: query([toTexture], (c, texture) => exists(c.owner, texture), false),
  bindTexture: command([uint, toTexture], bindTexture),
  texParameteri: command([uint, uint, int], setParameter),
  texParameterf: command([uint, uint, float], setParameter),
  getTexParameter: query([uint, uint], getParameter),

  deleteTexture: command([toTexture], (c, texture) => {
    if (!isDeletable(c.owner, texture)) return;
    unbindEverywhere(c.textures, texture);
    detachFromBound(c, texture);
    texture.markDeleted();
    c.dirty |= Dirty.Textures;
  }),

  activeTexture: command([uint], (c, name) => {
    const unit = name - GL.TEXTURE0;
    if (unit < 0 || unit >= MAX_TEXTURE_UNITS) throw invalidEnum('texture unit', name);
    c.activeUnit = unit;
  }),
};
