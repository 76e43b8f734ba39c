// The state between the vertex shader and the fragment shader: clipping, viewport, culling, scissor and coverage.

import type { RasterizerState, Scissor, Viewport } from '../pipe/index.js';
import { GL } from './constants.js';
import type { Context } from './context.js';
import { Dirty } from './dirty.js';
import { command } from './entry.js';
import { EnumTable } from './enum-table.js';
import { invalidEnum, invalidOperation, invalidValue, requireNonNegative } from './errors.js';
import { boolean, clamp01, float, int, uint } from './idl.js';
import { LIMITS } from './limits.js';

const CULL_MODES = new EnumTable('face', { front: GL.FRONT, back: GL.BACK, front_and_back: GL.FRONT_AND_BACK });

const clampToSurface = (value: number) => Math.min(Math.max(value, 0), LIMITS.maxRenderbufferSize);

export class RasterSettings {
  readonly viewport = new Int32Array(4);
  readonly depthRange = Float32Array.of(0, 1);
  readonly scissorBox = new Int32Array(4);
  scissorTest = false;
  culling = false;
  cullMode = CULL_MODES.get(GL.BACK);
  frontFace: number = GL.CCW;
  discard = false;
  lineWidth = 1;
  polygonMode: number = GL.FILL;
  offsetFill = false;
  offsetLine = false;
  offsetFactor = 0;
  offsetUnits = 0;
  offsetClamp = 0;
  depthClamp = false;
  clipOrigin: number = GL.LOWER_LEFT;
  clipDepthMode: number = GL.NEGATIVE_ONE_TO_ONE;
  provokingVertex: number = GL.LAST_VERTEX_CONVENTION;
  /** A bit for each CLIP_DISTANCEi that is enabled. */
  clipDistances = 0;
  sampleCoverage = false;
  coverageValue = 1;
  coverageInvert = false;

  /** Pipe sees our pictures upside down, unless an upper-left origin mirrors them again. */
  private get frontCcw(): boolean {
    return (this.frontFace === GL.CCW) !== (this.clipOrigin === GL.LOWER_LEFT);
  }

  private get offsets(): boolean {
    return this.polygonMode === GL.LINE ? this.offsetLine : this.offsetFill;
  }

  /** `clipPlanes` has a bit for each distance that is both enabled and written. */
  key(clipPlanes: number): number | string {
    const flags =
      (this.culling ? this.cullMode.index + 1 : 0) |
      (+this.frontCcw << 2) |
      (+this.scissorTest << 3) |
      (+this.discard << 4) |
      (+this.depthClamp << 5) |
      (+(this.clipDepthMode === GL.ZERO_TO_ONE) << 6) |
      (+(this.provokingVertex === GL.FIRST_VERTEX_CONVENTION) << 7) |
      (+(this.polygonMode === GL.LINE) << 8) |
      (clipPlanes << 9);
    return this.offsets ? `${flags} ${this.offsetFactor} ${this.offsetUnits} ${this.offsetClamp}` : flags;
  }

  toPipe(clipPlanes: number): RasterizerState {
    const { offsets } = this;
    const fill = this.polygonMode === GL.LINE ? 'line' : 'fill';
    return {
      frontCcw: this.frontCcw,
      cullFace: this.culling ? this.cullMode.name : 'none',
      scissor: this.scissorTest,
      rasterizerDiscard: this.discard,
      flatshadeFirst: this.provokingVertex === GL.FIRST_VERTEX_CONVENTION,
      fillFront: fill,
      fillBack: fill,
      offsetTri: offsets,
      offsetLine: offsets,
      offsetUnits: offsets ? this.offsetUnits : 0,
      offsetScale: offsets ? this.offsetFactor : 0,
      offsetClamp: offsets ? this.offsetClamp : 0,
      depthClip: !this.depthClamp,
      clipHalfZ: this.clipDepthMode === GL.ZERO_TO_ONE,
      clipPlaneEnable: clipPlanes,
    };
  }

  toViewport(): Viewport {
    const { viewport, depthRange } = this;
    const halfWidth = viewport[2] / 2;
    const halfHeight = viewport[3] / 2;
    const halfZ = this.clipDepthMode === GL.ZERO_TO_ONE;
    const depthScale = (depthRange[1] - depthRange[0]) / (halfZ ? 1 : 2);
    return {
      scale: [halfWidth, this.clipOrigin === GL.UPPER_LEFT ? -halfHeight : halfHeight, depthScale],
      translate: [viewport[0] + halfWidth, viewport[1] + halfHeight, depthRange[0] + (halfZ ? 0 : depthScale)],
    };
  }

  toScissor(): Scissor {
    const box = this.scissorBox;
    return {
      minX: clampToSurface(box[0]),
      minY: clampToSurface(box[1]),
      maxX: clampToSurface(box[0] + box[2]),
      maxY: clampToSurface(box[1] + box[3]),
    };
  }

  /** For clears and blits. */
  get activeScissor(): Scissor | null {
    return this.scissorTest ? this.toScissor() : null;
  }

  get sampleMask(): number {
    const all = (1 << LIMITS.maxSamples) - 1;
    if (!this.sampleCoverage) return all;
    const covered = (1 << Math.round(this.coverageValue * LIMITS.maxSamples)) - 1;
    return this.coverageInvert ? all & ~covered : covered;
  }
}

function setRectangle(rectangle: Int32Array, x: number, y: number, width: number, height: number): void {
  requireNonNegative('the width', width);
  requireNonNegative('the height', height);
  rectangle[0] = x;
  rectangle[1] = y;
  rectangle[2] = width;
  rectangle[3] = height;
}

function setPolygonOffset(c: Context, factor: number, units: number, clamp = 0): void {
  c.raster.offsetFactor = factor;
  c.raster.offsetUnits = units;
  c.raster.offsetClamp = clamp;
  c.dirty |= Dirty.Rasterizer;
}

function oneOf(what: string, value: number, first: number, second: number): number {
  if (value !== first && value !== second) throw invalidEnum(what, value);
  return value;
}

export const rasterizerMethods = {
  viewport: command([int, int, int, int], (c, x, y, width, height) => {
    const limit = LIMITS.maxRenderbufferSize;
    setRectangle(c.raster.viewport, x, y, Math.min(width, limit), Math.min(height, limit));
    c.dirty |= Dirty.Viewport;
  }),

  scissor: command([int, int, int, int], (c, x, y, width, height) => {
    setRectangle(c.raster.scissorBox, x, y, width, height);
    c.dirty |= Dirty.Scissor;
  }),

  depthRange: command([float, float], (c, near, far) => {
    if (near > far) throw invalidOperation(`the near value ${near} is greater than the far value ${far}`);
    c.raster.depthRange[0] = clamp01(near);
    c.raster.depthRange[1] = clamp01(far);
    c.dirty |= Dirty.Viewport;
  }),

  cullFace: command([uint], (c, mode) => {
    c.raster.cullMode = CULL_MODES.get(mode);
    c.dirty |= Dirty.Rasterizer;
  }),

  frontFace: command([uint], (c, mode) => {
    c.raster.frontFace = oneOf('winding', mode, GL.CW, GL.CCW);
    c.dirty |= Dirty.Rasterizer;
  }),

  lineWidth: command([float], (c, width) => {
    if (!(width > 0)) throw invalidValue(`the width is ${width}, but must be positive`);
    c.raster.lineWidth = width;
  }),

  polygonOffset: command([float, float], setPolygonOffset),

  sampleCoverage: command([clamp01, boolean], (c, value, invert) => {
    c.raster.coverageValue = value;
    c.raster.coverageInvert = invert;
    c.dirty |= Dirty.SampleMask;
  }),
};

export const polygonOffsetClamp = command([float, float, float], setPolygonOffset);

export const clipControl = command([uint, uint], (c, origin, depthMode) => {
  oneOf('clip origin', origin, GL.LOWER_LEFT, GL.UPPER_LEFT);
  c.raster.clipDepthMode = oneOf('depth mode', depthMode, GL.NEGATIVE_ONE_TO_ONE, GL.ZERO_TO_ONE);
  c.raster.clipOrigin = origin;
  c.dirty |= Dirty.Rasterizer | Dirty.Viewport;
});

export const provokingVertex = command([uint], (c, mode) => {
  c.raster.provokingVertex = oneOf('convention', mode, GL.FIRST_VERTEX_CONVENTION, GL.LAST_VERTEX_CONVENTION);
  c.dirty |= Dirty.Rasterizer;
});

export const polygonMode = command([uint, uint], (c, face, mode) => {
  if (face !== GL.FRONT_AND_BACK) throw invalidEnum('face', face);
  c.raster.polygonMode = oneOf('polygon mode', mode, GL.FILL, GL.LINE);
  c.dirty |= Dirty.Rasterizer;
});
