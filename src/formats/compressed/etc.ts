// ETC1, ETC2 and EAC, after appendix C of OpenGL ES 3.0. Blocks are big-endian, and their texels run down columns.

import { type BlockDecoder, clamp, OPAQUE, packRgb, signExtend, widen } from './block.js';

/** For each table codeword, the small and the large change of intensity. */
const INTENSITIES = [2, 8, 5, 17, 9, 29, 13, 42, 18, 60, 24, 80, 33, 106, 47, 183];
const DISTANCES = [3, 6, 11, 16, 23, 32, 41, 64];

/** For each of EAC's tables, four magnitudes m. Indices 0 to 3 give -m, and 4 to 7 give m - 1. */
// biome-ignore format: four tables a line
const EAC_MAGNITUDES = [
  3, 6, 9, 15,  3, 7, 10, 13,  2, 5, 8, 13,  2, 4, 6, 13,
  3, 6, 8, 12,  3, 7, 9, 11,   4, 7, 8, 11,  3, 5, 8, 11,
  2, 6, 8, 10,  2, 5, 8, 10,   2, 4, 8, 10,  2, 5, 7, 10,
  3, 4, 7, 10,  1, 2, 3, 10,   4, 6, 8, 9,   3, 5, 7, 9,
];

/** Four colours for each half of the block. */
const palette = new Int32Array(8);
const modifiers = new Int32Array(16);

const field = (word: number, shift: number, bits: number): number => (word >>> shift) & ((1 << bits) - 1);
const transpose = (texel: number): number => ((texel & 3) << 2) | (texel >> 2);
const rgb444 = (color: number): number => packRgb(color >> 8, (color >> 4) & 15, color & 15) * 17;

function bigEndianWord(data: Uint8Array, offset: number): number {
  return (data[offset] << 24) | (data[offset + 1] << 16) | (data[offset + 2] << 8) | data[offset + 3];
}

function brighten(color: number, change: number): number {
  const red = clamp((color & 255) + change, 0, 255);
  const green = clamp(((color >> 8) & 255) + change, 0, 255);
  return packRgb(red, green, clamp((color >> 16) + change, 0, 255)) | OPAQUE;
}

function decodeColors(data: Uint8Array, offset: number, words: Int32Array, punchthrough: boolean): void {
  const high = bigEndianWord(data, offset);
  const low = bigEndianWord(data, offset + 4);
  const isDifferential = punchthrough || (high & 2) !== 0;
  const hasHoles = punchthrough && (high & 2) === 0;

  // ETC2 spells its three further modes as differences that overflow.
  let halfBit = 0;
  if (isDifferential && overflows(high, 24)) paintT(high);
  else if (isDifferential && overflows(high, 16)) paintH(high);
  else if (isDifferential && overflows(high, 8)) {
    decodePlanar(high, low, words);
    return;
  } else {
    paintHalves(high, isDifferential, hasHoles);
    halfBit = high & 1 ? 2 : 8;
  }
  if (hasHoles) palette[2] = palette[6] = 0;

  for (let texel = 0; texel < 16; texel++) {
    const index = ((low >>> (texel + 15)) & 2) | ((low >>> texel) & 1);
    words[transpose(texel)] = palette[texel & halfBit ? index + 4 : index];
  }
}

const secondBase = (high: number, shift: number): number => field(high, shift + 3, 5) + signExtend(high >> shift, 3);
const overflows = (high: number, shift: number): boolean => (secondBase(high, shift) & ~31) !== 0;

function paintHalves(high: number, isDifferential: boolean, hasHoles: boolean): void {
  for (let half = 0; half < 2; half++) {
    let base = 0;
    for (let shift = 24; shift > 0; shift -= 8) {
      const level = isDifferential
        ? widen(half ? secondBase(high, shift) : field(high, shift + 3, 5), 5)
        : field(high, shift + 4 - 4 * half, 4) * 17;
      base |= level << (24 - shift);
    }
    const table = field(high, 5 - 3 * half, 3);
    for (let index = 0; index < 4; index++) {
      const change = hasHoles && index === 0 ? 0 : INTENSITIES[2 * table + (index & 1)];
      palette[4 * half + index] = brighten(base, index & 2 ? -change : change);
    }
  }
}

function paintT(high: number): void {
  const second = rgb444(field(high, 4, 12));
  const distance = DISTANCES[(field(high, 2, 2) << 1) | (high & 1)];
  palette[0] = rgb444((field(high, 27, 2) << 10) | field(high, 16, 10)) | OPAQUE;
  palette[1] = brighten(second, distance);
  palette[2] = second | OPAQUE;
  palette[3] = brighten(second, -distance);
}

function paintH(high: number): void {
  const first = (field(high, 24, 7) << 5) | (field(high, 19, 2) << 3) | field(high, 15, 3);
  const second = field(high, 3, 12);
  const distance = DISTANCES[(high & 4) | ((high & 1) << 1) | (first >= second ? 1 : 0)];
  for (let index = 0; index < 4; index++) {
    palette[index] = brighten(rgb444(index < 2 ? first : second), index & 1 ? -distance : distance);
  }
}

function decodePlanar(high: number, low: number, words: Int32Array): void {
  const green = (field(high, 24, 1) << 6) | field(high, 17, 6);
  const blue = (field(high, 16, 1) << 5) | (field(high, 11, 2) << 3) | field(high, 7, 3);
  words.fill(OPAQUE, 0, 16);
  addPlane(words, 0, 6, field(high, 25, 6), (field(high, 2, 5) << 1) | (high & 1), field(low, 13, 6));
  addPlane(words, 8, 7, green, field(low, 25, 7), field(low, 6, 7));
  addPlane(words, 16, 6, blue, field(low, 19, 6), field(low, 0, 6));
}

function addPlane(words: Int32Array, shift: number, bits: number, origin: number, right: number, below: number): void {
  const start = widen(origin, bits);
  const perX = widen(right, bits) - start;
  const perY = widen(below, bits) - start;
  for (let i = 0; i < 16; i++)
    words[i] |= clamp(((i & 3) * perX + (i >> 2) * perY + 4 * start + 2) >> 2, 0, 255) << shift;
}

/** Fills `modifiers`, row by row, with the table entry of each texel of an EAC block. */
function readModifiers(data: Uint8Array, offset: number): void {
  const table = 4 * (data[offset + 1] & 15);
  const first = bigEndianWord(data, offset + 1);
  const second = bigEndianWord(data, offset + 4);
  for (let texel = 0; texel < 16; texel++) {
    const index = field(texel < 8 ? first : second, 21 - 3 * (texel & 7), 3);
    const magnitude = EAC_MAGNITUDES[table + (index & 3)];
    modifiers[transpose(texel)] = index < 4 ? -magnitude : magnitude - 1;
  }
}

/** ETC2 keeps the meaning of every valid ETC1 block, so this decodes both. */
export function etc(punchthrough: boolean): BlockDecoder {
  return (data, offset, { words }) => decodeColors(data, offset, words, punchthrough);
}

export function etcWithAlpha(): BlockDecoder {
  return (data, offset, { words, bytes }) => {
    decodeColors(data, offset + 8, words, false);
    readModifiers(data, offset);
    const multiplier = data[offset + 1] >> 4;
    for (let i = 0; i < 16; i++) bytes[4 * i + 3] = clamp(data[offset] + modifiers[i] * multiplier, 0, 255);
  };
}

export function eac(channels: number, signed: boolean): BlockDecoder {
  return (data, offset, { halves }) => {
    for (let channel = 0; channel < channels; channel++) {
      const start = offset + 8 * channel;
      const base = signed ? 8 * Math.max(signExtend(data[start], 8), -127) : 8 * data[start] + 4;
      const multiplier = 8 * (data[start + 1] >> 4) || 1;
      readModifiers(data, start);
      for (let i = 0; i < 16; i++) halves[i * channels + channel] = widen11(base + modifiers[i] * multiplier, signed);
    }
  };
}

function widen11(value: number, signed: boolean): number {
  if (!signed) {
    const level = clamp(value, 0, 2047);
    return (level << 5) | (level >> 6);
  }
  const magnitude = Math.min(Math.abs(value), 1023);
  const wide = (magnitude << 5) | (magnitude >> 5);
  return value < 0 ? -wide : wide;
}
