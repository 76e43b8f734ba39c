import { isConstant, type Value } from '../../ir/arithmetic.js';
import type { Builder, Instr } from '../../ir/index.js';
import type { DynamicIndex, Storage } from './storage.js';

/** A variable or temporary, or a part of one. */
export interface Place {
  readonly storage: Storage;
  readonly offset: number;
  readonly size: number;
  readonly indices: readonly DynamicIndex[];
  /** The components of the vector at `offset`, where they are not simply the first `size`. */
  readonly swizzle: readonly number[] | null;
}

const NO_INDICES: readonly DynamicIndex[] = [];

export function wholePlace(storage: Storage, size: number): Place {
  return { storage, offset: 0, size, indices: NO_INDICES, swizzle: null };
}

export function partOf({ storage, offset, indices }: Place, start: number, size: number): Place {
  return { storage, offset: offset + start, size, indices, swizzle: null };
}

export function swizzled({ storage, offset, indices, swizzle }: Place, components: readonly number[]): Place {
  const composed = swizzle ? components.map((component) => swizzle[component]) : components;
  return { storage, offset, size: components.length, indices, swizzle: composed };
}

/** One of the elements of `stride` scalars each. An index out of range is clamped. */
export function indexed(b: Builder, place: Place, index: Instr, stride: number): Place {
  const { storage, offset, swizzle } = place;
  let count = place.size / stride;
  let value = count === 1 ? b.int(0) : b.alu('imin', b.alu('imax', index, b.int(0)), b.int(count - 1));
  if (swizzle) {
    const position = value;
    value = swizzle
      .map((component) => b.int(component))
      .reduce((rest, component, i) => b.alu('select', b.alu('ieq', position, b.int(i)), component, rest));
    count = Math.max(...swizzle) + 1;
  }
  if (isConstant(value) || count === 1) return partOf(place, count === 1 ? 0 : value.imm * stride, stride);
  return { storage, offset, size: stride, indices: [...place.indices, { value, count, stride }], swizzle: null };
}

function offsetsOf({ offset, size, swizzle }: Place): number[] {
  const offsets: number[] = [];
  for (let i = 0; i < size; i++) offsets.push(offset + (swizzle ? swizzle[i] : i));
  return offsets;
}

export function load(place: Place): Value {
  return place.storage.read(offsetsOf(place), place.indices);
}

export function store(place: Place, value: Value): void {
  if (!place.storage.write) throw new Error('a read-only value was assigned to');
  place.storage.write(offsetsOf(place), place.indices, value);
}
