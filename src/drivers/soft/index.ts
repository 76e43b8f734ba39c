/** The default driver: Gallium straight onto the render core. */
import { MAX_ATTRIBUTES, MAX_COLOR_TARGETS } from '../../compiler/ir/index.js';
import { MAX_POINT_SIZE, MAX_SURFACE_SIZE, SUBPIXEL_BITS } from '../../core/index.js';
import type { Capabilities, Screen } from '../../pipe/index.js';
import { SoftContext } from './context.js';
import { createResource } from './resources/index.js';

const CAPABILITIES: Capabilities = {
  name: 'softbridge',
  maxTexture2dSize: MAX_SURFACE_SIZE / 2,
  maxTexture3dSize: 2048,
  maxTextureArrayLayers: 2048,
  maxRenderTargets: MAX_COLOR_TARGETS,
  maxVertexElements: MAX_ATTRIBUTES,
  maxVaryings: 128,
  maxSamplers: 32,
  maxPointSize: MAX_POINT_SIZE,
  maxAnisotropy: 16,
  subpixelBits: SUBPIXEL_BITS,
};

export function createSoftScreen(): Screen {
  const screen: Screen = { capabilities: CAPABILITIES, createResource, createContext: () => new SoftContext(screen) };
  return screen;
}
