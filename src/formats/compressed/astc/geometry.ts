// Where ASTC's weights and partitions fall on the texels of a block.

import { type Range, sequenceBits } from './integers.js';

export interface WeightGrid {
  readonly width: number;
  readonly planes: number;
  readonly range: Range;
  /** The weights of both planes together, and the bits that they take. */
  readonly count: number;
  readonly bits: number;
  /** Five numbers for each texel: the grid point at its upper left, then the 16ths that it takes of four points. */
  readonly infill: Uint8Array;
}

/** The grid that the lowest eleven bits of a block ask for, or null if they are illegal. */
export function describeGrid(
  mode: number,
  blockWidth: number,
  blockHeight: number,
  ranges: Range[],
): WeightGrid | null {
  const size = gridSize(mode);
  if (!size || size[0] > blockWidth || size[1] > blockHeight) return null;
  const [width, height] = size;
  const flags = (mode & 0x183) === 0x100 ? 0 : mode >> 9; // One layout spends these two bits on its height.
  const range = ranges[2 * (mode & 3 || (mode >> 2) & 3) + ((mode >> 4) & 1) - 2 + 6 * (flags & 1)];
  const planes = 1 + (flags >> 1);
  const count = width * height * planes;
  const bits = sequenceBits(range, count);
  if (count > 64 || bits < 24 || bits > 96) return null;
  return { width, planes, range, count, bits, infill: describeInfill(width, height, blockWidth, blockHeight) };
}

function gridSize(mode: number): [number, number] | undefined {
  const a = (mode >> 5) & 3;
  const b = (mode >> 7) & 3;
  const layout = (mode >> 2) & 3;
  if (mode & 3) {
    if (layout < 2) return [b + 4 + 4 * layout, a + 2];
    if (layout === 2) return [a + 2, b + 8];
    return b & 2 ? [b, a + 2] : [a + 2, b + 6];
  }
  if (layout === 0) return undefined;
  if (b < 2) return b === 0 ? [12, a + 2] : [a + 2, 12];
  if (b === 2) return [a + 6, (mode >> 9) + 6];
  if (a < 2) return a === 0 ? [6, 10] : [10, 6];
  return undefined;
}

function describeInfill(width: number, height: number, blockWidth: number, blockHeight: number): Uint8Array {
  const sixteenths = (texel: number, texels: number, points: number) =>
    (Math.floor((1024 + (texels >> 1)) / (texels - 1)) * texel * (points - 1) + 32) >> 6;
  const infill = new Uint8Array(5 * blockWidth * blockHeight);
  for (let texel = 0; texel < blockWidth * blockHeight; texel++) {
    const s = sixteenths(texel % blockWidth, blockWidth, width);
    const t = sixteenths(Math.floor(texel / blockWidth), blockHeight, height);
    const [right, below] = [s & 15, t & 15];
    const both = (right * below + 8) >> 4;
    infill.set([(s >> 4) + (t >> 4) * width, 16 - right - below + both, right - both, below - both, both], 5 * texel);
  }
  return infill;
}

export function weightAt(
  { infill, width, planes }: WeightGrid,
  weights: Uint8Array,
  texel: number,
  plane: number,
): number {
  const row = 5 * texel;
  const upper = infill[row] * planes + plane;
  const lower = upper + width * planes;
  const above = weights[upper] * infill[row + 1] + weights[upper + planes] * infill[row + 2];
  return (above + weights[lower] * infill[row + 3] + weights[lower + planes] * infill[row + 4] + 8) >> 4;
}

/** The partition of each texel: the highest there of `count` sawtooth waves, whose slopes come from a hash. */
export function describePartitions(count: number, seed: number, blockWidth: number, blockHeight: number): Uint8Array {
  const random = hash(seed + 1024 * (count - 1));
  const shifts = [count === 3 ? 6 : 5, seed & 2 ? 4 : 5];
  const slope = (index: number) => (((random >>> (4 * index)) & 15) ** 2) >> shifts[(index ^ seed) & 1];
  const scale = blockWidth * blockHeight < 31 ? 2 : 1;

  return Uint8Array.from({ length: blockWidth * blockHeight }, (_, texel) => {
    const x = scale * (texel % blockWidth);
    const y = scale * Math.floor(texel / blockWidth);
    let best = 0;
    for (let wave = 0, highest = -1; wave < count; wave++) {
      const level = (slope(2 * wave) * x + slope(2 * wave + 1) * y + (random >>> (14 - 4 * wave))) & 63;
      if (level > highest) best = wave;
      highest = Math.max(highest, level);
    }
    return best;
  });
}

function hash(seed: number): number {
  let bits = Math.imul(seed ^ (seed >>> 15), 0xeede0891);
  bits = Math.imul(bits ^ (bits >>> 5), 0x10001);
  bits ^= bits >>> 7;
  bits ^= bits >>> 3;
  bits ^= bits << 6;
  return bits ^ (bits >>> 17);
}
