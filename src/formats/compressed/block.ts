// What the block decoders share.

/** One decoded block, row by row and tightly packed, seen in units of each size. */
export interface Texels {
  readonly bytes: Uint8Array;
  readonly halves: Uint16Array;
  readonly words: Int32Array;
}

export type BlockDecoder = (data: Uint8Array, offset: number, texels: Texels) => void;

export const OPAQUE = 0xff << 24;
export const HALF_ONE = 0x3c00;

export const packRgb = (red: number, green: number, blue: number): number => red | (green << 8) | (blue << 16);
export const clamp = (value: number, low: number, high: number): number => Math.min(Math.max(value, low), high);
export const signExtend = (value: number, bits: number): number => (value << (32 - bits)) >> (32 - bits);

/** Widens a value of 4 to 8 bits to a byte by repeating its high bits. */
export const widen = (value: number, bits: number): number => (value << (8 - bits)) | (value >> (2 * bits - 8));

export function littleEndianWord(data: Uint8Array, offset: number): number {
  return data[offset] | (data[offset + 1] << 8) | (data[offset + 2] << 16) | (data[offset + 3] << 24);
}

export function reverseBits(word: number): number {
  let bits = ((word >>> 1) & 0x55555555) | ((word & 0x55555555) << 1);
  bits = ((bits >>> 2) & 0x33333333) | ((bits & 0x33333333) << 2);
  bits = ((bits >>> 4) & 0x0f0f0f0f) | ((bits & 0x0f0f0f0f) << 4);
  return (bits >>> 24) | ((bits >>> 8) & 0xff00) | ((bits & 0xff00) << 8) | (bits << 24);
}

/** Reads the fields of a 128-bit block, from its lowest bit up. */
export class BitReader {
  position = 0;
  readonly #words = new Int32Array(5);

  load(data: Uint8Array, offset: number): void {
    for (let i = 0; i < 4; i++) this.#words[i] = littleEndianWord(data, offset + 4 * i);
    this.position = 0;
  }

  /** Turns the block end to end. */
  reverse(): void {
    const words = this.#words;
    for (let i = 0; i < 2; i++) {
      const low = words[i];
      words[i] = reverseBits(words[3 - i]);
      words[3 - i] = reverseBits(low);
    }
    this.position = 0;
  }

  /** A field of at most 30 bits. */
  at(position: number, bits: number): number {
    const index = position >> 5;
    const shift = position & 31;
    return ((this.#words[index] >>> shift) | ((this.#words[index + 1] << 1) << (31 - shift))) & ((1 << bits) - 1);
  }

  next(bits: number): number {
    this.position += bits;
    return this.at(this.position - bits, bits);
  }
}

/** The point that lies `weight` 64ths of the way from `from` to `to`. */
export const interpolate = (from: number, to: number, weight: number): number =>
  (from * (64 - weight) + to * weight + 32) >> 6;
