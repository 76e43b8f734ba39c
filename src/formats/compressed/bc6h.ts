// BPTC's half-float formats, BC6H.

import { BitReader, type BlockDecoder, HALF_ONE, interpolate, signExtend } from './block.js';
import { readWeights, subsetOf } from './bptc-partitions.js';

/**
 * What follows each mode number, in the notation of the specification: `g2[3:0]` is four bits of the green of endpoint
 * 2, and a range that rises is stored in reverse. The precisions and the number of subsets follow from this.
 */
// biome-ignore format: a mode a line
const LAYOUTS: Record<number, string> = {
  0: 'g2[4] b2[4] b3[4] r0[9:0] g0[9:0] b0[9:0] r1[4:0] g3[4] g2[3:0] g1[4:0] b3[0] g3[3:0] b1[4:0] b3[1] b2[3:0] r2[4:0] b3[2] r3[4:0] b3[3]',
  1: 'g2[5] g3[5:4] r0[6:0] b3[1:0] b2[4] g0[6:0] b2[5] b3[2] g2[4] b0[6:0] b3[3] b3[4:5] r1[5:0] g2[3:0] g1[5:0] g3[3:0] b1[5:0] b2[3:0] r2[5:0] r3[5:0]',
  2: 'r0[9:0] g0[9:0] b0[9:0] r1[4:0] r0[10] g2[3:0] g1[3:0] g0[10] b3[0] g3[3:0] b1[3:0] b0[10] b3[1] b2[3:0] r2[4:0] b3[2] r3[4:0] b3[3]',
  6: 'r0[9:0] g0[9:0] b0[9:0] r1[3:0] r0[10] g3[4] g2[3:0] g1[4:0] g0[10] g3[3:0] b1[3:0] b0[10] b3[1] b2[3:0] r2[3:0] b3[0] b3[2] r3[3:0] g2[4] b3[3]',
  10: 'r0[9:0] g0[9:0] b0[9:0] r1[3:0] r0[10] b2[4] g2[3:0] g1[3:0] g0[10] b3[0] g3[3:0] b1[4:0] b0[10] b2[3:0] r2[3:0] b3[2:1] r3[3:0] b3[3:4]',
  14: 'r0[8:0] b2[4] g0[8:0] g2[4] b0[8:0] b3[4] r1[4:0] g3[4] g2[3:0] g1[4:0] b3[0] g3[3:0] b1[4:0] b3[1] b2[3:0] r2[4:0] b3[2] r3[4:0] b3[3]',
  18: 'r0[7:0] g3[4] b2[4] g0[7:0] b3[2] g2[4] b0[7:0] b3[4:3] r1[5:0] g2[3:0] g1[4:0] b3[0] g3[3:0] b1[4:0] b3[1] b2[3:0] r2[5:0] r3[5:0]',
  22: 'r0[7:0] b3[0] b2[4] g0[7:0] g2[4:5] b0[7:0] g3[5] b3[4] r1[4:0] g3[4] g2[3:0] g1[5:0] g3[3:0] b1[4:0] b3[1] b2[3:0] r2[4:0] b3[2] r3[4:0] b3[3]',
  26: 'r0[7:0] b3[1] b2[4] g0[7:0] b2[5] g2[4] b0[7:0] b3[4:5] r1[4:0] g3[4] g2[3:0] g1[4:0] b3[0] g3[3:0] b1[5:0] b2[3:0] r2[4:0] b3[2] r3[4:0] b3[3]',
  30: 'r0[5:0] g3[4] b3[1:0] b2[4] g0[5:0] g2[5] b2[5] b3[2] g2[4] b0[5:0] g3[5] b3[3] b3[4:5] r1[5:0] g2[3:0] g1[5:0] g3[3:0] b1[5:0] b2[3:0] r2[5:0] r3[5:0]',
  3: 'r0[9:0] g0[9:0] b0[9:0] r1[9:0] g1[9:0] b1[9:0]',
  7: 'r0[9:0] g0[9:0] b0[9:0] r1[8:0] r0[10] g1[8:0] g0[10] b1[8:0] b0[10]',
  11: 'r0[9:0] g0[9:0] b0[9:0] r1[7:0] r0[10:11] g1[7:0] g0[10:11] b1[7:0] b0[10:11]',
  15: 'r0[9:0] g0[9:0] b0[9:0] r1[3:0] r0[10:15] g1[3:0] g0[10:15] b1[3:0] b0[10:15]',
};

interface Mode {
  /** `component` is 3·endpoint + channel. */
  readonly fields: readonly { component: number; shift: number; bits: number }[];
  /** The stored bits of each component. */
  readonly precisions: readonly number[];
}

function parseLayout(layout: string): Mode {
  const fields = [...layout.matchAll(/(\w)(\d)\[(\d+):?(\d+)?\]/g)].flatMap(
    ([, channel, endpoint, from, to = from]) => {
      const component = 3 * Number(endpoint) + 'rgb'.indexOf(channel);
      const [last, first] = [Number(from), Number(to)];
      if (last >= first) return { component, shift: first, bits: last - first + 1 };
      return Array.from({ length: first - last + 1 }, (_, i) => ({ component, shift: first - i, bits: 1 }));
    },
  );
  const precisions: number[] = [];
  for (const { component, bits } of fields) precisions[component] = (precisions[component] ?? 0) + bits;
  return { fields, precisions };
}

export function bc6h(signed: boolean): BlockDecoder {
  const modes = new Map(Object.entries(LAYOUTS).map(([number, layout]) => [Number(number), parseLayout(layout)]));
  const reader = new BitReader();
  const endpoints = new Int32Array(12);
  const weights = new Uint8Array(16);

  return (data, offset, { halves }) => {
    reader.load(data, offset);
    const mode = modes.get(reader.next(data[offset] & 2 ? 5 : 2));
    const subsets = mode ? mode.precisions.length / 6 : 1;
    endpoints.fill(0); // A reserved mode leaves them so, and is black.
    if (mode) readEndpoints(reader, mode, signed, endpoints);
    const partition = subsets === 2 ? reader.next(5) : 0;
    readWeights(reader, subsets === 2 ? 3 : 4, subsets, partition, weights);

    for (let texel = 0; texel < 16; texel++) {
      const first = 6 * subsetOf(subsets, partition, texel);
      for (let channel = 0; channel < 3; channel++) {
        const value = interpolate(endpoints[first + channel], endpoints[first + 3 + channel], weights[texel]);
        halves[4 * texel + channel] = (value < 0 ? 0x8000 : 0) | ((Math.abs(value) * 31) >> (signed ? 5 : 6));
      }
      halves[4 * texel + 3] = HALF_ONE;
    }
  };
}

function readEndpoints(reader: BitReader, { fields, precisions }: Mode, signed: boolean, endpoints: Int32Array): void {
  for (const { component, shift, bits } of fields) endpoints[component] |= reader.next(bits) << shift;
  const bits = precisions[0];
  // Endpoints with fewer bits than the first are differences from it, so the first is widened last.
  for (let i = precisions.length - 1; i >= 0; i--) {
    let value = endpoints[i];
    if (precisions[i] < bits) value = (endpoints[i % 3] + signExtend(value, precisions[i])) & ((1 << bits) - 1);
    if (signed) value = signExtend(value, bits);
    endpoints[i] = bits === 16 ? value : Math.sign(value) * unquantize(Math.abs(value), bits, signed ? 1 : 0);
  }
}

function unquantize(magnitude: number, bits: number, signBits: number): number {
  if (magnitude >= (1 << (bits - signBits)) - 1) return 0xffff >> signBits;
  return ((magnitude << 16) + 0x8000) >> bits;
}
