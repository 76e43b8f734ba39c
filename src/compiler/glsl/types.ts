import type { SamplerKind, ScalarKind, TypeName, ValueType } from './reflection.js';

export type Precision = 'lowp' | 'mediump' | 'highp';

interface TypeBase {
  readonly name: string;
  /** The number of scalars in a value. */
  readonly size: number;
  readonly hasSampler: boolean;
  readonly hasArray: boolean;
}

export interface BasicType extends TypeBase, ValueType {
  readonly kind: 'basic';
  readonly name: TypeName;
}

export interface Field {
  readonly name: string;
  readonly type: Type;
  readonly precision: Precision | null;
  /** In scalars, from the start of the struct. */
  readonly offset: number;
  /** Set on the members of a uniform block only. */
  readonly rowMajor: boolean;
}

export interface StructType extends TypeBase {
  readonly kind: 'struct';
  readonly fields: readonly Field[];
  readonly nesting: number;
  /** The members of a uniform block, which is not a value. */
  readonly isBlock: boolean;
}

export interface ArrayType extends TypeBase {
  readonly kind: 'array';
  readonly element: Type;
  /** 0 while it waits for an initialiser to size it. */
  readonly length: number;
}

export interface VoidType extends TypeBase {
  readonly kind: 'void';
}

/** Types are interned: within a shader, equal types are the same object. */
export type Type = BasicType | StructType | ArrayType | VoidType;

export const VOID: VoidType = { kind: 'void', name: 'void', size: 0, hasSampler: false, hasArray: false };

const named = new Map<string, Type>([['void', VOID]]);

function define(name: string, scalar: ScalarKind, columns: number, rows: number, sampler?: SamplerKind): BasicType {
  const type: BasicType = {
    kind: 'basic',
    name: name as TypeName,
    size: columns * rows,
    hasSampler: sampler !== undefined,
    hasArray: false,
    scalar,
    columns,
    rows,
    sampler: sampler ?? null,
  };
  named.set(name, type);
  return type;
}

function defineVectors(scalar: ScalarKind, prefix: string): BasicType[] {
  return [1, 2, 3, 4].map((rows) => define(rows === 1 ? scalar : `${prefix}vec${rows}`, scalar, 1, rows));
}

const VECTORS: Record<ScalarKind, BasicType[]> = {
  float: defineVectors('float', ''),
  int: defineVectors('int', 'i'),
  uint: defineVectors('uint', 'u'),
  bool: defineVectors('bool', 'b'),
};

export const MATRICES: readonly BasicType[] = [2, 3, 4].flatMap((columns) =>
  [2, 3, 4].map((rows) => {
    const type = define(columns === rows ? `mat${rows}` : `mat${columns}x${rows}`, 'float', columns, rows);
    named.set(`mat${columns}x${rows}`, type);
    return type;
  }),
);

const TARGETS = { '2D': '2d', '3D': '3d', Cube: 'cube', '2DArray': '2d_array' } as const;

export const SAMPLERS: readonly BasicType[] = Object.entries(TARGETS).flatMap(([suffix, target]) => [
  define(`sampler${suffix}`, 'int', 1, 1, { target, result: 'float', shadow: false }),
  define(`isampler${suffix}`, 'int', 1, 1, { target, result: 'int', shadow: false }),
  define(`usampler${suffix}`, 'int', 1, 1, { target, result: 'uint', shadow: false }),
  ...(target === '3d'
    ? []
    : [define(`sampler${suffix}Shadow`, 'int', 1, 1, { target, result: 'float', shadow: true })]),
]);

/** Every type that has a keyword. */
export const NAMED_TYPES: ReadonlyMap<string, Type> = named;

/** A vector of one is the scalar. */
export function vector(scalar: ScalarKind, size: number): BasicType {
  return VECTORS[scalar][size - 1];
}

export function matrix(columns: number, rows: number): BasicType {
  return MATRICES[(columns - 2) * 3 + rows - 2];
}

export const FLOAT = vector('float', 1);
export const INT = vector('int', 1);
export const UINT = vector('uint', 1);
export const BOOL = vector('bool', 1);
export const VEC4 = vector('float', 4);

const arrays = new WeakMap<Type, Map<number, ArrayType>>();

export function arrayOf(element: Type, length: number): ArrayType {
  let byLength = arrays.get(element);
  if (!byLength) {
    byLength = new Map();
    arrays.set(element, byLength);
  }
  let type = byLength.get(length);
  if (!type) {
    const name = `${element.name}[${length || ''}]`;
    const { hasSampler } = element;
    type = { kind: 'array', name, size: element.size * length, hasSampler, hasArray: true, element, length };
    byLength.set(length, type);
  }
  return type;
}

export function structOf(name: string, members: readonly Omit<Field, 'offset'>[], isBlock = false): StructType {
  let size = 0;
  let nesting = 1;
  const fields = members.map((member) => {
    const inner = elementOf(member.type);
    if (inner.kind === 'struct') nesting = Math.max(nesting, inner.nesting + 1);
    size += member.type.size;
    return { ...member, offset: size - member.type.size };
  });
  const hasSampler = fields.some((field) => field.type.hasSampler);
  const hasArray = fields.some((field) => field.type.hasArray);
  return { kind: 'struct', name, size, hasSampler, hasArray, fields, nesting, isBlock };
}

/** An array's element type; any other type itself. */
export function elementOf(type: Type): Type {
  return type.kind === 'array' ? type.element : type;
}

/** 1 for what is not an array. */
export function lengthOf(type: Type): number {
  return type.kind === 'array' ? type.length : 1;
}

/** The type as a scalar, vector or matrix; null if it is none of these. */
export function asNumeric(type: Type): BasicType | null {
  return type.kind === 'basic' && !type.sampler ? type : null;
}

export function isBlock(type: Type): boolean {
  const element = elementOf(type);
  return element.kind === 'struct' && element.isBlock;
}

export function isInteger(type: BasicType): boolean {
  return type.scalar === 'int' || type.scalar === 'uint';
}

export function containsType(type: Type, test: (leaf: BasicType) => boolean): boolean {
  const element = elementOf(type);
  if (element.kind === 'struct') return element.fields.some((field) => containsType(field.type, test));
  return element.kind === 'basic' && test(element);
}

/** The kind of each scalar in a value, in order. */
export function scalarKinds(type: Type, kinds: ScalarKind[] = []): ScalarKind[] {
  if (type.kind === 'basic') for (let i = 0; i < type.size; i++) kinds.push(type.scalar);
  else if (type.kind === 'array') for (let i = 0; i < type.length; i++) scalarKinds(type.element, kinds);
  else if (type.kind === 'struct') for (const field of type.fields) scalarKinds(field.type, kinds);
  return kinds;
}

/** A basic type, or an array of one, somewhere inside a variable. */
export interface Leaf {
  /** Such as `lights[1].color`. */
  readonly name: string;
  readonly type: Type;
  readonly element: BasicType;
  /** In scalars, from the start of the variable. */
  readonly offset: number;
}

export function leavesOf(name: string, type: Type, offset = 0, leaves: Leaf[] = []): Leaf[] {
  const element = elementOf(type);
  if (element.kind === 'basic') leaves.push({ name, type, element, offset });
  else if (type.kind === 'struct') {
    for (const field of type.fields) leavesOf(`${name}.${field.name}`, field.type, offset + field.offset, leaves);
  } else if (type.kind === 'array') {
    for (let i = 0; i < type.length; i++) leavesOf(`${name}[${i}]`, element, offset + i * element.size, leaves);
  }
  return leaves;
}
