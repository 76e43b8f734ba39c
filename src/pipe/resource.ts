import type { TextureTarget } from '../compiler/ir/index.js';
import type { FormatName } from '../formats/index.js';
import type { Filter, Scissor } from './state.js';

export interface ResourceTemplate {
  readonly target: Exclude<TextureTarget, '2d_ms' | '2d_ms_array'>;
  /** 'r8_uint' for a buffer. */
  readonly format: FormatName;
  /** In bytes for a buffer. */
  readonly width: number;
  readonly height: number;
  /** Slices of a 3D texture, layers of an array, 6 for each cube, and otherwise 1. */
  readonly depth: number;
  readonly levels: number;
  readonly samples: 1 | 4;
}

/** A buffer or a texture. It starts as zeros. */
export interface Resource extends ResourceTemplate {
  /** Work that was already recorded still sees the contents. */
  destroy(): void;
}

/** `z` counts slices, layers or cube faces. */
export interface Box {
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly width: number;
  readonly height: number;
  readonly depth: number;
}

/** Pixels or blocks in the caller's memory. Pixels are converted to or from the resource's format. */
export interface ClientImage {
  readonly format: FormatName;
  readonly data: Uint8Array;
  readonly rowStride: number;
  readonly imageStride: number;
}

export interface SamplerViewTemplate {
  readonly format: FormatName;
  readonly firstLevel: number;
  readonly lastLevel: number;
  /** Where each component comes from: four letters of `xyzw01`. The default is `xyzw`. */
  readonly swizzle?: string;
  /** The default is the resource's own. Layers may be seen as a cube, or a layer as a 2D texture. */
  readonly target?: ResourceTemplate['target'];
  /** The default is all of them. */
  readonly firstLayer?: number;
  readonly lastLayer?: number;
  /** For a buffer, in bytes. The default is all of it. */
  readonly offset?: number;
  readonly size?: number;
}

export interface SamplerView extends SamplerViewTemplate {
  readonly resource: Resource;
}

export interface BlitSide {
  readonly resource: Resource;
  readonly format: FormatName;
  readonly level: number;
  /** It may reach outside the image. A negative width or height mirrors: the box ends at `x + width`. */
  readonly box: Box;
}

/** Scales, converts and resolves. Pixels whose source lies outside its image are left alone. */
export interface BlitInfo {
  readonly src: BlitSide;
  readonly dst: BlitSide;
  readonly color: boolean;
  readonly depth: boolean;
  readonly stencil: boolean;
  readonly filter: Filter;
  readonly scissor: Scissor | null;
  /** Whether the render condition applies. */
  readonly isConditional?: boolean;
}
