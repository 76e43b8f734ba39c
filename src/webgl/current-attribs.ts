// The values that attributes have while their arrays are disabled.

import type { Context } from './context.js';
import { Dirty } from './dirty.js';
import { command } from './entry.js';
import { invalidValue, requireIndex } from './errors.js';
import { float, int, numberList, uint } from './idl.js';
import { MAX_ATTRIBS } from './limits.js';
import { BaseType } from './value-types.js';

export class CurrentAttribs {
  readonly bytes = new Uint8Array(16 * MAX_ATTRIBS);
  readonly floats = new Float32Array(this.bytes.buffer);
  readonly ints = new Int32Array(this.bytes.buffer);
  readonly types = new Uint8Array(MAX_ATTRIBS).fill(BaseType.Float);

  constructor() {
    for (let index = 0; index < MAX_ATTRIBS; index++) this.floats[4 * index + 3] = 1;
  }

  read(index: number): Float32Array | Int32Array | Uint32Array {
    const type = this.types[index];
    const values = (type === BaseType.Float ? this.floats : this.ints).slice(4 * index, 4 * index + 4);
    return type === BaseType.Uint ? Uint32Array.from(values) : values;
  }
}

const setter =
  (type: BaseType) =>
  (c: Context, index: number, x: number, y = 0, z = 0, w = 1): void => {
    requireIndex('the attribute index', index, MAX_ATTRIBS);
    const { floats, ints, types } = c.currentAttribs;
    const values = type === BaseType.Float ? floats : ints;
    values[4 * index] = x;
    values[4 * index + 1] = y;
    values[4 * index + 2] = z;
    values[4 * index + 3] = w;
    c.dirty |= types[index] === type ? Dirty.CurrentAttribs : Dirty.CurrentAttribs | Dirty.VertexArray;
    types[index] = type;
  };

const setFloats = setter(BaseType.Float);
const setInts = setter(BaseType.Int);
const setUints = setter(BaseType.Uint);

function fromList(set: typeof setFloats, size: number) {
  return command([uint, numberList], (c, index, list) => {
    if (list.length < size) throw invalidValue(`the array holds ${list.length} values, but needs ${size}`);
    set(c, index, list[0], size > 1 ? list[1] : 0, size > 2 ? list[2] : 0, size > 3 ? list[3] : 1);
  });
}

export const currentAttribMethods = {
  vertexAttrib1f: command([uint, float], setFloats),
  vertexAttrib2f: command([uint, float, float], setFloats),
  vertexAttrib3f: command([uint, float, float, float], setFloats),
  vertexAttrib4f: command([uint, float, float, float, float], setFloats),
  vertexAttrib1fv: fromList(setFloats, 1),
  vertexAttrib2fv: fromList(setFloats, 2),
  vertexAttrib3fv: fromList(setFloats, 3),
  vertexAttrib4fv: fromList(setFloats, 4),
};

export const currentAttribMethods2 = {
  vertexAttribI4i: command([uint, int, int, int, int], setInts),
  vertexAttribI4ui: command([uint, uint, uint, uint, uint], setUints),
  vertexAttribI4iv: fromList(setInts, 4),
  vertexAttribI4uiv: fromList(setUints, 4),
};
