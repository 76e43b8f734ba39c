// ASTC's two-dimensional blocks, after the Khronos Data Format Specification. A linear format takes the HDR profile
// and decodes to half floats; an sRGB one takes the LDR profile and decodes to bytes.

import { BitReader, type BlockDecoder, HALF_ONE, interpolate, type Texels } from '../block.js';
import { decodeEndpoints, hdrChannels, valueCount } from './endpoints.js';
import { describeGrid, describePartitions, type WeightGrid, weightAt } from './geometry.js';
import { describeRanges, readSequence, sequenceBits } from './integers.js';

const VOID_EXTENT = 0x1fc;
const MAX_COLOR_VALUES = 18;
const NARROWEST_COLOR_RANGE = 4;

export function astc(width: number, height: number, srgb: boolean): BlockDecoder {
  const decoder = new AstcDecoder(width, height, srgb);
  return (data, offset, texels) => decoder.decode(data, offset, texels);
}

class AstcDecoder {
  readonly #reader = new BitReader();
  readonly #ranges = describeRanges();
  readonly #grids = new Map<number, WeightGrid | null>();
  readonly #partitionings = new Map<number, Uint8Array>();
  readonly #modes = new Uint8Array(4);
  readonly #colorValues = new Uint8Array(MAX_COLOR_VALUES);
  readonly #modeValues = new Int32Array(8);
  readonly #endpoints = [0, 1, 2, 3].map(() => new Int32Array(8));
  /** With room past the last row, which the infill reads and then gives no weight. */
  readonly #weights = new Uint8Array(96);
  readonly #width: number;
  readonly #height: number;
  readonly #srgb: boolean;

  constructor(width: number, height: number, srgb: boolean) {
    this.#width = width;
    this.#height = height;
    this.#srgb = srgb;
  }

  decode(data: Uint8Array, offset: number, texels: Texels): void {
    this.#reader.load(data, offset);
    const out = this.#srgb ? texels.bytes : texels.halves;
    const isLegal = this.#reader.at(0, 9) === VOID_EXTENT ? this.#decodeConstant(out) : this.#decodeWeighted(out);
    if (isLegal) return;
    for (let texel = 0; texel < this.#width * this.#height; texel++) this.#writeMagenta(out, texel);
  }

  #writeMagenta(out: Uint8Array | Uint16Array, texel: number): void {
    for (let channel = 0; channel < 4; channel++)
      out[4 * texel + channel] = this.#fromUnorm(channel === 1 ? 0 : 0xffff);
  }

  #fromUnorm(value: number): number {
    return this.#srgb ? value >> 8 : unormToHalf(value);
  }

  #decodeConstant(out: Uint8Array | Uint16Array): boolean {
    const reader = this.#reader;
    const isHdr = reader.at(9, 1) === 1;
    const hasNoExtent = (reader.at(12, 26) & reader.at(38, 26)) === 0x3ffffff;
    const isOrdered = reader.at(12, 13) < reader.at(25, 13) && reader.at(38, 13) < reader.at(51, 13);
    if (reader.at(10, 2) !== 3 || !(hasNoExtent || isOrdered) || (isHdr && this.#srgb)) return false;
    for (let channel = 0; channel < 4; channel++) {
      const stored = reader.at(64 + 16 * channel, 16);
      const value = isHdr ? stored : this.#fromUnorm(stored);
      for (let texel = 0; texel < this.#width * this.#height; texel++) out[4 * texel + channel] = value;
    }
    return true;
  }

  #decodeWeighted(out: Uint8Array | Uint16Array): boolean {
    const reader = this.#reader;
    const grid = this.#grid(reader.at(0, 11));
    const partitionCount = reader.at(11, 2) + 1;
    if (!grid || (partitionCount === 4 && grid.planes === 2)) return false;

    const partitions = this.#partitions(partitionCount, partitionCount > 1 ? reader.at(13, 10) : 0);
    const colorsEnd = this.#readModes(partitionCount, 128 - grid.bits) - 2 * (grid.planes - 1);
    const secondPlaneChannel = grid.planes === 2 ? reader.at(colorsEnd, 2) : -1;
    if (!this.#readEndpoints(partitionCount, colorsEnd)) return false;
    reader.reverse();
    readSequence(reader, grid.range, grid.count, grid.range.weights, this.#weights);

    for (let texel = 0; texel < partitions.length; texel++) {
      const endpoints = this.#endpoints[partitions[texel]];
      const hdr = hdrChannels(this.#modes[partitions[texel]]);
      if (hdr && this.#srgb) {
        this.#writeMagenta(out, texel);
        continue;
      }
      const shared = weightAt(grid, this.#weights, texel, 0);
      for (let channel = 0; channel < 4; channel++) {
        const weight = channel === secondPlaneChannel ? weightAt(grid, this.#weights, texel, 1) : shared;
        const value = interpolate(endpoints[channel], endpoints[4 + channel], weight);
        out[4 * texel + channel] = (hdr >> channel) & 1 ? logarithmToHalf(value) : this.#fromUnorm(value);
      }
    }
    return true;
  }

  /** Reads the endpoint mode of each partition. Some of their bits may lie below `end`; returns where those start. */
  #readModes(partitionCount: number, end: number): number {
    const reader = this.#reader;
    reader.position = partitionCount === 1 ? 13 : 23;
    const selector = partitionCount === 1 ? 0 : reader.next(2);
    const low = reader.next(4);
    if (selector === 0) {
      this.#modes.fill(low);
      return end;
    }
    const highBits = 3 * partitionCount - 4;
    const packed = low | (reader.at(end - highBits, highBits) << 4);
    for (let i = 0; i < partitionCount; i++) {
      this.#modes[i] = 4 * (selector - 1 + ((packed >> i) & 1)) + ((packed >> (partitionCount + 2 * i)) & 3);
    }
    return end - highBits;
  }

  /** Reads the colour values in the widest range that fits before `end`, and widens the endpoints to 16 bits. */
  #readEndpoints(partitionCount: number, end: number): boolean {
    let count = 0;
    for (let i = 0; i < partitionCount; i++) count += valueCount(this.#modes[i]);
    let index = this.#ranges.length - 1;
    while (index >= 0 && sequenceBits(this.#ranges[index], count) > end - this.#reader.position) index--;
    if (count > MAX_COLOR_VALUES || index < NARROWEST_COLOR_RANGE) return false;
    readSequence(this.#reader, this.#ranges[index], count, this.#ranges[index].colors, this.#colorValues);

    for (let partition = 0, next = 0; partition < partitionCount; partition++) {
      const mode = this.#modes[partition];
      const endpoints = this.#endpoints[partition];
      for (let i = 0; i < valueCount(mode); i++) this.#modeValues[i] = this.#colorValues[next++];
      decodeEndpoints(mode, this.#modeValues, endpoints);
      for (let i = 0; i < 8; i++) {
        if ((hdrChannels(mode) >> (i & 3)) & 1) endpoints[i] <<= 4;
        else endpoints[i] = (endpoints[i] << 8) | (this.#srgb ? 0x80 : endpoints[i]);
      }
    }
    return true;
  }

  #grid(mode: number): WeightGrid | null {
    let grid = this.#grids.get(mode);
    if (grid === undefined) {
      grid = describeGrid(mode, this.#width, this.#height, this.#ranges);
      this.#grids.set(mode, grid);
    }
    return grid;
  }

  #partitions(count: number, seed: number): Uint8Array {
    const key = (count << 10) | seed;
    let partitions = this.#partitionings.get(key);
    if (!partitions) {
      partitions = describePartitions(count, seed, this.#width, this.#height);
      this.#partitionings.set(key, partitions);
    }
    return partitions;
  }
}

/** value / 65536, rounded towards zero; the highest value is exactly one. */
function unormToHalf(value: number): number {
  if (value === 0xffff) return HALF_ONE;
  if (value < 4) return value << 8;
  const zeros = Math.clz32(value);
  return ((30 - zeros) << 10) | ((value << (zeros + 1)) >>> 22);
}

/** HDR endpoints are interpolated as logarithms, whose fraction three straight lines bend into a mantissa. */
function logarithmToHalf(value: number): number {
  const fraction = value & 0x7ff;
  const mantissa = fraction < 512 ? 3 * fraction : fraction < 1536 ? 4 * fraction - 512 : 5 * fraction - 2048;
  return Math.min(((value >> 11) << 10) + (mantissa >> 3), 0x7bff);
}
