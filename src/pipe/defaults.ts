/** Each state with everything off, to be spread into one's own. */
import type { DepthStencilAlphaState, DrawInfo, RasterizerState, SamplerState, TargetBlend } from './state.js';

interface Defaults {
  readonly targetBlend: TargetBlend;
  readonly depthStencilAlpha: DepthStencilAlphaState;
  readonly rasterizer: RasterizerState;
  readonly sampler: SamplerState;
  readonly draw: Readonly<DrawInfo>;
}

export const DEFAULTS: Defaults = {
  targetBlend: {
    blendEnable: false,
    rgbFunc: 'add',
    rgbSrcFactor: 'one',
    rgbDstFactor: 'zero',
    alphaFunc: 'add',
    alphaSrcFactor: 'one',
    alphaDstFactor: 'zero',
    colorMask: 15,
  },
  depthStencilAlpha: { depthEnabled: false, depthWrite: false, depthFunc: 'always', stencil: null },
  rasterizer: {
    frontCcw: false,
    cullFace: 'none',
    scissor: false,
    rasterizerDiscard: false,
    flatshadeFirst: false,
    offsetTri: false,
    offsetUnits: 0,
    offsetScale: 0,
    offsetClamp: 0,
    depthClip: true,
    clipHalfZ: false,
    clipPlaneEnable: 0,
  },
  sampler: {
    wrapS: 'repeat',
    wrapT: 'repeat',
    wrapR: 'repeat',
    minFilter: 'nearest',
    magFilter: 'nearest',
    mipFilter: 'none',
    compareFunc: null,
    minLod: 0,
    maxLod: 1000,
    maxAnisotropy: 1,
  },
  draw: {
    mode: 'triangles',
    start: 0,
    count: 0,
    indexSize: 0,
    indexBuffer: null,
    indexBias: 0,
    primitiveRestart: false,
    startInstance: 0,
    instanceCount: 1,
  },
};
