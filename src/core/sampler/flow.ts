// Control flow that carries vectors.

import { type F32x4, f32x4, type I32, i32, type V128, variable, when, whileLoop } from '../../wasm/index.js';

/** Some vectors that branches assign together. */
export class Results<T extends V128 & { add(other: T): T }> {
  private readonly variables;

  constructor(initial: readonly T[]) {
    this.variables = initial.map((value) => variable(value));
  }
  get(): T[] {
    return this.variables.map((each) => each.get());
  }
  set(values: readonly T[]): void {
    for (const [i, value] of values.entries()) this.variables[i].set(value);
  }
  add(values: readonly T[]): void {
    this.set(values.map((value, i) => this.variables[i].get().add(value)));
  }
}

export const zeros = (): F32x4[] => [0, 0, 0, 0].map((zero) => f32x4(zero));

export function choose(condition: I32, then: () => F32x4[], otherwise: () => F32x4[]): F32x4[] {
  const results = new Results(zeros());
  when(
    condition,
    () => results.set(then()),
    () => results.set(otherwise()),
  );
  return results.get();
}

/**
 * A small number, reached by counting. Neighbouring quads mostly agree on it, so the processor predicts
 * the loop and goes on to load texels long before the number itself has been computed.
 */
export function predicted(value: I32): I32 {
  const count = variable(i32(0));
  whileLoop(
    () => count.get().ltU(value),
    () => count.update((each) => each.add(1)),
  );
  return count.get();
}
