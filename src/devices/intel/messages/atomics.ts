// The data port's atomic operations on dwords.

import { lanesOf } from '../../../formats/index.js';
import { atomic, callSubroutine, type I32, type I32x4, i32x4, loop, variable, when } from '../../../wasm/index.js';
import { NotImplemented } from '../streamer/problems.js';

export interface AtomicOperation {
  readonly name: string;
  readonly sources: number;
  readonly apply: (old: I32, first: I32, second: I32) => I32;
}

const operation = (name: string, sources: number, apply: AtomicOperation['apply']): AtomicOperation => ({
  name,
  sources,
  apply,
});

const OPERATIONS: readonly (AtomicOperation | null)[] = [
  null,
  operation('and', 1, (old, source) => old.and(source)),
  operation('or', 1, (old, source) => old.or(source)),
  operation('xor', 1, (old, source) => old.xor(source)),
  operation('mov', 1, (_, source) => source),
  operation('inc', 0, (old) => old.add(1)),
  operation('dec', 0, (old) => old.sub(1)),
  operation('add', 1, (old, source) => old.add(source)),
  operation('sub', 1, (old, source) => old.sub(source)),
  operation('revsub', 1, (old, source) => source.sub(old)),
  operation('imax', 1, (old, source) => old.maxS(source)),
  operation('imin', 1, (old, source) => old.minS(source)),
  operation('umax', 1, (old, source) => old.maxU(source)),
  operation('umin', 1, (old, source) => old.minU(source)),
  operation('cmpwr', 2, (old, expected, source) => old.eq(expected).select(source, old)),
  operation('predec', 0, (old) => old.sub(1)),
];

export function atomicOperation(code: number): AtomicOperation {
  const found = OPERATIONS[code];
  if (!found) throw new NotImplemented('the atomic compare-and-write of 8 bytes');
  return found;
}

/** Applies it at each lane's heap address in turn, skipping those that are 0, and gives what the message returns. */
export function emitAtomic(
  { name, apply }: AtomicOperation,
  targets: I32x4,
  [a = i32x4(0), b = i32x4(0)]: readonly I32x4[],
): I32x4 {
  return callSubroutine(`atomic-${name}`, [targets.and(~3), a, b], ([addresses, first, second]) => {
    const results = variable(i32x4(0));
    lanesOf(addresses).forEach((address, lane) => {
      when(address, () =>
        loop((again) => {
          const old = atomic.load(address);
          const updated = apply(old, first.lane(lane), second.lane(lane));
          again.jumpIf(atomic.compareExchange(address, old, updated).ne(old));
          results.update((all) => all.withLane(lane, name === 'predec' ? updated : old));
        }),
      );
    });
    return [results.get()];
  })[0];
}
