// Image files to pixels, as stored: with no colour management or rotation. This module loads on first use.

import { type DecodedPng, decode as decodePng, hasPngSignature } from 'fast-png';
import jpeg from 'jpeg-js';
import { ImageData } from '../webgl/image-data.js';

export const decodePngFile = (file: Uint8Array): ImageData => pngToRgba(decodePng(file));

export async function decodeImage(file: Uint8Array): Promise<ImageData> {
  if (hasPngSignature(file)) return decodePngFile(file);
  if (String.fromCharCode(...file.subarray(8, 12)) === 'WEBP') return (await import('./webp.js')).decodeWebp(file);
  if (file[0] !== 0xff || file[1] !== 0xd8) throw new Error('it is not a PNG, JPEG or WebP file');
  const { width, height, data } = jpeg.decode(file, { useTArray: true, maxMemoryUsageInMB: 2048 });
  return new ImageData(new Uint8ClampedArray(data.buffer, data.byteOffset, data.length), width, height);
}

function pngToRgba({ width, height, data, depth, channels, palette, transparency }: DecodedPng): ImageData {
  const image = new ImageData(width, height);
  const largest = 2 ** depth - 1;
  const rowBytes = Math.ceil((width * depth) / 8);
  const sample = (x: number, y: number, channel: number): number =>
    depth >= 8
      ? data[(y * width + x) * channels + channel]
      : (data[y * rowBytes + ((x * depth) >> 3)] >> (8 - depth - ((x * depth) & 7))) & largest;
  const colors = channels < 3 ? 1 : 3;

  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += 4) {
      const entry = channels === 1 ? palette?.[sample(x, y, 0)] : undefined;
      let isKeyColor = transparency !== undefined;
      for (let channel = 0; channel < 3; channel++) {
        const value = sample(x, y, channel % colors);
        isKeyColor &&= value === transparency?.[channel % colors];
        image.data[at + channel] = entry ? entry[channel] : (255 * value) / largest;
      }
      if (channels > colors) image.data[at + 3] = (255 * sample(x, y, colors)) / largest;
      else image.data[at + 3] = entry?.[3] ?? (isKeyColor ? 0 : 255);
    }
  }
  return image;
}
