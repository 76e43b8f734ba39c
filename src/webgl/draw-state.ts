// Brings the driver's state up to date before a draw. Only what is dirty is checked and sent.

import type {
  BlendState,
  DepthStencilAlphaState,
  FramebufferState,
  Context as PipeContext,
  RasterizerState,
  SamplerState,
} from '../pipe/index.js';
import type { Context } from './context.js';
import { Dirty } from './dirty.js';
import { checkOutputs, checkStencilFaces } from './draw-checks.js';
import { updateTextures, updateUniformBlocks } from './draw-resources.js';
import type { Executable } from './executable.js';
import type { Layout } from './framebuffer.js';
import { StateCache } from './state-cache.js';
import { VertexInput } from './vertex-input.js';

/** What the driver has been given. */
export class DriverState {
  readonly blendStates: StateCache<BlendState>;
  readonly depthStencilStates: StateCache<DepthStencilAlphaState>;
  readonly rasterizerStates: StateCache<RasterizerState>;
  readonly samplerStates: StateCache<SamplerState>;
  readonly vertexInput = new VertexInput();
  clipPlanes = 0;
  /** The number of views that each draw makes, or 0 without multiview. */
  views = 0;
  private framebuffer: FramebufferState | null = null;

  constructor(private readonly pipe: PipeContext) {
    this.blendStates = new StateCache((state) => pipe.createBlendState(state));
    this.depthStencilStates = new StateCache((state) => pipe.createDepthStencilAlphaState(state));
    this.rasterizerStates = new StateCache((state) => pipe.createRasterizerState(state));
    this.samplerStates = new StateCache((state) => pipe.createSamplerState(state));
  }

  setFramebuffer(state: FramebufferState): void {
    if (state !== this.framebuffer) this.pipe.setFramebufferState(state);
    this.framebuffer = state;
  }
}

function updateBlend({ pipe, driver, blend }: Context, layout: Layout): void {
  const multisampled = layout.samples > 1;
  const key = blend.key(multisampled);
  pipe.bindBlendState(driver.blendStates.get(key) ?? driver.blendStates.add(key, blend.toPipe(multisampled)));
}

function updateDepthStencil(c: Context, layout: Layout): void {
  const { pipe, depthStencil } = c;
  const states = c.driver.depthStencilStates;
  const testsDepth = depthStencil.depthTest && layout.depth !== null;
  const testsStencil = depthStencil.stencilTest && layout.stencil !== null;
  if (testsStencil) {
    checkStencilFaces(c);
    pipe.setStencilRef(depthStencil.front.clampedRef, depthStencil.back.clampedRef);
  }
  const key = depthStencil.key(testsDepth, testsStencil);
  pipe.bindDepthStencilAlphaState(states.get(key) ?? states.add(key, depthStencil.toPipe(testsDepth, testsStencil)));
}

function updateRasterizer({ pipe, driver, raster }: Context, executable: Executable, dirty: number): void {
  const clipPlanes = raster.clipDistances & ((1 << executable.linked.clipDistanceCount) - 1);
  if (!(dirty & Dirty.Rasterizer) && clipPlanes === driver.clipPlanes) return;
  driver.clipPlanes = clipPlanes;
  const key = raster.key(clipPlanes);
  const states = driver.rasterizerStates;
  pipe.bindRasterizerState(states.get(key) ?? states.add(key, raster.toPipe(clipPlanes)));
}

/** Returns whether the program has any of these. */
function updateHiddenUniforms(c: Context, { linked, floats, ints }: Executable, layout: Layout): boolean {
  const { depthRange, numSamples } = linked.hiddenUniforms;
  if (depthRange !== undefined) {
    const range = c.raster.depthRange;
    floats.set(range, depthRange / 4);
    floats[depthRange / 4 + 2] = range[1] - range[0];
  }
  if (numSamples !== undefined) ints[numSamples / 4] = layout.samples;
  return depthRange !== undefined || numSamples !== undefined;
}

export function sendUniforms({ pipe }: Context, { ints }: Executable): void {
  pipe.setConstantBuffer('vertex', 0, ints);
  pipe.setConstantBuffer('fragment', 0, ints);
}

const AFTER_PROGRAM = Dirty.Uniforms | Dirty.UniformBlocks | Dirty.Textures | Dirty.VertexArray;
const AFTER_FRAMEBUFFER = Dirty.Textures | Dirty.Blend | Dirty.DepthStencil;
const FIXED_FUNCTION = Dirty.All & ~(AFTER_PROGRAM | Dirty.CurrentAttribs);

function updateFixedFunction(c: Context, executable: Executable, dirty: number): void {
  const { pipe, raster } = c;
  const { layout } = c.drawFramebuffer;
  if (dirty & (Dirty.Program | Dirty.Blend)) checkOutputs(c, executable, layout);
  if (dirty & Dirty.Program) {
    pipe.bindShader('vertex', executable.vertex);
    pipe.bindShader('fragment', executable.fragment);
  }
  if (dirty & Dirty.Blend) updateBlend(c, layout);
  if (dirty & Dirty.BlendColor) pipe.setBlendColor(c.blend.color);
  if (dirty & Dirty.DepthStencil) updateDepthStencil(c, layout);
  if (dirty & (Dirty.Rasterizer | Dirty.Program)) updateRasterizer(c, executable, dirty);
  if (dirty & Dirty.Viewport) pipe.setViewport(raster.toViewport());
  if (dirty & Dirty.Scissor) pipe.setScissor(raster.toScissor());
  if (dirty & Dirty.SampleMask) pipe.setSampleMask(raster.sampleMask);
  if (dirty & Dirty.Feedback) pipe.setStreamOutputTargets(c.feedback.currentTargets());
  if (dirty & (Dirty.Program | Dirty.Viewport | Dirty.Framebuffer) && updateHiddenUniforms(c, executable, layout)) {
    sendUniforms(c, executable);
  }
  c.driver.views = layout.views;
}

/** Throws if the state does not allow a draw, and then leaves everything dirty. */
export function updateDriver(c: Context, executable: Executable): void {
  let { dirty } = c;
  if (dirty & Dirty.Program) dirty |= AFTER_PROGRAM;
  if (dirty & Dirty.Framebuffer) dirty |= AFTER_FRAMEBUFFER;
  if (dirty & FIXED_FUNCTION) updateFixedFunction(c, executable, dirty);
  if (dirty & (Dirty.VertexArray | Dirty.CurrentAttribs)) c.driver.vertexInput.update(c, executable, dirty);
  if (dirty & Dirty.UniformBlocks) updateUniformBlocks(c, executable);
  if (dirty & Dirty.Textures) updateTextures(c, executable);
  if (dirty & Dirty.Uniforms) sendUniforms(c, executable);
  // Last, and from the newest flags, because gathering a texture's levels can move an attached image.
  if (c.dirty & Dirty.Framebuffer) c.driver.setFramebuffer(c.drawFramebuffer.state(0));
  c.dirty = 0;
}
