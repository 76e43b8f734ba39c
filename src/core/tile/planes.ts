/**
 * A tile's copy of the framebuffer. A plane holds its quads row by row, a quad its samples, and a sample a vector
 * for each word of the pixel. Depth is a float that holds the buffer's own number, and stencil is the next word.
 */
import { FORMATS, type PlainFormatName, packPixel, wordCount } from '../../formats/index.js';
import type { I32 } from '../../wasm/index.js';
import { TILE, TILE_QUADS } from '../scratch.js';
import type { FramebufferKey } from '../state.js';

export interface PlaneLayout {
  readonly format: PlainFormatName;
  readonly samples: 1 | 4;
  readonly words: number;
  /** From the start of the scratch memory. */
  readonly offset: number;
}

export interface TileLayout {
  readonly colors: readonly (PlaneLayout | null)[];
  readonly depthStencil: PlaneLayout | null;
}

/** Keeps the same quad of different planes out of one cache set. */
const STAGGER_BYTES = 320;

export function planeWords(format: PlainFormatName): number {
  const { depthBits, stencilBits, blockBytes } = FORMATS[format];
  if (depthBits || stencilBits) return Math.sign(depthBits) + Math.sign(stencilBits);
  if (blockBytes & (blockBytes - 1)) throw new Error(`cannot render to ${format}`);
  return wordCount(blockBytes);
}

export const quadBytes = ({ words, samples }: PlaneLayout): number => 16 * words * samples;

export function layOutTile({ colors, depthStencil, samples }: FramebufferKey): TileLayout {
  let end = TILE.offsets.planes;
  const place = (format: PlainFormatName | null): PlaneLayout | null => {
    if (!format) return null;
    const plane = { format, samples, words: planeWords(format), offset: end };
    end += quadBytes(plane) * TILE_QUADS + STAGGER_BYTES;
    return plane;
  };
  // Depth comes first, so that its code is the same for any colour buffers.
  const depthPlane = place(depthStencil);
  return { colors: colors.map(place), depthStencil: depthPlane };
}

export const emitQuadAddress = (plane: PlaneLayout, scratch: I32, quad: I32): I32 =>
  scratch.add(quad.mul(quadBytes(plane) / 16));

export const sampleOffset = ({ offset, words }: PlaneLayout, sample: number, word = 0): number =>
  offset + 16 * (sample * words + word);

export function hasFloatDepth(format: PlainFormatName | null | undefined): boolean {
  return !!format && FORMATS[format].sources[0]?.type === 'float';
}

/** A float holds no more. A wider fixed-point buffer is rendered to at this precision. */
export const TILE_DEPTH_BITS = 24;

/** What a depth of 1 is stored as. */
export const depthScale = (format: PlainFormatName): number =>
  hasFloatDepth(format) ? 1 : 2 ** Math.min(FORMATS[format].depthBits, TILE_DEPTH_BITS) - 1;

/** A pixel's words in a tile. Depth is component 0 and stencil component 1. */
export function tileWords(format: PlainFormatName, values: ArrayLike<number>): number[] {
  const { depthBits, stencilBits } = FORMATS[format];
  if (!depthBits && !stencilBits) return [...packPixel(format, values)];
  const scaled = Math.fround(Math.fround(Math.min(Math.max(values[0], 0), 1)) * depthScale(format));
  // Ties go to even, as they do for a fragment.
  const rounded = hasFloatDepth(format) ? scaled : scaled + 2 ** 52 - 2 ** 52;
  const depth = new Int32Array(Float32Array.of(rounded).buffer)[0];
  return [...(depthBits ? [depth] : []), ...(stencilBits ? [values[1] & 0xff] : [])];
}
