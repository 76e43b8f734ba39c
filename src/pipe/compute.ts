import type { FormatName } from '../formats/index.js';
import type { Resource } from './resource.js';

/** In bytes, and a multiple of 4 from the start. The default is the whole buffer. */
export interface ShaderBuffer {
  readonly buffer: Resource;
  readonly offset?: number;
  readonly size?: number;
}

/** One level of a texture, or a buffer seen as a row of texels. */
export interface ShaderImage {
  readonly resource: Resource;
  /** The default is the resource's own. A texture can be seen in any format whose texels have the same size. */
  readonly format?: FormatName;
  /** The default is level 0 with all its layers. */
  readonly level?: number;
  readonly firstLayer?: number;
  readonly lastLayer?: number;
}

export interface GridInfo {
  /** The number of work groups along x, y and z (by default 1), or where three words give it. */
  readonly grid: readonly number[] | { readonly buffer: Resource; readonly offset: number };
  /** The number of threads in a work group. The default is what the kernel's CS_FIXED_BLOCK properties say. */
  readonly block?: readonly number[];
  /** Each work group's shared memory, which starts as zeros. The default is `maxSharedBytes`. */
  readonly sharedBytes?: number;
  /** What the kernel reads as INPUT memory. */
  readonly input?: Uint8Array;
}
