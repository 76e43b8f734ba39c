// FXT1 (G45 PRM vol. 1a, 6.4.1): two 4x4 halves in 128 bits, each a lookup table and an index for every texel.

import { BitReader, type BlockDecoder, widen } from './block.js';

type Color = readonly number[];

const CLEAR: Color = [0, 0, 0, 0];

/** `steps + 1` colours from one to the other. */
function ramp(from: Color, to: Color, steps: number, rounding = steps >> 1): Color[] {
  return Array.from({ length: steps + 1 }, (_, i) =>
    from.map((value, c) => Math.floor((value * (steps - i) + to[c] * i + rounding) / steps)),
  );
}

function tableOf(bits: BitReader, half: number): Color[] {
  const color = (start: number, alpha = 255, lowGreen?: number): Color => {
    const [blue, green, red] = [0, 5, 10].map((shift) => bits.at(start + shift, 5));
    return [
      widen(red, 5),
      lowGreen === undefined ? widen(green, 5) : widen(2 * green + lowGreen, 6),
      widen(blue, 5),
      alpha,
    ];
  };
  const nth = (index: number) => 64 + 15 * index;
  const [mode, flag] = [bits.at(125, 3), bits.at(124, 1)];
  if (mode < 2) return [...ramp(color(96), color(111), 6), CLEAR];
  if (mode === 2) return [0, 1, 2, 3].map((index) => color(nth(index)));
  if (mode === 3) {
    const colors = [0, 1, 2].map((index) => color(nth(index), widen(bits.at(109 + 5 * index, 5), 5)));
    return flag ? ramp(colors[2 * half], colors[1], 3) : [...colors, CLEAR];
  }
  const lowGreen = bits.at(125 + half, 1);
  const last = color(nth(2 * half + 1), 255, lowGreen);
  if (flag) return [...ramp(color(nth(2 * half)), last, 2, 0), CLEAR];
  return ramp(color(nth(2 * half), 255, lowGreen ^ bits.at(32 * half + 1, 1)), last, 3);
}

export function fxt1(): BlockDecoder {
  const bits = new BitReader();
  return (data, offset, { bytes }) => {
    bits.load(data, offset);
    for (const half of [0, 1]) {
      const table = tableOf(bits, half);
      for (let i = 0; i < 16; i++)
        bytes.set(table[bits.next(table.length > 4 ? 3 : 2)], 4 * (8 * (i >> 2) + 4 * half + (i & 3)));
    }
  };
}
