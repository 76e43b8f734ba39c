// Four pixels between memory and words, where `words[i]` is each pixel's i-th 32-bit word.

import { forRange, I8x16, type I32, I32x4, i8x16, transpose, when } from '../wasm/index.js';
import { wordCount } from './pack.js';

export const lanesOf = (vector: I32x4): I32[] => [0, 1, 2, 3].map((lane) => vector.lane(lane));

/** From two vectors that each hold two pixels of two words. */
function splitPairs(low: I32x4, high: I32x4): I32x4[] {
  return [low.shuffle(high, [0, 2, 4, 6]), low.shuffle(high, [1, 3, 5, 7])];
}

/** Loads a pixel from each address. Its size is rounded up to 4, 8 or 16 bytes. */
export function emitGatherPixels(bytesPerPixel: number, addresses: I32x4 | readonly I32[], offset = 0): I32x4[] {
  const at = addresses instanceof I32x4 ? lanesOf(addresses) : addresses;
  if (bytesPerPixel > 8) {
    return transpose(at.map((address) => I32x4.load(address, offset))).slice(0, wordCount(bytesPerPixel));
  }
  if (bytesPerPixel > 4) {
    const pair = (i: number) => I32x4.load64Zero(at[i], offset).loadLane(64, 1, at[i + 1], offset);
    return splitPairs(pair(0), pair(2));
  }
  const first = I32x4.load32Zero(at[0], offset);
  return [[1, 2, 3].reduce((word, lane) => word.loadLane(32, lane, at[lane], offset), first)];
}

/** Loads four adjacent pixels. */
export function emitLoadRow(bytesPerPixel: number, address: I32, offset = 0): I32x4[] {
  const vector = (index: number) => I32x4.load(address, offset + 16 * index);
  switch (bytesPerPixel) {
    case 1:
      return [I8x16.load32Zero(address, offset).extendLowU().extendLowU()];
    case 2:
      return [I32x4.load16x4U(address, offset)];
    case 4:
      return [vector(0)];
    case 8:
      return splitPairs(vector(0), vector(1));
    case 16:
      return transpose([0, 1, 2, 3].map(vector));
    default: {
      const addresses = [0, 1, 2, 3].map((pixel) => address.add(pixel * bytesPerPixel));
      return emitGatherPixels(bytesPerPixel, addresses, offset);
    }
  }
}

/** The pixels in memory order, each padded to 4, 8 or 16 bytes. */
function interleave(words: readonly I32x4[]): I32x4[] {
  const [a, b, c, d = c] = words;
  if (words.length === 1) return [a];
  if (words.length === 2) return [a.shuffle(b, [0, 4, 1, 5]), a.shuffle(b, [2, 6, 3, 7])];
  return transpose([a, b, c, d]);
}

/** Stores the first `bytes` of a pixel that starts at byte `start` of the vector. */
function storePixel(vector: I32x4, start: number, bytes: number, address: I32, offset: number): void {
  if (bytes === 16) {
    vector.store(address, offset);
    return;
  }
  for (let done = 0; done < bytes; ) {
    const size = 2 ** Math.floor(Math.log2(bytes - done));
    vector.storeLane((8 * size) as 8 | 16 | 32 | 64, (start + done) / size, address, offset + done);
    done += size;
  }
}

/** Stores one lane's pixel, and no byte beyond it. */
export function emitStorePixel(
  bytesPerPixel: number,
  words: readonly I32x4[],
  lane: number,
  address: I32,
  offset = 0,
): void {
  const vectors = interleave(words);
  const start = lane * 4 * vectors.length;
  storePixel(vectors[start >> 4], start & 15, bytesPerPixel, address, offset);
}

/** Stores four adjacent pixels, and no byte beyond them. Bits beyond a pixel are ignored. */
export function emitStoreRow(bytesPerPixel: number, address: I32, words: readonly I32x4[], offset = 0): void {
  if (bytesPerPixel <= 2) {
    const bytes = Array.from({ length: 16 }, (_, i) => (4 * Math.floor(i / bytesPerPixel) + (i % bytesPerPixel)) & 15);
    words[0].swizzle(i8x16(bytes)).storeLane(bytesPerPixel === 1 ? 32 : 64, 0, address, offset);
  } else if (bytesPerPixel % 3 === 0) {
    for (let lane = 0; lane < 4; lane++) {
      emitStorePixel(bytesPerPixel, words, lane, address, offset + lane * bytesPerPixel);
    }
  } else {
    for (const [i, vector] of interleave(words).entries()) vector.store(address, offset + 16 * i);
  }
}

/** Writes `width` adjacent pixels and no more. `produce` gives the words of the four from column `x` on. */
export function emitWriteSpan(
  bytesPerPixel: number,
  start: I32,
  width: I32,
  produce: (x: I32, address: I32) => readonly I32x4[],
): void {
  forRange(0, width, 4, (x) => {
    const address = start.add(x.mul(bytesPerPixel));
    const words = produce(x, address);
    const left = width.sub(x);
    when(
      left.geU(4),
      () => emitStoreRow(bytesPerPixel, address, words),
      () => {
        for (let lane = 0; lane < 3; lane++) {
          when(left.gtU(lane), () => emitStorePixel(bytesPerPixel, words, lane, address, lane * bytesPerPixel));
        }
      },
    );
  });
}
