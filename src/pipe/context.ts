/** Gallium's screen and context. State objects are made once and bound often; dropping one frees it. */
import type { Shader, Stage } from '../compiler/ir/index.js';
import type { FormatName } from '../formats/index.js';
import type {
  BlitInfo,
  Box,
  ClientImage,
  Resource,
  ResourceTemplate,
  SamplerView,
  SamplerViewTemplate,
} from './resource.js';
import type {
  BlendState,
  ClearInfo,
  ConstantBuffer,
  DepthStencilAlphaState,
  DrawInfo,
  FramebufferState,
  RasterizerState,
  SamplerState,
  Scissor,
  StreamOutput,
  StreamOutputTarget,
  VertexBuffer,
  VertexElement,
  Viewport,
} from './state.js';

/** A driver's form of some state. */
export interface StateObject<State> {
  readonly state: State;
}

export interface ShaderState {
  /** The driver takes it over and may rewrite it. */
  readonly ir: Shader;
  readonly streamOutput?: StreamOutput;
}

export type QueryType =
  'occlusion_counter' | 'occlusion_predicate' | 'primitives_emitted' | 'time_elapsed' | 'timestamp';

export interface Query {
  readonly type: QueryType;
}

export interface Fence {
  /** Whether the work before the fence is done. With `wait`, it is made so. */
  finish(wait: boolean): boolean;
}

export interface Capabilities {
  readonly name: string;
  readonly maxTexture2dSize: number;
  readonly maxTexture3dSize: number;
  readonly maxTextureArrayLayers: number;
  readonly maxRenderTargets: number;
  readonly maxVertexElements: number;
  /** Components, not vectors. */
  readonly maxVaryings: number;
  readonly maxSamplers: number;
  readonly maxPointSize: number;
  readonly maxAnisotropy: number;
  readonly subpixelBits: number;
}

export interface Screen {
  readonly capabilities: Capabilities;
  /** Null if there is not enough memory. */
  createResource(template: ResourceTemplate): Resource | null;
  createContext(): Context;
}

/**
 * Calls take effect in order: the driver tracks every hazard. It reads the arrays and records given to
 * a `set` or `bind` call at each later draw, so call again after changing one.
 */
export interface Context {
  readonly screen: Screen;

  createBlendState(state: BlendState): StateObject<BlendState>;
  bindBlendState(state: StateObject<BlendState>): void;
  createDepthStencilAlphaState(state: DepthStencilAlphaState): StateObject<DepthStencilAlphaState>;
  bindDepthStencilAlphaState(state: StateObject<DepthStencilAlphaState>): void;
  createRasterizerState(state: RasterizerState): StateObject<RasterizerState>;
  bindRasterizerState(state: StateObject<RasterizerState>): void;
  /** An attribute without an element reads (0, 0, 0, 1). */
  createVertexElements(state: readonly (VertexElement | null)[]): StateObject<readonly (VertexElement | null)[]>;
  bindVertexElements(state: StateObject<readonly (VertexElement | null)[]>): void;
  createSamplerState(state: SamplerState): StateObject<SamplerState>;
  createShader(state: ShaderState): StateObject<ShaderState>;
  bindShader(stage: Stage, shader: StateObject<ShaderState>): void;
  createSamplerView(resource: Resource, template: SamplerViewTemplate): SamplerView;

  /** A unit without a view reads (0, 0, 0, 1). */
  bindTexture(stage: Stage, unit: number, view: SamplerView | null, sampler: StateObject<SamplerState> | null): void;
  setConstantBuffer(stage: Stage, index: number, buffer: ConstantBuffer | null): void;
  setVertexBuffers(buffers: readonly VertexBuffer[]): void;
  setStreamOutputTargets(targets: readonly StreamOutputTarget[]): void;
  setFramebufferState(state: FramebufferState): void;
  setViewport(viewport: Viewport): void;
  setScissor(scissor: Scissor): void;
  setBlendColor(color: ArrayLike<number>): void;
  setStencilRef(front: number, back: number): void;
  /** A bit for each sample. It applies only to multisampled framebuffers. */
  setSampleMask(mask: number): void;

  draw(info: Readonly<DrawInfo>): void;
  /** Clears buffers of the bound framebuffer. No other bound state applies. */
  clear(info: ClearInfo): void;

  writeBuffer(buffer: Resource, offset: number, data: Uint8Array): void;
  readBuffer(buffer: Resource, offset: number, into: Uint8Array): void;
  writeTexture(texture: Resource, level: number, box: Box, from: ClientImage): void;
  readTexture(texture: Resource, level: number, box: Box, into: ClientImage): void;
  /** Copies bytes between two buffers, or between two textures whose pixels have the same size. */
  copyRegion(
    dst: Resource,
    dstLevel: number,
    x: number,
    y: number,
    z: number,
    src: Resource,
    srcLevel: number,
    box: Box,
  ): void;
  blit(info: BlitInfo): void;
  generateMipmap(texture: Resource, format: FormatName, baseLevel: number, lastLevel: number): void;

  createQuery(type: QueryType): Query;
  beginQuery(query: Query): void;
  endQuery(query: Query): void;
  /** A count, 0 or 1, or nanoseconds. Null if it is not ready and `wait` is false. */
  getQueryResult(query: Query, wait: boolean): number | null;

  /** Starts all recorded work. */
  flush(): Fence;
  /** Called once if the context becomes unusable, as when a shader never ends. */
  setResetCallback(callback: (reason: string) => void): void;
  destroy(): void;
}
