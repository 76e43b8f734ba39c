import type { ScalarKind, ValueType } from '../compiler/glsl/index.js';
import { type ConstantName, GL } from './constants.js';

const SCALAR_NAMES = { float: 'FLOAT', int: 'INT', uint: 'UNSIGNED_INT', bool: 'BOOL' } as const;

/** Such as FLOAT_VEC3 for `vec3`. */
export function typeEnum({ name, scalar, columns, rows, sampler }: ValueType): number {
  let constant: string = SCALAR_NAMES[scalar];
  if (sampler) {
    const prefix = sampler.result === 'float' ? '' : `${SCALAR_NAMES[sampler.result]}_`;
    constant = `${prefix}SAMPLER_${sampler.target.toUpperCase()}${sampler.shadow ? '_SHADOW' : ''}`;
  } else if (columns > 1) {
    constant = `FLOAT_MAT${name.slice(3)}`;
  } else if (rows > 1) {
    constant += `_VEC${rows}`;
  }
  return GL[constant as ConstantName];
}

/** What an attribute or a draw buffer holds. Zero stands for none. */
export enum BaseType {
  Float = 1,
  Int = 2,
  Uint = 3,
}

export function baseType(kind: ScalarKind | 'sint'): BaseType {
  return kind === 'float' ? BaseType.Float : kind === 'uint' ? BaseType.Uint : BaseType.Int;
}

export const BASE_TYPE_NAMES = ['nothing', 'floats', 'signed integers', 'unsigned integers'] as const;
