// The methods that bind framebuffers, attach images to them, and choose their draw and read buffers.

import { enumName, GL } from './constants.js';
import type { Context } from './context.js';
import { Dirty } from './dirty.js';
import { always, command, query } from './entry.js';
import { invalidEnum, invalidOperation, invalidValue, requireIndex, requireNonNegative } from './errors.js';
import { Attachment, Framebuffer, Point, WebGLFramebuffer } from './framebuffer.js';
import { int, nullable, sequence, uint } from './idl.js';
import { LIMITS, MAX_DRAW_BUFFERS } from './limits.js';
import { exists, isDeletable, requireUsable, stateOf } from './objects.js';
import { type Renderbuffer, requireRenderbufferTarget, toRenderbuffer } from './renderbuffer.js';
import { levelLimit, type Texture, toTexture } from './texture.js';
import { imageTarget } from './texture-binding.js';

const toFramebuffer = nullable(stateOf(WebGLFramebuffer));
const toNames = sequence(uint);

export function boundFramebuffer(c: Context, target: number): Framebuffer {
  if (target === GL.FRAMEBUFFER || (target === GL.DRAW_FRAMEBUFFER && c.version === 2)) return c.drawFramebuffer;
  if (target === GL.READ_FRAMEBUFFER && c.version === 2) return c.readFramebuffer;
  throw invalidEnum('framebuffer target', target);
}

/** Whether it is one of the COLOR_ATTACHMENTi that GL has names for, which are more than we have. */
const isColorName = (name: number) => name >= GL.COLOR_ATTACHMENT0 && name <= GL.COLOR_ATTACHMENT15;

/** The attachment points that a name stands for. */
export function pointsOf(c: Context, name: number): number[] {
  if (name === GL.DEPTH_ATTACHMENT) return [Point.Depth];
  if (name === GL.STENCIL_ATTACHMENT) return [Point.Stencil];
  if (name === GL.DEPTH_STENCIL_ATTACHMENT)
    return c.version === 1 ? [Point.DepthStencil] : [Point.Depth, Point.Stencil];
  const index = name - GL.COLOR_ATTACHMENT0;
  const count = c.features.meets(['webgl2', 'WEBGL_draw_buffers']) ? MAX_DRAW_BUFFERS : 1;
  if (index < 0 || index >= count) throw invalidEnum('attachment', name);
  return [index];
}

/** Makes the checks that every attaching method starts with, and returns the function that finishes it. */
function attacher(c: Context, target: number, name: number, object: Texture | Renderbuffer | null) {
  const framebuffer = boundFramebuffer(c, target);
  const points = pointsOf(c, name);
  requireUsable(c.owner, object);
  return (attachment: Attachment | null): void => {
    if (framebuffer.isDefault) throw invalidOperation('no framebuffer is bound');
    if (object && !object.everBound)
      throw invalidOperation(`the ${object.handle.constructor.name} has never been bound`);
    for (const point of points) framebuffer.attach(point, attachment);
  };
}

function bindFramebuffer(c: Context, target: number, object: Framebuffer | null): void {
  requireUsable(c.owner, object);
  boundFramebuffer(c, target);
  const framebuffer = object ?? c.drawingBuffer.framebuffer;
  framebuffer.everBound = true;
  if (target !== GL.DRAW_FRAMEBUFFER) c.readFramebuffer = framebuffer;
  if (target !== GL.READ_FRAMEBUFFER && framebuffer !== c.drawFramebuffer) {
    c.drawFramebuffer = framebuffer;
    c.dirty |= Dirty.Framebuffer;
  }
}

export const framebufferMethods = {
  createFramebuffer: always([], (c) => new Framebuffer(c).handle),
  isFramebuffer: query([toFramebuffer], (c, framebuffer) => exists(c.owner, framebuffer), false),
  bindFramebuffer: command([uint, toFramebuffer], bindFramebuffer),
  checkFramebufferStatus: query(
    [uint],
    (c, target) => boundFramebuffer(c, target).status,
    0 as number,
    GL.FRAMEBUFFER_UNSUPPORTED,
  ),

  deleteFramebuffer: command([toFramebuffer], (c, framebuffer) => {
    if (!isDeletable(c.owner, framebuffer)) return;
    if (c.drawFramebuffer === framebuffer) c.drawFramebuffer = c.drawingBuffer.framebuffer;
    if (c.readFramebuffer === framebuffer) c.readFramebuffer = c.drawingBuffer.framebuffer;
    framebuffer.markDeleted();
    c.dirty |= Dirty.Framebuffer;
  }),

  framebufferRenderbuffer: command(
    [uint, uint, uint, toRenderbuffer],
    (c, target, name, bufferTarget, renderbuffer) => {
      const attach = attacher(c, target, name, renderbuffer);
      requireRenderbufferTarget(bufferTarget);
      attach(renderbuffer && new Attachment(renderbuffer));
    },
  ),

  framebufferTexture2D: command([uint, uint, uint, toTexture, int], (c, target, name, image, texture, level) => {
    const attach = attacher(c, target, name, texture);
    const [kind, face] = imageTarget(image, 2);
    if (texture) {
      const anyLevel = c.features.meets(['webgl2', 'OES_fbo_render_mipmap']);
      requireIndex('the level', level, anyLevel ? levelLimit(kind) : 1);
      if (texture.kind !== kind) throw invalidOperation(`the texture's target is ${enumName(texture.kind.target)}`);
    }
    attach(texture && new Attachment(texture, level, face));
  }),
};

function layerAttachment(texture: Texture, level: number, layer: number, views: number): Attachment {
  const { kind } = texture;
  if (kind.maxDepth === 1 || (views > 0 && texture.is3d)) {
    throw invalidOperation(`the texture's target is ${enumName(kind.target)}`);
  }
  requireIndex('the level', level, levelLimit(kind));
  requireNonNegative('the layer', layer);
  requireIndex('the last layer', layer + (views || 1) - 1, kind.maxDepth);
  return new Attachment(texture, level, 0, layer, views);
}

export const framebufferTextureMultiview = command(
  [uint, uint, toTexture, int, int, int],
  (c, target, name, texture, level, layer, views) => {
    const attach = attacher(c, target, name, texture);
    if (texture && (views < 1 || views > LIMITS.maxViews)) {
      throw invalidValue(`the number of views is ${views}, but must be from 1 to ${LIMITS.maxViews}`);
    }
    attach(texture && layerAttachment(texture, level, layer, views));
  },
);

function drawBuffers(c: Context, names: number[]): void {
  const framebuffer = c.drawFramebuffer;
  if (names.length > MAX_DRAW_BUFFERS)
    throw invalidValue(`got ${names.length} buffers, and the limit is ${MAX_DRAW_BUFFERS}`);
  for (const name of names) {
    if (name !== GL.NONE && name !== GL.BACK && !isColorName(name)) throw invalidEnum('draw buffer', name);
  }
  if (framebuffer.isDefault && names.length !== 1) throw invalidOperation('the drawing buffer takes exactly one name');
  names.forEach((name, index) => {
    const allowed = framebuffer.isDefault ? GL.BACK : GL.COLOR_ATTACHMENT0 + index;
    if (name !== GL.NONE && name !== allowed)
      throw invalidOperation(`buffer ${index} must be NONE or ${enumName(allowed)}`);
  });
  framebuffer.drawBuffers = names;
  framebuffer.changed();
}

/** Contents may be kept after an invalidation, so this only checks. */
function invalidate(c: Context, target: number, names: number[], _x = 0, _y = 0, width = 0, height = 0): void {
  const { isDefault } = boundFramebuffer(c, target);
  requireNonNegative('the width', width);
  requireNonNegative('the height', height);
  for (const name of names) {
    if (isDefault) {
      if (name !== GL.COLOR && name !== GL.DEPTH && name !== GL.STENCIL) throw invalidEnum('buffer', name);
    } else if (isColorName(name)) {
      requireColorAttachment(name);
    } else {
      pointsOf(c, name);
    }
  }
}

function requireColorAttachment(name: number): void {
  if (name >= GL.COLOR_ATTACHMENT0 + MAX_DRAW_BUFFERS) {
    throw invalidOperation(`there are only ${MAX_DRAW_BUFFERS} colour attachments`);
  }
}

export const framebufferMethods2 = {
  drawBuffers: command([toNames], drawBuffers),
  invalidateFramebuffer: command([uint, toNames], invalidate),
  invalidateSubFramebuffer: command([uint, toNames, int, int, int, int], invalidate),

  framebufferTextureLayer: command([uint, uint, toTexture, int, int], (c, target, name, texture, level, layer) =>
    attacher(c, target, name, texture)(texture && layerAttachment(texture, level, layer, 0)),
  ),

  readBuffer: command([uint], (c, name) => {
    const framebuffer = c.readFramebuffer;
    if (name !== GL.NONE && name !== GL.BACK && !isColorName(name)) throw invalidEnum('read buffer', name);
    if (name !== GL.NONE && framebuffer.isDefault !== (name === GL.BACK)) {
      throw invalidOperation(`the read framebuffer has no ${enumName(name)}`);
    }
    requireColorAttachment(name);
    framebuffer.readBuffer = name;
  }),
};
