/** The ways in which a variable's scalars are kept. */

import type { Value } from '../../ir/arithmetic.js';
import type { Builder, Instr, Variable as IrVariable } from '../../ir/index.js';

/** A subscript that is not known until the shader runs. It is already clamped. */
export interface DynamicIndex {
  readonly value: Instr;
  readonly count: number;
  /** In scalars. */
  readonly stride: number;
}

/** `offsets` name scalars as if every dynamic index were zero. */
export interface Storage {
  read(offsets: readonly number[], indices: readonly DynamicIndex[]): Value;
  write?(offsets: readonly number[], indices: readonly DynamicIndex[], value: Value): void;
}

/** Longer arrays are cleared by a loop. */
const MAX_UNROLLED_CLEAR = 64;

/** Each place that the indices can choose: how far on it is, and the condition for it. */
function choicesOf(b: Builder, indices: readonly DynamicIndex[]): { distance: number; chosen: Instr }[] {
  const choices = indices.map(({ value, count, stride }) =>
    Array.from({ length: count }, (_, i) => ({ distance: i * stride, chosen: b.alu('ieq', value, b.int(i)) })),
  );
  return choices.reduce((outers, inners) =>
    outers.flatMap((outer) =>
      inners.map(({ distance, chosen }) => ({
        distance: outer.distance + distance,
        chosen: b.alu('and', outer.chosen, chosen),
      })),
    ),
  );
}

/** Scalars that have no address: a dynamic index selects among them. */
export function wordStorage(b: Builder, word: (offset: number) => Instr): Storage {
  return {
    read(offsets, indices) {
      if (indices.length === 0) return offsets.map((offset) => word(offset));
      const others = choicesOf(b, indices).slice(1);
      return offsets.map((offset) =>
        others.reduce(
          (rest, { distance, chosen }) => b.alu('select', chosen, word(offset + distance), rest),
          word(offset),
        ),
      );
    },
  };
}

export function variableStorage(b: Builder): Storage {
  const variables: IrVariable[] = [];
  const at = (offset: number): IrVariable => {
    variables[offset] ??= b.variable();
    return variables[offset];
  };
  return {
    read: wordStorage(b, (offset) => b.get(at(offset))).read,
    write(offsets, indices, value) {
      if (indices.length === 0) {
        for (let i = 0; i < offsets.length; i++) b.set(at(offsets[i]), value[i]);
        return;
      }
      for (const { distance, chosen } of choicesOf(b, indices)) {
        for (let i = 0; i < offsets.length; i++) {
          const variable = at(offsets[i] + distance);
          b.set(variable, b.alu('select', chosen, value[i], b.get(variable)));
        }
      }
    },
  };
}

/** `addressOf` must be linear along each array, matrix and vector. */
export function addressesOf(
  b: Builder,
  offsets: readonly number[],
  indices: readonly DynamicIndex[],
  addressOf: (offset: number) => number,
): Instr[] {
  if (indices.length === 0) return offsets.map((offset) => b.int(addressOf(offset)));
  const distance = indices
    .map(({ value, stride }) => b.alu('imul', value, b.int(addressOf(offsets[0] + stride) - addressOf(offsets[0]))))
    .reduce((total, term) => b.alu('iadd', total, term));
  return offsets.map((offset) => b.alu('iadd', distance, b.int(addressOf(offset))));
}

export function arrayStorage(b: Builder, size: number, needsClearing: boolean): Storage {
  const array = b.array(size);
  if (needsClearing) clearArray(b, array, size);
  const addresses = (offsets: readonly number[], indices: readonly DynamicIndex[]): Instr[] =>
    addressesOf(b, offsets, indices, (offset) => offset);
  return {
    read: (offsets, indices) => addresses(offsets, indices).map((address) => b.loadArray(array, address)),
    write(offsets, indices, value) {
      for (const [i, address] of addresses(offsets, indices).entries()) b.storeArray(array, address, value[i]);
    },
  };
}

function clearArray(b: Builder, array: number, size: number): void {
  if (size <= MAX_UNROLLED_CLEAR) {
    for (let i = 0; i < size; i++) b.storeArray(array, b.int(i), b.int(0));
    return;
  }
  const counter = b.variable(b.int(0));
  b.loop((exit) => {
    b.storeArray(array, b.get(counter), b.int(0));
    b.set(counter, b.alu('iadd', b.get(counter), b.int(1)));
    b.jumpIf(b.alu('ieq', b.get(counter), b.int(size)), exit);
  });
}
