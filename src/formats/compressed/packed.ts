// Formats in which a few pixels of one row share their bytes.

import { type BlockDecoder, OPAQUE, packRgb } from './block.js';

/** 4:2:2 video, whose name is its bytes in order. Red is Cr, green is Y and blue is Cb. */
export function yuv(name: string): BlockDecoder {
  const [firstY, secondY, u, v] = [name.indexOf('y'), name.lastIndexOf('y'), name.indexOf('u'), name.indexOf('v')];
  return (data, offset, { words }) => {
    words[0] = packRgb(data[offset + v], data[offset + firstY], data[offset + u]) | OPAQUE;
    words[1] = packRgb(data[offset + v], data[offset + secondY], data[offset + u]) | OPAQUE;
  };
}

/** Pixels of a bit or two, from the lowest up, each multiplied by `scale`. */
export function subByte(bits: number, scale: number): BlockDecoder {
  return (data, offset, { bytes }) => {
    for (let i = 0; i < 8 / bits; i++) bytes[i] = ((data[offset] >> (i * bits)) % 2 ** bits) * scale;
  };
}
