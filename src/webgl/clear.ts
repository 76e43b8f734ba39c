import type { SampleType } from '../formats/index.js';
import type { ClearInfo, Surface } from '../pipe/index.js';
import type { Extent } from './client-pixels.js';
import { GL } from './constants.js';
import type { Context } from './context.js';
import { STENCIL_MAX } from './depth-stencil.js';
import { Dirty } from './dirty.js';
import { checkTimer, requireWritableMask } from './draw-checks.js';
import { command, optional } from './entry.js';
import { invalidEnum, invalidOperation, invalidValue, requireIndex } from './errors.js';
import { clamp01, float, int, type NumberList, numberList, uint, uint64 } from './idl.js';
import { MAX_DRAW_BUFFERS } from './limits.js';

const NO_COLOR = [0, 0, 0, 0];

/** A new depth buffer holds 1, where everything else holds zeros. */
export function clearToFar(c: Context, surface: Surface, { width, height }: Extent): void {
  c.driver.setFramebuffer({ width, height, colorBuffers: [], depthStencil: surface });
  c.pipe.clear({ colorBuffers: 0, color: NO_COLOR, depth: 1, stencil: 0, scissor: null });
  c.dirty |= Dirty.Framebuffer;
}

interface Values {
  /** A bit for each draw buffer, all of which must hold `type`. */
  readonly drawBuffers?: number;
  readonly type?: SampleType;
  readonly color?: ArrayLike<number>;
  readonly depth?: number;
  readonly stencil?: number;
}

function clear(c: Context, { drawBuffers = 0, type, color = NO_COLOR, depth, stencil }: Values): void {
  c.announceDraw();
  const framebuffer = c.drawFramebuffer;
  const { layout } = framebuffer;
  checkTimer(c, layout.views);
  c.resources.touch();
  const colorMasks = layout.colors.map((_, index) => c.blend.targets[index].colorMask);
  let colorBuffers = 0;
  layout.colorImages.forEach((image, index) => {
    if (!image || (drawBuffers & (1 << index)) === 0) return;
    const held = image.format.storage.sampleType;
    if (held !== type) throw invalidOperation(`draw buffer ${index} holds ${held} values, not ${type}`);
    requireWritableMask(image, colorMasks[index]);
    if (colorMasks[index] !== 0) colorBuffers |= 1 << index;
  });
  const stencilMask = c.depthStencil.front.writeMask & STENCIL_MAX;
  const info: ClearInfo = {
    colorBuffers,
    color,
    colorMasks,
    depth: depth !== undefined && layout.depth && c.depthStencil.depthMask ? clamp01(depth) : null,
    stencil: stencil !== undefined && layout.stencil && stencilMask !== 0 ? stencil & STENCIL_MAX : null,
    stencilMask,
    scissor: c.raster.activeScissor,
  };
  if (c.raster.discard || (colorBuffers === 0 && info.depth === null && info.stencil === null)) return;
  for (let view = (layout.views || 1) - 1; view >= 0; view--) {
    c.driver.setFramebuffer(framebuffer.state(view));
    c.pipe.clear(info);
  }
}

export function requireBufferBits(mask: number): void {
  if (mask & ~(GL.COLOR_BUFFER_BIT | GL.DEPTH_BUFFER_BIT | GL.STENCIL_BUFFER_BIT)) {
    throw invalidValue(`the mask 0x${mask.toString(16)} has a bit that names no buffer`);
  }
}

export const clearMethods = {
  clear: command([uint], (c, mask) => {
    requireBufferBits(mask);
    clear(c, {
      drawBuffers: mask & GL.COLOR_BUFFER_BIT ? -1 : 0,
      type: 'float',
      color: Array.from(c.clearColor),
      depth: mask & GL.DEPTH_BUFFER_BIT ? c.clearDepth : undefined,
      stencil: mask & GL.STENCIL_BUFFER_BIT ? c.clearStencil : undefined,
    });
  }),

  clearColor: command([float, float, float, float], (c, r, g, b, a) =>
    c.clearColor.set([r || 0, g || 0, b || 0, a || 0]),
  ),

  clearDepth: command([clamp01], (c, depth) => {
    c.clearDepth = depth;
  }),

  clearStencil: command([int], (c, stencil) => {
    c.clearStencil = stencil;
  }),
};

function take(list: NumberList, offset: number, count: number, convert: (value: number) => number): number[] {
  if (offset + count > list.length) {
    throw invalidValue(`the array holds ${list.length} values, but needs ${count} from offset ${offset}`);
  }
  return Array.from({ length: count }, (_, i) => convert(list[offset + i]));
}

/** `other` is the buffer besides COLOR that takes values of this type. */
function clearBuffer(type: SampleType, convert: (value: number) => number, other?: number) {
  return command([uint, int, numberList, optional(uint64, 0)], (c, buffer, index, list, offset) => {
    if (buffer !== GL.COLOR && buffer !== other) throw invalidEnum(`buffer for ${type} values`, buffer);
    const values = take(list, offset, buffer === GL.COLOR ? 4 : 1, convert);
    requireIndex('the draw buffer', index, buffer === GL.COLOR ? MAX_DRAW_BUFFERS : 1);
    if (buffer === GL.COLOR) clear(c, { drawBuffers: 1 << index, type, color: values });
    else clear(c, buffer === GL.DEPTH ? { depth: values[0] } : { stencil: values[0] });
  });
}

export const clearMethods2 = {
  clearBufferfv: clearBuffer('float', float, GL.DEPTH),
  clearBufferiv: clearBuffer('sint', int, GL.STENCIL),
  clearBufferuiv: clearBuffer('uint', uint),

  clearBufferfi: command([uint, int, float, int], (c, buffer, index, depth, stencil) => {
    if (buffer !== GL.DEPTH_STENCIL) throw invalidEnum('buffer for depth and stencil', buffer);
    requireIndex('the draw buffer', index, 1);
    clear(c, { depth, stencil });
  }),
};
