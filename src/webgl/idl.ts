// WebIDL's conversions from JavaScript values. Nothing here uses `instanceof` on a built-in class, so that
// arrays from another realm (a `vm` context, Jest's sandbox) work like local ones.

import { ArgumentError } from './errors.js';

/** `In` is what the published types ask for. At run time a converter must cope with anything. */
export type Converter<In, Out> = (value: In) => Out;

export const int = (value: number): number => +value | 0;
export const uint = (value: number): number => +value >>> 0;
export const float = (value: number): number => Math.fround(value);
export const boolean = (value: boolean): boolean => !!value;
export const string = (value: string): string => `${value}`;
export const clamp01 = (value: number): number => (value > 0 ? Math.min(Math.fround(value), 1) : 0);

export function int64(value: number): number {
  const whole = Math.trunc(value);
  if (Math.abs(whole) < 2 ** 63) return whole + 0;
  return Number.isFinite(whole) ? Number(BigInt.asIntN(64, BigInt(whole))) : 0;
}

export function uint64(value: number): number {
  const signed = int64(value);
  return signed < 0 ? signed + 2 ** 64 : signed;
}

export function nullable<In, Out>(convert: Converter<In, Out>): Converter<In | null, Out | null> {
  return (value) => (value == null ? null : convert(value));
}

export function wrongType(expected: string, value: unknown): ArgumentError {
  const actual =
    typeof value === 'object' && value !== null ? Object.prototype.toString.call(value).slice(8, -1) : typeof value;
  return new ArgumentError(`expected ${expected}, but got ${value === null ? 'null' : actual}`);
}

export function tooFewArguments(required: number): ArgumentError {
  return new ArgumentError(`${required} argument${required === 1 ? ' is' : 's are'} required`);
}

function isIterable(value: unknown): boolean {
  return typeof value === 'object' && typeof (value as Iterable<unknown> | null)?.[Symbol.iterator] === 'function';
}

export function sequence<In, Out>(convert: Converter<In, Out>): Converter<Iterable<In>, Out[]> {
  return (value) => {
    if (!isIterable(value)) throw wrongType('a sequence', value);
    return Array.from(value, (item) => convert(item));
  };
}

export type NumberList = ArrayLike<number> & Iterable<number>;

/** A Float32List, Int32List or Uint32List. Storing an element in a typed array is what converts it. */
export function numberList(value: Iterable<number>): NumberList {
  if (Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value)) return value as NumberList;
  if (!isIterable(value)) throw wrongType('a typed array or a sequence', value);
  return Array.from(value);
}

export function view(value: ArrayBufferView): ArrayBufferView {
  if (!ArrayBuffer.isView(value)) throw wrongType('an ArrayBufferView', value);
  return value;
}

export function isArrayBuffer(value: unknown): value is ArrayBufferLike {
  const tag = Object.prototype.toString.call(value);
  return tag === '[object ArrayBuffer]' || tag === '[object SharedArrayBuffer]';
}

const NO_BYTES = new Uint8Array(0);

/** The bytes of a buffer or view, not copied. A detached one is empty. */
export function bytes(value: ArrayBufferLike | ArrayBufferView): Uint8Array {
  if (ArrayBuffer.isView(value)) {
    return value.buffer.byteLength ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength) : NO_BYTES;
  }
  if (!isArrayBuffer(value)) throw wrongType('an ArrayBuffer or an ArrayBufferView', value);
  return value.byteLength ? new Uint8Array(value) : NO_BYTES;
}

/** Such as "Uint8Array" or "DataView". */
export function viewType(value: ArrayBufferView): string {
  return (value as Uint8Array)[Symbol.toStringTag];
}

export function elementBytes(value: ArrayBufferView): number {
  return (value as Uint8Array).BYTES_PER_ELEMENT ?? 1;
}

/** Gives a class what WebIDL gives an interface: a name that survives minification, and enumerable members. */
export function defineInterface(type: { prototype: object }, name: string): void {
  Object.defineProperty(type, 'name', { value: name });
  for (const member of Object.getOwnPropertyNames(type.prototype)) {
    if (member !== 'constructor') Object.defineProperty(type.prototype, member, { enumerable: true });
  }
  Object.defineProperty(type.prototype, Symbol.toStringTag, { value: name, configurable: true });
}
