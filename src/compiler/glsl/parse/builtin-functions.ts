import { coordinateCount, TEXTURE_FUNCTIONS, type TextureFunction } from '../texture-functions.js';
import { MATRICES, matrix, NAMED_TYPES, SAMPLERS, type Type, vector } from '../types.js';
import type { Availability } from './builtin-variables.js';

export interface Overload extends Availability {
  readonly returnType: Type;
}

const ALL = {};
const ES3 = { version: 300 } as const;
const INTERPOLATE = { stage: 'fragment', extension: 'OES_shader_multisample_interpolation' } as const;

/**
 * Rows of names, signatures (result first) and availability. `F`, `I`, `U` and `B` are float, int, uint and bool types
 * of one size from 1 to 4; `vec`, `ivec`, `uvec`, `bvec` and `mat` are of one size from 2 to 4.
 */
const FUNCTIONS: readonly (readonly [string, string, Availability])[] = [
  ['radians degrees sin cos tan asin acos atan exp log exp2 log2 sqrt inversesqrt', 'F F', ALL],
  ['abs sign floor ceil fract normalize', 'F F', ALL],
  ['sinh cosh tanh asinh acosh atanh trunc round roundEven', 'F F', ES3],
  ['abs sign', 'I I', ES3],
  ['atan pow reflect', 'F F F', ALL],
  ['mod min max', 'F F F, F F float', ALL],
  ['min max', 'I I I, I I int, U U U, U U uint', ES3],
  ['modf', 'F F F', ES3],
  ['clamp', 'F F F F, F F float float', ALL],
  ['clamp', 'I I I I, I I int int, U U U U, U U uint uint', ES3],
  ['mix', 'F F F F, F F F float', ALL],
  ['mix', 'F F F B', ES3],
  ['step', 'F F F, F float F', ALL],
  ['smoothstep', 'F F F F, F float float F', ALL],
  ['isnan isinf', 'B F', ES3],
  ['floatBitsToInt', 'I F', ES3],
  ['floatBitsToUint', 'U F', ES3],
  ['intBitsToFloat', 'F I', ES3],
  ['uintBitsToFloat', 'F U', ES3],
  ['packSnorm2x16 packUnorm2x16 packHalf2x16', 'uint vec2', ES3],
  ['unpackSnorm2x16 unpackUnorm2x16 unpackHalf2x16', 'vec2 uint', ES3],
  ['length', 'float F', ALL],
  ['distance dot', 'float F F', ALL],
  ['cross', 'vec3 vec3 vec3', ALL],
  ['faceforward', 'F F F F', ALL],
  ['refract', 'F F F float', ALL],
  ['determinant', 'float mat', ES3],
  ['inverse', 'mat mat', ES3],
  ['lessThan lessThanEqual greaterThan greaterThanEqual', 'bvec vec vec, bvec ivec ivec, bvec uvec uvec', ALL],
  ['equal notEqual', 'bvec vec vec, bvec ivec ivec, bvec uvec uvec, bvec bvec bvec', ALL],
  ['any all', 'bool bvec', ALL],
  ['not', 'bvec bvec', ALL],
  ['dFdx dFdy fwidth', 'F F', { version: 300, stage: 'fragment' }],
  ['dFdx dFdy fwidth', 'F F', { version: 100, stage: 'fragment', extension: 'OES_standard_derivatives' }],
  ['interpolateAtCentroid', 'F F', INTERPOLATE],
  ['interpolateAtSample', 'F F int', INTERPOLATE],
  ['interpolateAtOffset', 'F F vec2', INTERPOLATE],
];

const GENERIC = { F: 'float', I: 'int', U: 'uint', B: 'bool' } as const;

type Add = (availability: Availability, returnType: Type, ...parameters: Type[]) => void;

export function signatureOf(types: readonly Type[]): string {
  return types.map((type) => type.name).join(', ');
}

let rowsByName: Map<string, (typeof FUNCTIONS)[number][]> | undefined;
const cache = new Map<string, Map<string, Overload[]>>();

/** The overloads of a built-in function, by the signature of their parameters. Worked out on first use. */
export function builtinOverloads(name: string): ReadonlyMap<string, readonly Overload[]> | undefined {
  const cached = cache.get(name);
  if (cached) return cached;
  const overloads = new Map<string, Overload[]>();
  listOverloads(name, ({ version, stage, extension }, returnType, ...parameters) => {
    const key = signatureOf(parameters);
    overloads.set(key, [...(overloads.get(key) ?? []), { version, stage, extension, returnType }]);
  });
  if (overloads.size === 0) return undefined;
  cache.set(name, overloads);
  return overloads;
}

function listOverloads(name: string, add: Add): void {
  if (!rowsByName) {
    rowsByName = new Map();
    for (const row of FUNCTIONS) {
      for (const each of row[0].split(' ')) rowsByName.set(each, [...(rowsByName.get(each) ?? []), row]);
    }
  }
  for (const [, signatures, availability] of rowsByName.get(name) ?? []) {
    for (const signature of signatures.split(', ')) {
      for (let size = /[FIUB]/.test(signature) ? 1 : 2; size <= 4; size++) {
        const [returnType, ...parameters] = signature.split(' ').map((word) => instantiate(word, size));
        add(availability, returnType, ...parameters);
      }
    }
  }
  const lookup = TEXTURE_FUNCTIONS.get(name);
  if (lookup) listTextureOverloads(lookup, add);
  for (const type of name === 'textureSize' ? SAMPLERS : []) {
    add(ES3, vector('int', /3D|Array/.test(type.name) ? 3 : 2), type, vector('int', 1));
  }
  for (const type of MATRICES) {
    if (name === 'matrixCompMult') add(ALL, type, type, type);
    if (name === 'transpose') add(ES3, matrix(type.rows, type.columns), type);
    if (name === 'outerProduct') add(ES3, type, vector('float', type.rows), vector('float', type.columns));
  }
}

function instantiate(word: string, size: number): Type {
  if (word in GENERIC) return vector(GENERIC[word as keyof typeof GENERIC], size);
  return NAMED_TYPES.get(word) ?? (NAMED_TYPES.get(word + size) as Type);
}

function listTextureOverloads(lookup: TextureFunction, add: Add): void {
  const float = vector('float', 1);
  for (const type of SAMPLERS) {
    const { sampler } = type;
    if (!sampler || !lookup.samplers.test(type.name)) continue;
    const returnType = sampler.shadow ? float : vector(sampler.result, 4);
    const count = coordinateCount(sampler) + Number(sampler.shadow);
    const axes = sampler.target === '2d' || sampler.target === '2d_array' ? 2 : 3;
    const gradient = vector('float', axes);
    const levels = { implicit: [], lod: [float], grad: [gradient, gradient], fetch: [vector('int', 1)] };
    const rest = [...levels[lookup.level], ...(lookup.offset ? [vector('int', axes)] : [])];
    for (const size of lookup.projective ? new Set([count + 1, 4]) : [count]) {
      const coordinate = vector(lookup.level === 'fetch' ? 'int' : 'float', size);
      add(lookup, returnType, type, coordinate, ...rest);
      if (lookup.level === 'implicit' && type.name !== 'sampler2DArrayShadow') {
        add({ ...lookup, stage: 'fragment' }, returnType, type, coordinate, ...rest, float);
      }
    }
  }
}
