// What enable and disable switch.

import { setBlending } from './blend.js';
import { GL } from './constants.js';
import type { Context } from './context.js';
import { Dirty } from './dirty.js';
import { command, query } from './entry.js';
import { invalidEnum } from './errors.js';
import type { Need } from './extensions/table.js';
import { uint } from './idl.js';
import { LIMITS } from './limits.js';

interface Capability {
  readonly need: Need;
  get(c: Context): boolean;
  set(c: Context, enabled: boolean): void;
}

type Part = 'blend' | 'depthStencil' | 'raster';
type Flag<T> = { [Key in keyof T]: T[Key] extends boolean ? Key : never }[keyof T];

function flag<P extends Part>(part: P, name: Flag<Context[P]>, dirty: number, need: Need = true): Capability {
  return {
    need,
    get: (c) => c[part][name] as boolean,
    set(c, enabled) {
      (c[part][name] as boolean) = enabled;
      c.dirty |= dirty;
    },
  };
}

function clipDistance(index: number): Capability {
  return {
    need: ['WEBGL_clip_cull_distance'],
    get: (c) => (c.raster.clipDistances & (1 << index)) !== 0,
    set(c, enabled) {
      c.raster.clipDistances = (c.raster.clipDistances & ~(1 << index)) | (+enabled << index);
      c.dirty |= Dirty.Rasterizer;
    },
  };
}

const CAPABILITIES = new Map<number, Capability>([
  [GL.BLEND, { need: true, get: (c) => c.blend.targets[0].enabled, set: setBlending }],
  [GL.DITHER, flag('blend', 'dither', 0)],
  [GL.SAMPLE_ALPHA_TO_COVERAGE, flag('blend', 'alphaToCoverage', Dirty.Blend)],
  [GL.DEPTH_TEST, flag('depthStencil', 'depthTest', Dirty.DepthStencil)],
  [GL.STENCIL_TEST, flag('depthStencil', 'stencilTest', Dirty.DepthStencil)],
  [GL.CULL_FACE, flag('raster', 'culling', Dirty.Rasterizer)],
  [GL.SCISSOR_TEST, flag('raster', 'scissorTest', Dirty.Rasterizer)],
  [GL.POLYGON_OFFSET_FILL, flag('raster', 'offsetFill', Dirty.Rasterizer)],
  [GL.SAMPLE_COVERAGE, flag('raster', 'sampleCoverage', Dirty.SampleMask)],
  [GL.RASTERIZER_DISCARD, flag('raster', 'discard', Dirty.Rasterizer | Dirty.Blend, ['webgl2'])],
  [GL.POLYGON_OFFSET_LINE, flag('raster', 'offsetLine', Dirty.Rasterizer, ['WEBGL_polygon_mode'])],
  [GL.DEPTH_CLAMP, flag('raster', 'depthClamp', Dirty.Rasterizer, ['EXT_depth_clamp'])],
  ...Array.from({ length: LIMITS.maxClipDistances }, (_, i) => [GL.CLIP_DISTANCE0 + i, clipDistance(i)] as const),
]);

export function findCapability(c: Context, name: number): Capability | undefined {
  const capability = CAPABILITIES.get(name);
  return capability && c.features.meets(capability.need) ? capability : undefined;
}

function requireCapability(c: Context, name: number): Capability {
  const capability = findCapability(c, name);
  if (!capability) throw invalidEnum('capability', name);
  return capability;
}

export const capabilityMethods = {
  enable: command([uint], (c, name) => requireCapability(c, name).set(c, true)),
  disable: command([uint], (c, name) => requireCapability(c, name).set(c, false)),
  isEnabled: query([uint], (c, name) => requireCapability(c, name).get(c), false),
};
