// Joins PNGs of one size into an animated PNG that loops.

import { gzipSync } from 'node:zlib';

const SIGNATURE_BYTES = 8;
/** The signature and IHDR. */
const HEADER_BYTES = SIGNATURE_BYTES + 25;

function words(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  for (const [index, value] of values.entries()) bytes.writeUInt32BE(value, 4 * index);
  return bytes;
}

/** Early Node 20 lacks `zlib.crc32`, but a gzip file ends with the same sum. */
function crc32(bytes: Buffer): number {
  const file = gzipSync(bytes, { level: 0 });
  return file.readUInt32LE(file.length - 8);
}

function chunk(type: string, ...parts: Buffer[]): Buffer {
  const body = Buffer.concat([Buffer.from(type, 'latin1'), ...parts]);
  return Buffer.concat([words(body.length - 4), body, words(crc32(body))]);
}

function imageData(png: Buffer): Buffer[] {
  const parts: Buffer[] = [];
  for (let at = SIGNATURE_BYTES; at < png.length; at += 12 + png.readUInt32BE(at)) {
    if (png.toString('latin1', at + 4, at + 8) === 'IDAT')
      parts.push(png.subarray(at + 8, at + 8 + png.readUInt32BE(at)));
  }
  return parts;
}

/** The bytes that frame `index` of `count` adds to the file. */
export function animatedPngPart(png: Buffer, index: number, count: number, fps: number): Buffer {
  const size = png.subarray(16, 24);
  // The delay is a fraction of two 16-bit numbers.
  const scale = Math.min(Math.floor(0xffff / fps), 100);
  const delay = words(scale * 0x10000 + Math.round(fps * scale));
  const control = chunk('fcTL', words(Math.max(2 * index - 1, 0)), size, words(0, 0), delay, Buffer.alloc(2));
  const parts =
    index === 0
      ? [png.subarray(0, HEADER_BYTES), chunk('acTL', words(count, 0)), control, chunk('IDAT', ...imageData(png))]
      : [control, chunk('fdAT', words(2 * index), ...imageData(png))];
  return Buffer.concat(index === count - 1 ? [...parts, chunk('IEND')] : parts);
}
