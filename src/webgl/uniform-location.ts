import type { ScalarKind, UniformInfo } from '../compiler/glsl/index.js';
import type { Executable } from './executable.js';
import { defineInterface } from './idl.js';
import { Handle, stateOf } from './objects.js';

const SCALARS: readonly ScalarKind[] = ['float', 'int', 'uint', 'bool'];

/** A uniform's type as one number, which a setter compares with its own. */
export function shapeOf(scalar: ScalarKind, columns: number, rows: number): number {
  return (SCALARS.indexOf(scalar) << 6) | (columns << 3) | rows;
}

export const SAMPLER_SHAPE = -1;

/** One element of a uniform, and the ones after it. */
export class UniformSlot {
  /** No setter has the shape of a sampler or a boolean, whose values need checking or converting. */
  readonly shape: number;
  readonly values: Float32Array | Int32Array;
  /** The position of the element in `values`. */
  readonly at: number;
  /** How many numbers there are from `at` to the end of the uniform. */
  readonly room: number;

  constructor(
    readonly executable: Executable,
    readonly info: UniformInfo,
    element: number,
  ) {
    const { scalar, columns, rows, sampler } = info.type;
    this.shape = sampler ? SAMPLER_SHAPE : shapeOf(scalar, columns, rows);
    this.values = sampler ? executable.samplerUnits : scalar === 'float' ? executable.floats : executable.ints;
    this.at = (sampler ? info.samplerIndex : info.offset / 4) + element * columns * rows;
    this.room = (info.size - element) * columns * rows;
  }
}

export class WebGLUniformLocation extends Handle<UniformSlot> {}
defineInterface(WebGLUniformLocation, 'WebGLUniformLocation');

export const toUniformSlot = stateOf(WebGLUniformLocation);
