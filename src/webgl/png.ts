import { encode } from 'fast-png';
import type { ImageData } from './image-data.js';

export function encodePng({ width, height, data }: ImageData): Uint8Array {
  return encode({ width, height, data, channels: 4, depth: 8 });
}

/** Few enough to pass as arguments. */
const CHUNK_BYTES = 0x2000;

export function pngDataUrl(image: ImageData): string {
  const png = encodePng(image);
  let binary = '';
  for (let at = 0; at < png.length; at += CHUNK_BYTES) {
    binary += String.fromCharCode(...png.subarray(at, at + CHUNK_BYTES));
  }
  return `data:image/png;base64,${btoa(binary)}`;
}
