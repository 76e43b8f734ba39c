// biome-ignore-all lint/complexity/noArguments: WebIDL counts arguments, and a rest parameter would allocate
// The uniform… methods. Each has a quick path for a call that is plainly right, and leaves the rest to `setChecked`.

import type { Context } from './context.js';
import { Dirty } from './dirty.js';
import { type Host, query } from './entry.js';
import { invalidOperation, invalidValue, requireIndex } from './errors.js';
import { type NumberList, numberList, tooFewArguments, uint, uint64 } from './idl.js';
import { MAX_TEXTURE_UNITS } from './limits.js';
import { requireLiving, STATE } from './objects.js';
import { toProgram } from './program.js';
import { SAMPLER_SHAPE, shapeOf, toUniformSlot, type UniformSlot, WebGLUniformLocation } from './uniform-location.js';

type Location = WebGLUniformLocation | null;
type List = Iterable<number>;
type Scalar = 'float' | 'int' | 'uint';

/** What one method sets. */
interface Setter {
  readonly name: string;
  readonly scalar: Scalar;
  readonly columns: number;
  readonly rows: number;
  readonly requiredArguments: number;
}

/** The arguments of a call. */
interface Call {
  readonly count: number;
  readonly location: Location;
  readonly data: List;
  readonly transpose?: boolean;
  readonly offset?: number;
  readonly length?: number;
}

function requireMatchingType({ scalar, columns, rows }: Setter, { info }: UniformSlot): void {
  const { type } = info;
  if (type.columns !== columns || type.rows !== rows || (type.scalar !== scalar && type.scalar !== 'bool')) {
    throw invalidOperation(`the uniform ${info.name} has the type ${type.name}`);
  }
}

function selectValues(c: Context, call: Call, list: NumberList, size: number): [start: number, length: number] {
  const start = c.version === 2 ? uint64(call.offset ?? 0) : 0;
  const length = (c.version === 2 && uint(call.length ?? 0)) || list.length - start;
  if (start + length > list.length || length < 0) {
    throw invalidValue(`the offset and length reach past the array's ${list.length} values`);
  }
  if (length === 0 || length % size !== 0) throw invalidValue(`got ${length} values, but needs a multiple of ${size}`);
  return [start, length];
}

function store(c: Context, setter: Setter, slot: UniformSlot, call: Call, list: NumberList): void {
  if (slot.executable !== c.executable) throw invalidOperation('the location is not from the current program');
  if (call.transpose && c.version === 1) throw invalidValue('transpose must be false in WebGL 1');
  const { columns, rows } = setter;
  const size = columns * rows;
  const [start, length] = selectValues(c, call, list, size);
  requireMatchingType(setter, slot);
  const { info, values, at } = slot;
  if (length > size && !info.isArray) throw invalidOperation(`the uniform ${info.name} is not an array`);

  const count = Math.min(length, slot.room);
  if (info.type.sampler) {
    for (let i = 0; i < count; i++) requireIndex('the texture unit', list[start + i] | 0, MAX_TEXTURE_UNITS);
  }
  for (let i = 0; i < count; i++) {
    const within = i % size;
    const value =
      list[start + (call.transpose ? i - within + (within % rows) * columns + Math.floor(within / rows) : i)];
    if (info.type.scalar !== 'bool') values[at + i] = value;
    else values[at + i] = (setter.scalar === 'float' ? Math.fround(value) : value | 0) === 0 ? 0 : 1;
  }
  c.dirty |= info.type.sampler ? Dirty.Textures : Dirty.Uniforms;
}

function setChecked(c: Context, setter: Setter, call: Call): void {
  try {
    if (call.count < setter.requiredArguments) throw tooFewArguments(setter.requiredArguments);
    const slot = call.location == null ? null : toUniformSlot(call.location);
    const list = numberList(call.data);
    if (slot) store(c, setter, slot, call, list);
  } catch (error) {
    c.report(setter.name, error);
  }
}

/** The slot, if it is in the current program and has exactly this shape. */
function matchingSlot(c: Context, location: Location, shape: number): UniformSlot | null {
  if (!(location instanceof WebGLUniformLocation)) return null;
  const slot = location[STATE];
  return slot.shape === shape && slot.executable === c.executable ? slot : null;
}

/** Whether the values could be copied as they are. Each kind of array has its own loop, to keep it monomorphic. */
function copyValues(c: Context, slot: UniformSlot | null, data: List, size: number, offset = 0, length = 0): boolean {
  if (slot === null) return false;
  const isFloats = data instanceof Float32Array;
  if (!isFloats && !Array.isArray(data) && !(data instanceof Int32Array)) return false;
  if ((offset !== 0 || length !== 0) && (c.version === 1 || offset >>> 0 !== offset || length >>> 0 !== length))
    return false;
  const { values, at, room } = slot;
  const count = length || data.length - offset;
  if (offset + count > data.length || (count !== size && (count <= 0 || count > room || count % size !== 0)))
    return false;
  if (!isFloats) for (let i = 0; i < count; i++) values[at + i] = data[offset + i];
  else if (count > 32 && count === data.length) values.set(data, at);
  else for (let i = 0; i < count; i++) values[at + i] = data[offset + i];
  c.dirty |= Dirty.Uniforms;
  return true;
}

function setUnit(c: Context, slot: UniformSlot | null, unit: number): boolean {
  if (slot === null || typeof unit !== 'number' || unit >>> 0 >= MAX_TEXTURE_UNITS) return false;
  if (slot.values[slot.at] !== unit) c.dirty |= Dirty.Textures;
  slot.values[slot.at] = unit;
  return true;
}

const SUFFIXES = { float: 'f', int: 'i', uint: 'ui' } as const;

type Numbers<N extends number, List extends number[] = []> = List['length'] extends N
  ? List
  : Numbers<N, [...List, number]>;

function scalars<N extends number>(scalar: Scalar, rows: N): (location: Location, ...values: Numbers<N>) => void {
  const setter = { name: `uniform${rows}${SUFFIXES[scalar]}`, scalar, columns: 1, rows, requiredArguments: rows + 1 };
  const shape = shapeOf(scalar, 1, rows);
  const takesUnit = scalar === 'int' && rows === 1;
  return function method(this: Host, location: Location, x: number, y: number, z: number, w: number): void {
    const c = this[STATE];
    const slot = matchingSlot(c, location, shape);
    if (slot === null || arguments.length <= rows) {
      if (takesUnit && setUnit(c, matchingSlot(c, location, SAMPLER_SHAPE), x)) return;
      setChecked(c, setter, { count: arguments.length, location, data: [x, y, z, w].slice(0, rows) });
      return;
    }
    const { values, at } = slot;
    values[at] = x;
    if (rows > 1) values[at + 1] = y;
    if (rows > 2) values[at + 2] = z;
    if (rows > 3) values[at + 3] = w;
    c.dirty |= Dirty.Uniforms;
  } as never;
}

function vectors(
  scalar: Scalar,
  rows: number,
): (location: Location, data: List, offset?: number, length?: number) => void {
  const setter = { name: `uniform${rows}${SUFFIXES[scalar]}v`, scalar, columns: 1, rows, requiredArguments: 2 };
  const shape = shapeOf(scalar, 1, rows);
  return function method(this: Host, location, data, offset, length) {
    const c = this[STATE];
    if (copyValues(c, matchingSlot(c, location, shape), data, rows, offset, length)) return;
    setChecked(c, setter, { count: arguments.length, location, data, offset, length });
  };
}

function matrices(
  columns: number,
  rows: number,
): (location: Location, transpose: boolean, data: List, offset?: number, length?: number) => void {
  const name = `uniformMatrix${columns}${columns === rows ? '' : `x${rows}`}fv`;
  const setter: Setter = { name, scalar: 'float', columns, rows, requiredArguments: 3 };
  const shape = shapeOf('float', columns, rows);
  return function method(this: Host, location, transpose, data, offset, length) {
    const c = this[STATE];
    if (!transpose && copyValues(c, matchingSlot(c, location, shape), data, columns * rows, offset, length)) return;
    setChecked(c, setter, { count: arguments.length, location, data, transpose, offset, length });
  };
}

function readUniform({ info: { type }, values, at }: UniformSlot) {
  const slice = values.slice(at, at + type.columns * type.rows);
  const list =
    type.scalar === 'bool' ? Array.from(slice, Boolean) : type.scalar === 'uint' ? Uint32Array.from(slice) : slice;
  return list.length === 1 ? list[0] : list;
}

export const uniformMethods = {
  uniform1f: scalars('float', 1),
  uniform2f: scalars('float', 2),
  uniform3f: scalars('float', 3),
  uniform4f: scalars('float', 4),
  uniform1i: scalars('int', 1),
  uniform2i: scalars('int', 2),
  uniform3i: scalars('int', 3),
  uniform4i: scalars('int', 4),
  uniform1fv: vectors('float', 1),
  uniform2fv: vectors('float', 2),
  uniform3fv: vectors('float', 3),
  uniform4fv: vectors('float', 4),
  uniform1iv: vectors('int', 1),
  uniform2iv: vectors('int', 2),
  uniform3iv: vectors('int', 3),
  uniform4iv: vectors('int', 4),
  uniformMatrix2fv: matrices(2, 2),
  uniformMatrix3fv: matrices(3, 3),
  uniformMatrix4fv: matrices(4, 4),

  getUniform: query([toProgram, toUniformSlot], (c, program, slot) => {
    requireLiving(c.owner, program);
    if (slot.executable !== program.executable) throw invalidOperation('the location is not from this program');
    return readUniform(slot);
  }),
};

export const uniformMethods2 = {
  uniform1ui: scalars('uint', 1),
  uniform2ui: scalars('uint', 2),
  uniform3ui: scalars('uint', 3),
  uniform4ui: scalars('uint', 4),
  uniform1uiv: vectors('uint', 1),
  uniform2uiv: vectors('uint', 2),
  uniform3uiv: vectors('uint', 3),
  uniform4uiv: vectors('uint', 4),
  uniformMatrix2x3fv: matrices(2, 3),
  uniformMatrix2x4fv: matrices(2, 4),
  uniformMatrix3x2fv: matrices(3, 2),
  uniformMatrix3x4fv: matrices(3, 4),
  uniformMatrix4x2fv: matrices(4, 2),
  uniformMatrix4x3fv: matrices(4, 3),
};
