/** The numbers of an immediate, between text and bits. */
import { bitsToFloat, doubleWords, floatBits, wordsToDouble } from '../ir/index.js';
import type { Immediate } from './program.js';

type Type = Immediate['type'];

export const IMMEDIATE_TYPES: readonly string[] = ['FLT32', 'UINT32', 'INT32', 'FLT64', 'UINT64', 'INT64'];

export const wordsPerNumber = (type: Type): number => (type.endsWith('64') ? 2 : 1);

function parseFloatText(text: string): number | null {
  if (/^[-+]?nan$/i.test(text)) return Number.NaN;
  const value = Number(text.replace(/inf(inity)?$/i, 'Infinity'));
  return Number.isNaN(value) ? null : value;
}

/** Hexadecimal gives the bits, whatever the type. Null if the text is no number of the type. */
export function parseNumber(type: Type, text: string): readonly number[] | null {
  const words = wordsPerNumber(type);
  const isHex = /^0x[\da-f]+$/i.test(text);
  if (type.startsWith('FLT') && !isHex) {
    const value = parseFloatText(text);
    return value === null ? null : words === 1 ? [floatBits(value)] : doubleWords(value);
  }
  if (!isHex && !/^[-+]?\d+$/.test(text)) return null;
  const value = BigInt(text);
  const wrap = type.startsWith('INT') && !isHex ? BigInt.asIntN : BigInt.asUintN;
  if (wrap(32 * words, value) !== value) return null;
  return [value, value >> 32n].slice(0, words).map((half) => Number(BigInt.asIntN(32, half)));
}

/** As Mesa prints it, unless that would round it. */
export function printNumber(type: Type, bits: readonly number[]): string {
  const width = 32 * bits.length;
  const whole = BigInt.asUintN(width, (BigInt(bits[1] ?? 0) << 32n) | BigInt(bits[0] >>> 0));
  if (!type.startsWith('FLT')) return String(type.startsWith('INT') ? BigInt.asIntN(width, whole) : whole);
  const value = width === 32 ? bitsToFloat(bits[0]) : wordsToDouble(bits[0], bits[1]);
  const decimal = (Object.is(value, -0) ? '-' : '') + value.toFixed(width / 8);
  const isExact = Number.isFinite(value) && parseNumber(type, decimal)?.every((word, i) => word === bits[i]);
  return isExact ? decimal.padStart(10) : `0x${whole.toString(16).padStart(width / 4, '0')}`;
}
