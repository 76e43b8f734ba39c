/** Where each field of an instruction lies. The decoder and the encoder both work from this. */
import type { Controls } from './instruction.js';

/** The lowest bit of the 128, and the width. */
export type Bits = readonly [start: number, width: number];

export const OPCODE: Bits = [0, 7];

export const CONTROLS: Record<keyof Controls, Bits> = {
  align16: [8, 1],
  noMask: [9, 1],
  noClear: [10, 1],
  noCheck: [11, 1],
  quarter: [12, 2],
  threadControl: [14, 2],
  predicate: [16, 4],
  inverted: [20, 1],
  sizeLog2: [21, 3],
  condition: [24, 4],
  writesAccumulator: [28, 1],
  breakpoint: [30, 1],
  saturate: [31, 1],
  nibble: [47, 1],
  flag: [89, 2],
};
export const TERNARY_CONTROLS: typeof CONTROLS = { ...CONTROLS, flag: [33, 2] };

export const [IMMEDIATE, JIP, UIP]: Bits[] = [
  [96, 32],
  [96, 16],
  [112, 16],
];
/** Jumps count in these. */
export const JUMP_BYTES = 8;

const addressing = (start: number) =>
  ({
    subregister: [start, 5],
    /** Align16 has only this bit of the subregister, and the components below it. */
    upperHalf: [start + 4, 1],
    lowComponents: [start, 4],
    register: [start + 5, 8],
    indirectOffset: [start, 10],
    address: [start + 10, 3],
  }) as const;

export const DESTINATION = {
  file: [32, 2],
  type: [34, 3],
  ...addressing(48),
  horizontal: [61, 2],
  isIndirect: [63, 1],
} as const;

const source = (kinds: number, start: number) =>
  ({
    file: [kinds, 2],
    type: [kinds + 2, 3],
    ...addressing(start),
    absolute: [start + 13, 1],
    negate: [start + 14, 1],
    isIndirect: [start + 15, 1],
    horizontal: [start + 16, 2],
    highComponents: [start + 16, 4],
    width: [start + 18, 3],
    vertical: [start + 21, 4],
  }) as const;

export const SOURCES = [source(37, 64), source(42, 96)];

/** With three sources, all operands are Align16 general registers, and subregisters count dwords. */
export const TERNARY_DESTINATION = {
  type: [44, 2],
  components: [49, 4],
  subregister: [53, 3],
  register: [56, 8],
} as const;

export const TERNARY_SOURCES = [64, 85, 106].map(
  (start, i) =>
    ({
      type: [42, 2],
      absolute: [36 + 2 * i, 1],
      negate: [37 + 2 * i, 1],
      replicates: [start, 1],
      components: [start + 1, 8],
      subregister: [start + 9, 3],
      register: [start + 12, 8],
    }) as const,
);

export const ROW_ADDRESSES_CODE = 15;

export function readBits(dwords: readonly number[], [start, width]: Bits): number {
  const [index, bit] = [start >> 5, start & 31];
  const joined = (dwords[index] >>> bit) | (bit + width > 32 ? dwords[index + 1] << (32 - bit) : 0);
  return width === 32 ? joined : joined & ((1 << width) - 1);
}

export const readSigned = (dwords: readonly number[], bits: Bits): number =>
  (readBits(dwords, bits) << (32 - bits[1])) >> (32 - bits[1]);
