// ASTC's sixteen colour endpoint modes. Each turns two to eight values into two RGBA endpoints, which have 8 bits a
// channel or, where they are HDR, 12.

import { clamp, signExtend } from '../block.js';

const HDR_ONE = 0x780;

/** A bit for each channel of a mode that is HDR. */
export function hdrChannels(mode: number): number {
  if (mode === 14) return 7;
  return mode === 2 || (mode & 3) === 3 ? 15 : 0;
}

export const valueCount = (mode: number): number => 2 * (mode >> 2) + 2;

/** `v` holds the mode's values, and is overwritten. `out` takes the first endpoint, then the second. */
export function decodeEndpoints(mode: number, v: Int32Array, out: Int32Array): void {
  const hdr = hdrChannels(mode);
  out[3] = out[7] = hdr === 15 ? HDR_ONE : 255;
  if (hdr) decodeHdr(mode, v, out);
  else decodeLdr(mode, v, out);
  for (let i = 0; i < 8; i++) out[i] = clamp(out[i], 0, (hdr >> (i & 3)) & 1 ? 0xfff : 0xff);
}

function setGreys(out: Int32Array, first: number, second: number): void {
  out[0] = out[1] = out[2] = first;
  out[4] = out[5] = out[6] = second;
}

function setChannel(out: Int32Array, channel: number, first: number, second: number): void {
  out[channel] = first;
  out[4 + channel] = second;
}

function decodeLdr(mode: number, v: Int32Array, out: Int32Array): void {
  if (mode === 5 || mode === 9 || mode === 13) applyOffsets(v, valueCount(mode));
  if (mode === 1) {
    const base = (v[0] >> 2) | (v[1] & 0xc0);
    setGreys(out, base, base + (v[1] & 0x3f));
  } else if (mode <= 5) {
    setGreys(out, v[0], v[1]);
    if (mode >= 4) setChannel(out, 3, v[2], v[3]);
  } else if ((mode & 3) === 2) {
    for (let channel = 0; channel < 3; channel++) setChannel(out, channel, (v[channel] * v[3]) >> 8, v[channel]);
    if (mode === 10) setChannel(out, 3, v[4], v[5]);
  } else {
    // Endpoints stored brightest first ask for blue contraction.
    const swap = v[1] + v[3] + v[5] < v[0] + v[2] + v[4] ? 1 : 0;
    for (let i = 0; i < valueCount(mode); i++) {
      const value = swap && i < 4 ? (v[i] + v[4 + (i & 1)]) >> 1 : v[i];
      out[4 * ((i & 1) ^ swap) + (i >> 1)] = value;
    }
  }
}

/** Rewrites each pair of a base and a signed offset as two plain values. */
function applyOffsets(v: Int32Array, count: number): void {
  for (let i = 0; i < count; i += 2) {
    v[i] = (v[i] >> 1) | (v[i + 1] & 0x80);
    v[i + 1] = v[i] + signExtend(v[i + 1] >> 1, 6);
  }
}

function decodeHdr(mode: number, v: Int32Array, out: Int32Array): void {
  if (mode === 2) {
    if (v[1] >= v[0]) setGreys(out, v[0] << 4, v[1] << 4);
    else setGreys(out, (v[1] << 4) + 8, (v[0] << 4) - 8);
  } else if (mode === 3) {
    const shift = 1 + (v[0] >> 7);
    const offsetMask = v[0] & 0x80 ? 0x1f : 0x0f;
    const base = ((v[1] & ~offsetMask) << 4) | ((v[0] & 0x7f) << shift);
    setGreys(out, base, base + ((v[1] & offsetMask) << shift));
  } else if (mode === 7) {
    decodeScaledHdr(v, out);
  } else {
    decodeDirectHdr(v, out);
    if (mode === 14) setChannel(out, 3, v[6], v[7]);
    if (mode === 15) decodeHdrAlpha(v[6], v[7], out);
  }
}

// Two HDR modes have spare bits whose meaning depends on a submode. In these rows, the hexadecimal digits `fb` send
// the next spare bit to bit b of field f.

/** Fields: 0 red, 1 green, 2 blue, 3 scale. */
const SCALED_SPARE_BITS = [
  [0x09, 0x08, 0x07, 0x0a, 0x06, 0x36, 0x35],
  [0x08, 0x15, 0x07, 0x25, 0x06, 0x0a, 0x09],
  [0x09, 0x08, 0x07, 0x06, 0x37, 0x36, 0x35],
  [0x08, 0x15, 0x07, 0x25, 0x06, 0x36, 0x35],
  [0x16, 0x15, 0x26, 0x25, 0x06, 0x07, 0x35],
  [0x16, 0x15, 0x26, 0x25, 0x06, 0x36, 0x35],
];

/** Fields: 0 a, 1 c, 2 b0, 3 b1, 4 d0, 5 d1. */
const DIRECT_SPARE_BITS = [
  [0x26, 0x36, 0x46, 0x56, 0x45, 0x55],
  [0x26, 0x36, 0x27, 0x37, 0x45, 0x55],
  [0x09, 0x16, 0x46, 0x56, 0x45, 0x55],
  [0x26, 0x36, 0x09, 0x16, 0x45, 0x55],
  [0x26, 0x36, 0x27, 0x37, 0x09, 0x0a],
  [0x09, 0x0a, 0x17, 0x16, 0x45, 0x55],
  [0x26, 0x36, 0x0b, 0x16, 0x09, 0x0a],
  [0x09, 0x0a, 0x0b, 0x16, 0x45, 0x55],
];
const DIRECT_DIFFERENCE_BITS = [7, 6, 7, 6, 5, 6, 5, 6];

/** Where the spare bits come from, in the same notation. */
const SCALED_SOURCES = [0x16, 0x15, 0x26, 0x25, 0x37, 0x36, 0x35];
const DIRECT_SOURCES = [0x26, 0x36, 0x46, 0x56, 0x45, 0x55];

const fields = new Int32Array(6);

function placeSpareBits(v: Int32Array, sources: number[], targets: number[]): void {
  for (let i = 0; i < sources.length; i++) {
    fields[targets[i] >> 4] |= ((v[sources[i] >> 4] >> (sources[i] & 15)) & 1) << (targets[i] & 15);
  }
}

/** The HDR colour modes store their brightest channel in the place of red. */
const swapWithRed = (channel: number, major: number): number =>
  channel === 0 ? major : channel === major ? 0 : channel;

function decodeScaledHdr(v: Int32Array, out: Int32Array): void {
  const selector = (v[0] >> 6) | ((v[1] >> 7) << 2) | ((v[2] >> 7) << 3);
  const submode = selector < 12 ? selector & 3 : selector < 15 ? 4 : 5;
  const major = selector < 12 ? selector >> 2 : (selector & 3) % 3;
  for (let i = 0; i < 4; i++) fields[i] = v[i] & (i === 0 ? 0x3f : 0x1f);
  placeSpareBits(v, SCALED_SOURCES, SCALED_SPARE_BITS[submode]);
  const shift = Math.max(submode, 1);
  for (let channel = 0; channel < 3; channel++) {
    const level = channel === 0 || submode === 5 ? fields[channel] : fields[0] - fields[channel];
    setChannel(out, swapWithRed(channel, major), (level - fields[3]) << shift, level << shift);
  }
}

function decodeDirectHdr(v: Int32Array, out: Int32Array): void {
  const major = (v[4] >> 7) | ((v[5] >> 7) << 1);
  if (major === 3) {
    for (let i = 0; i < 6; i++) out[4 * (i & 1) + (i >> 1)] = i < 4 ? v[i] << 4 : (v[i] & 0x7f) << 5;
    return;
  }
  const submode = (v[1] >> 7) | ((v[2] >> 7) << 1) | ((v[3] >> 7) << 2);
  fields[0] = v[0] | ((v[1] & 0x40) << 2);
  for (let i = 1; i < 6; i++) fields[i] = v[i] & (i < 4 ? 0x3f : 0x1f);
  placeSpareBits(v, DIRECT_SOURCES, DIRECT_SPARE_BITS[submode]);
  const shift = 3 - (submode >> 1);
  for (let channel = 0; channel < 3; channel++) {
    const level = channel === 0 ? fields[0] : fields[0] - fields[1 + channel];
    const drop = channel === 0 ? 0 : signExtend(fields[3 + channel], DIRECT_DIFFERENCE_BITS[submode]);
    setChannel(out, swapWithRed(channel, major), (level - fields[1] - drop) << shift, level << shift);
  }
}

function decodeHdrAlpha(first: number, second: number, out: Int32Array): void {
  const submode = (first >> 7) | ((second >> 7) << 1);
  if (submode === 3) {
    setChannel(out, 3, (first & 0x7f) << 5, (second & 0x7f) << 5);
  } else {
    const base = (first & 0x7f) | (((second & 0x7f) << (submode + 1)) & 0x780);
    setChannel(out, 3, base << (4 - submode), (base + signExtend(second, 6 - submode)) << (4 - submode));
  }
}
