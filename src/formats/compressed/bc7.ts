// BPTC's unsigned normalised format, BC7.

import { BitReader, type BlockDecoder, interpolate, widen } from './block.js';
import { readWeights, subsetOf } from './bptc-partitions.js';

/** Every field but `subsets` counts bits. */
interface Mode {
  readonly subsets: number;
  readonly partition: number;
  readonly rotation: number;
  readonly swap: number;
  readonly color: number;
  readonly alpha: number;
  /** For each subset: a lowest bit that its two endpoints share, one for each, or none. */
  readonly parity: number;
  readonly index: number;
  readonly secondIndex: number;
}

const MODES: readonly Mode[] = [
  { subsets: 3, partition: 4, rotation: 0, swap: 0, color: 4, alpha: 0, parity: 2, index: 3, secondIndex: 0 },
  { subsets: 2, partition: 6, rotation: 0, swap: 0, color: 6, alpha: 0, parity: 1, index: 3, secondIndex: 0 },
  { subsets: 3, partition: 6, rotation: 0, swap: 0, color: 5, alpha: 0, parity: 0, index: 2, secondIndex: 0 },
  { subsets: 2, partition: 6, rotation: 0, swap: 0, color: 7, alpha: 0, parity: 2, index: 2, secondIndex: 0 },
  { subsets: 1, partition: 0, rotation: 2, swap: 1, color: 5, alpha: 6, parity: 0, index: 2, secondIndex: 3 },
  { subsets: 1, partition: 0, rotation: 2, swap: 0, color: 7, alpha: 8, parity: 0, index: 2, secondIndex: 2 },
  { subsets: 1, partition: 0, rotation: 0, swap: 0, color: 7, alpha: 7, parity: 2, index: 4, secondIndex: 0 },
  { subsets: 2, partition: 6, rotation: 0, swap: 0, color: 5, alpha: 5, parity: 2, index: 2, secondIndex: 0 },
];

export function bc7(): BlockDecoder {
  const reader = new BitReader();
  const endpoints = new Int32Array(24);
  const primary = new Uint8Array(16);
  const secondary = new Uint8Array(16);

  return (data, offset, { bytes }) => {
    if (data[offset] === 0) {
      bytes.fill(0, 0, 64); // No mode: transparent black.
      return;
    }
    reader.load(data, offset);
    while (reader.next(1) === 0);
    const mode = MODES[reader.position - 1];
    const partition = reader.next(mode.partition);
    const rotation = reader.next(mode.rotation);
    const swap = reader.next(mode.swap);
    readEndpoints(reader, mode, endpoints);
    readWeights(reader, mode.index, mode.subsets, partition, primary);
    if (mode.secondIndex) readWeights(reader, mode.secondIndex, 1, 0, secondary);
    const colorWeights = swap ? secondary : primary;
    const alphaWeights = mode.secondIndex && !swap ? secondary : primary;

    // A rotation exchanges alpha with one colour channel.
    const alphaTarget = (rotation + 3) & 3;
    for (let texel = 0; texel < 16; texel++) {
      const first = 8 * subsetOf(mode.subsets, partition, texel);
      for (let channel = 0; channel < 3; channel++) {
        const value = interpolate(endpoints[first + channel], endpoints[first + 4 + channel], colorWeights[texel]);
        bytes[4 * texel + (channel === alphaTarget ? 3 : channel)] = value;
      }
      bytes[4 * texel + alphaTarget] = interpolate(endpoints[first + 3], endpoints[first + 7], alphaWeights[texel]);
    }
  };
}

function readEndpoints(reader: BitReader, mode: Mode, endpoints: Int32Array): void {
  const count = 2 * mode.subsets;
  const parityStart = reader.position + count * (3 * mode.color + mode.alpha);
  for (let channel = 0; channel < 4; channel++) {
    const bits = channel < 3 ? mode.color : mode.alpha;
    for (let i = 0; i < count; i++) {
      let value = 255;
      if (bits && mode.parity) {
        value = widen((reader.next(bits) << 1) | reader.at(parityStart + ((i * mode.parity) >> 1), 1), bits + 1);
      } else if (bits) value = widen(reader.next(bits), bits);
      endpoints[4 * i + channel] = value;
    }
  }
  reader.position += mode.subsets * mode.parity;
}
