// S3TC (BC1 to BC3) and RGTC (BC4 and BC5), after the Khronos Data Format Specification.

import { type BlockDecoder, littleEndianWord, OPAQUE, packRgb, widen } from './block.js';

const colors = new Int32Array(4);
const levels = new Int32Array(8);

const expand565 = (color: number): number =>
  packRgb(widen(color >>> 11, 5), widen((color >>> 5) & 63, 6), widen(color & 31, 5));

/** (weight·a + b) / (weight + 1) in each channel, to the nearest. */
function blend(a: number, b: number, weight: number): number {
  let color = OPAQUE;
  for (let shift = 0; shift < 24; shift += 8) {
    color |= ((weight * ((a >> shift) & 255) + ((b >> shift) & 255) + 1) / (weight + 1)) << shift;
  }
  return color;
}

/** `black` is the fourth colour of DXT1's three-colour blocks. DXT3 and DXT5 have no such blocks. */
function decodeColors(data: Uint8Array, offset: number, words: Int32Array, black?: number): void {
  const ends = littleEndianWord(data, offset);
  const first = expand565(ends & 0xffff);
  const second = expand565(ends >>> 16);
  colors[0] = first | OPAQUE;
  colors[1] = second | OPAQUE;
  if (black === undefined || (ends & 0xffff) > ends >>> 16) {
    colors[2] = blend(first, second, 2);
    colors[3] = blend(second, first, 2);
  } else {
    colors[2] = blend(first, second, 1);
    colors[3] = black;
  }
  const indices = littleEndianWord(data, offset + 4);
  for (let i = 0; i < 16; i++) words[i] = colors[(indices >>> (2 * i)) & 3];
}

/** One channel from two ends and 3-bit indices, written to every `stride`th byte from `start`. */
function decodeChannel(
  data: Uint8Array,
  offset: number,
  signed: boolean,
  bytes: Uint8Array,
  start: number,
  stride: number,
): void {
  const first = signed ? (data[offset] << 24) >> 24 : data[offset];
  const second = signed ? (data[offset + 1] << 24) >> 24 : data[offset + 1];
  const steps = first > second ? 7 : 5;
  levels[0] = Math.max(first, -127);
  levels[1] = Math.max(second, -127);
  levels[6] = signed ? -127 : 0;
  levels[7] = signed ? 127 : 255;
  for (let i = 1; i < steps; i++) levels[i + 1] = Math.round(((steps - i) * levels[0] + i * levels[1]) / steps);

  const low = littleEndianWord(data, offset + 2);
  const high = littleEndianWord(data, offset + 4) >>> 8;
  for (let i = 0; i < 8; i++) {
    bytes[start + i * stride] = levels[(low >> (3 * i)) & 7];
    bytes[start + (i + 8) * stride] = levels[(high >> (3 * i)) & 7];
  }
}

export function dxt1(hasAlpha: boolean): BlockDecoder {
  return (data, offset, { words }) => decodeColors(data, offset, words, hasAlpha ? 0 : OPAQUE);
}

export function dxt3(): BlockDecoder {
  return (data, offset, { words, bytes }) => {
    decodeColors(data, offset + 8, words);
    for (let i = 0; i < 16; i++) bytes[4 * i + 3] = ((data[offset + (i >> 1)] >> (4 * (i & 1))) & 15) * 17;
  };
}

export function dxt5(): BlockDecoder {
  return (data, offset, { words, bytes }) => {
    decodeColors(data, offset + 8, words);
    decodeChannel(data, offset, false, bytes, 3, 4);
  };
}

export function rgtc(channels: number, signed: boolean): BlockDecoder {
  return (data, offset, { bytes }) => {
    for (let i = 0; i < channels; i++) decodeChannel(data, offset + 8 * i, signed, bytes, i, channels);
  };
}
