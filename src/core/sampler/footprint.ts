// The 2x2 texels of a bilinear tap, and the ways to load them.

import { emitGatherPixels } from '../../formats/index.js';
import { type I32, I32x4, transpose } from '../../wasm/index.js';

/** For each lane, the addresses of the left texel in both rows. The right one follows it. */
export interface RowAddresses {
  readonly lower: readonly I32[];
  readonly upper: readonly I32[];
}

/** The words of the left texels, then those of the right. */
export function loadTexelPairs(texelBytes: number, addresses: readonly I32[]): I32x4[][] {
  if (texelBytes <= 2) {
    const [both] = emitGatherPixels(4, addresses);
    return [[both], [both.shrU(8 * texelBytes)]];
  }
  if (texelBytes === 4) return emitGatherPixels(8, addresses).map((word) => [word]);
  if (texelBytes === 8) {
    const words = transpose(addresses.map((address) => I32x4.load(address)));
    return [words.slice(0, 2), words.slice(2)];
  }
  return [0, texelBytes].map((offset) => emitGatherPixels(texelBytes, addresses, offset));
}
