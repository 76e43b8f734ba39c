// ASTC's integer sequences: values in ranges that are a power of two, or three or five times one.

import type { BitReader } from '../block.js';

export interface Range {
  readonly levels: number;
  readonly bits: number;
  /** 1, or 3 or 5 when each value has a trit or a quint above its bits. */
  readonly radix: number;
  /** For each encoding of a group of trits or quints, its digits, three bits each. */
  readonly digits: Uint16Array;
  /** Each value as a colour out of 255, and as a weight out of 64. */
  readonly colors: Uint8Array;
  readonly weights: Uint8Array;
}

const LEVELS = [2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 32, 40, 48, 64, 80, 96, 128, 160, 192, 256];

/** How many bits of the group's encoding follow each of its values. */
const GROUP_LAYOUTS: Record<number, readonly number[]> = { 1: [0], 3: [2, 2, 1, 2, 1], 5: [3, 2, 2] };

/** The columns B and C of the specification's unquantisation tables. Letters are a value's bits, `a` the lowest. */
type Scrambles = Record<number, readonly [string, number]>;
const COLOR_SCRAMBLES: Scrambles = {
  6: ['0', 204],
  10: ['0', 113],
  12: ['b000b0bb0', 93],
  20: ['b0000bb00', 54],
  24: ['cb000cbcb', 44],
  40: ['cb0000cbc', 26],
  48: ['dcb000dcb', 22],
  80: ['dcb0000dc', 13],
  96: ['edcb000ed', 11],
  160: ['edcb0000e', 6],
  192: ['fedcb000f', 5],
};
const WEIGHT_SCRAMBLES: Scrambles = {
  6: ['0', 50],
  10: ['0', 28],
  12: ['b000b0b', 23],
  20: ['b0000b0', 13],
  24: ['cb000cb', 11],
};

const packDigits = (digits: number[]): number => digits.reduce((packed, digit, i) => packed | (digit << (3 * i)), 0);

function tritsOf(code: number): number[] {
  const isEscaped = (code & 0x1c) === 0x1c;
  const rest = isEscaped ? ((code >> 5) << 2) | (code & 3) : code & 31;
  const middle = (code >> 5) & 3;
  const high = isEscaped ? [2, 2] : middle === 3 ? [code >> 7, 2] : [middle, code >> 7];
  if ((rest & 3) === 3) return [Math.min((rest >> 2) & 3, 2), rest >> 4, 2, ...high];
  if ((rest & 12) === 12) return [rest & 3, 2, 2, ...high];
  return [rest & 3, (rest >> 2) & 3, rest >> 4, ...high];
}

function quintsOf(code: number): number[] {
  const isEscaped = (code & 6) === 6;
  if (isEscaped && code >> 5 === 0) return [4, 4, code & 1 ? 4 : code >> 3];
  const rest = isEscaped ? (code & 0x19) | ((~code >> 4) & 6) : code & 31;
  const high = isEscaped ? 4 : code >> 5;
  return (rest & 7) === 5 ? [rest >> 3, 4, high] : [rest & 7, rest >> 3, high];
}

/** Spreads a value over `width` bits. */
function unquantize(value: number, levels: number, bits: number, width: number, scrambles: Scrambles): number {
  if (bits === 0) return [0, 16, 32, 47, 63][(4 * value) / (levels - 1)];
  if (!scrambles[levels]) {
    return Number.parseInt(value.toString(2).padStart(bits, '0').repeat(width).slice(0, width), 2);
  }
  const [pattern, step] = scrambles[levels];
  const offset = pattern.replace(/[a-f]/g, (letter) => String((value >> 'abcdef'.indexOf(letter)) & 1));
  const flip = value & 1 ? (2 << width) - 1 : 0;
  return (flip & (1 << (width - 1))) | ((((value >> bits) * step + Number.parseInt(offset, 2)) ^ flip) >> 2);
}

/** Every range, from the narrowest up. Weights use the first twelve, and colours all but the first four. */
export function describeRanges(): Range[] {
  const digits: Record<number, Uint16Array> = {
    1: new Uint16Array(1),
    3: Uint16Array.from({ length: 256 }, (_, code) => packDigits(tritsOf(code))),
    5: Uint16Array.from({ length: 128 }, (_, code) => packDigits(quintsOf(code))),
  };
  return LEVELS.map((levels) => {
    const radix = levels / (levels & -levels);
    const bits = 31 - Math.clz32(levels / radix);
    const table = (length: number, width: number, scrambles: Scrambles) =>
      Uint8Array.from({ length }, (_, value) => unquantize(value, levels, bits, width, scrambles));
    const colors = table(levels >= 6 ? levels : 0, 8, COLOR_SCRAMBLES);
    const weights = table(levels <= 32 ? levels : 0, 6, WEIGHT_SCRAMBLES).map((w) => (w > 32 ? w + 1 : w));
    return { levels, bits, radix, digits: digits[radix], colors, weights };
  });
}

export function sequenceBits({ bits, radix }: Range, count: number): number {
  return count * bits + Math.ceil(radix === 3 ? (8 * count) / 5 : radix === 5 ? (7 * count) / 3 : 0);
}

/** Reads `count` values and writes what `table` makes of each. */
export function readSequence(
  reader: BitReader,
  range: Range,
  count: number,
  table: Uint8Array,
  values: Uint8Array,
): void {
  const { bits, digits } = range;
  const layout = GROUP_LAYOUTS[range.radix];
  for (let first = 0; first < count; first += layout.length) {
    const size = Math.min(layout.length, count - first);
    let code = 0;
    for (let i = 0, shift = 0; i < size; shift += layout[i++]) {
      values[first + i] = reader.next(bits);
      code |= reader.next(layout[i]) << shift;
    }
    for (let i = 0; i < size; i++)
      values[first + i] = table[(((digits[code] >> (3 * i)) & 7) << bits) | values[first + i]];
  }
}
