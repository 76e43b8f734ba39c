import type { Stage } from '../../compiler/ir/index.js';
import type * as pipe from '../../pipe/index.js';
import { timeline } from '../../runtime/index.js';
import { DrawState } from './draw.js';
import { SoftFramebuffer } from './framebuffer.js';
import { SoftQuery } from './queries.js';
import * as resources from './resources/index.js';
import { createBlend, createDepthStencil, createElements, SoftShader } from './state-objects.js';

export class SoftContext implements pipe.Context {
  readonly createBlendState = createBlend;
  readonly createDepthStencilAlphaState = createDepthStencil;
  readonly createVertexElements = createElements;
  readonly createSamplerState = resources.createSamplerState;
  readonly createSamplerView = resources.createSamplerView;
  readonly writeBuffer = resources.writeBuffer;
  readonly readBuffer = resources.readBuffer;
  readonly writeTexture = resources.writeTexture;
  readonly readTexture = resources.readTexture;
  readonly copyRegion = resources.copyRegion;
  readonly blit = resources.blit;
  readonly generateMipmap = resources.generateMipmap;
  private readonly bound = new DrawState();
  /** Binding this one again continues its pass. */
  private lastRecording = this.bound.framebuffer;

  constructor(readonly screen: pipe.Screen) {}

  createRasterizerState(state: pipe.RasterizerState): pipe.StateObject<pipe.RasterizerState> {
    return { state };
  }
  createShader(state: pipe.ShaderState): SoftShader {
    return new SoftShader(state);
  }

  bindBlendState(state: DrawState['blend']): void {
    this.bound.blend = state;
  }
  bindDepthStencilAlphaState(state: DrawState['depthStencil']): void {
    this.bound.depthStencil = state;
    this.bound.fixed.setStencil(state.state.stencil);
  }
  bindRasterizerState({ state }: pipe.StateObject<pipe.RasterizerState>): void {
    this.bound.fixed.setRasterizer(state);
  }
  bindVertexElements(state: DrawState['vertexElements']): void {
    this.bound.vertexElements = state;
  }
  bindShader(stage: Stage, shader: SoftShader): void {
    this.stage(stage).shader = shader;
  }
  bindTexture(
    stage: Stage,
    unit: number,
    view: pipe.SamplerView | null,
    sampler: pipe.StateObject<pipe.SamplerState> | null,
  ): void {
    this.stage(stage).textures[unit] = view && sampler && resources.textureBinding(view, sampler);
  }

  setConstantBuffer(stage: Stage, index: number, buffer: pipe.ConstantBuffer | null): void {
    this.stage(stage).constantBuffers[index] = buffer;
    if (buffer instanceof Int32Array) this.bound.constantCopies.forget();
  }
  setVertexBuffers(buffers: readonly pipe.VertexBuffer[]): void {
    this.bound.vertexBuffers = buffers;
  }
  setStreamOutputTargets(targets: readonly pipe.StreamOutputTarget[]): void {
    this.bound.streamTargets = targets;
  }
  setFramebufferState(state: pipe.FramebufferState): void {
    const { framebuffer } = this.bound;
    if (framebuffer.matches(state)) return;
    if (framebuffer.isRecording) this.lastRecording = framebuffer;
    this.bound.framebuffer = this.lastRecording.matches(state) ? this.lastRecording : new SoftFramebuffer(state);
  }
  setViewport(viewport: pipe.Viewport): void {
    this.bound.fixed.setViewport(viewport);
  }
  setScissor(scissor: pipe.Scissor): void {
    this.bound.fixed.setScissor(scissor);
  }
  setBlendColor(color: ArrayLike<number>): void {
    this.bound.fixed.setBlendColor(color);
  }
  setStencilRef(front: number, back: number): void {
    this.bound.fixed.setStencilRef(front, back);
  }
  setSampleMask(mask: number): void {
    this.bound.fixed.setSampleMask(mask);
  }

  draw(info: Readonly<pipe.DrawInfo>): void {
    this.bound.draw(info);
  }
  clear(info: pipe.ClearInfo): void {
    this.bound.framebuffer.clear(info);
  }

  createQuery(type: pipe.QueryType): SoftQuery {
    return new SoftQuery(type);
  }
  beginQuery(query: SoftQuery): void {
    query.begin();
    if (query.countsSamples) this.bound.occlusionQuery = query;
    if (query.type === 'primitives_emitted') this.bound.primitiveQuery = query;
  }
  endQuery(query: SoftQuery): void {
    query.end();
    if (this.bound.occlusionQuery === query) this.bound.occlusionQuery = null;
    if (this.bound.primitiveQuery === query) this.bound.primitiveQuery = null;
  }
  getQueryResult(query: SoftQuery): number {
    return query.result();
  }

  flush(): pipe.Fence {
    const { epoch } = timeline;
    timeline.close();
    return {
      // Even a poll does the work, as there may be no other thread to do it.
      finish(): boolean {
        timeline.waitFor(epoch);
        return true;
      },
    };
  }
  setResetCallback(callback: (reason: string) => void): void {
    this.bound.watchdog.onFired = callback;
  }
  destroy(): void {
    this.bound.watchdog.onFired = null;
    timeline.endRecording();
  }

  private stage(stage: Stage): DrawState['vertex'] {
    return stage === 'vertex' ? this.bound.vertex : this.bound.fragment;
  }
}
