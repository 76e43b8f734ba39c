// Averages bilinear taps along the longer side of a pixel's footprint.

import { type F32x4, type I32, type I32x4, i32x4, loop, variable, whileLoop } from '../../wasm/index.js';
import { type Descriptor, FRACTION_BITS, type Level, TAP_PLAN, TAP_SPACING } from './descriptor.js';
import { Results, zeros } from './flow.js';
import { type Stretch, scaleOfLod } from './lod.js';
import type { Taps } from './taps.js';

const advance = (point: readonly F32x4[], steps: readonly F32x4[]) => point.map((coord, i) => coord.add(steps[i]));

/** For a stretch that all four lanes share. */
export function filterQuadStretch(
  descriptor: Descriptor,
  taps: Taps,
  level: Level,
  coords: readonly F32x4[],
  { axis, lengthLod }: Stretch<I32>,
): F32x4[] {
  // The search is a loop for the reason that `predicted` gives.
  const length = lengthLod.sub(level.index.shl(FRACTION_BITS));
  const candidate = variable(descriptor.address('tapPlans'));
  whileLoop(
    () => length.gtS(TAP_PLAN.at(candidate.get()).i32('reach')),
    () => candidate.update((address) => address.add(TAP_PLAN.size)),
  );
  const plan = TAP_PLAN.at(candidate.get());
  const along = (part: F32x4) => axis.map((extent) => extent.mul(part));
  const [start, steps] = [advance(coords, along(plan.splatF32('start'))), along(plan.splatF32('share'))];
  const repeat = (tap: () => void) => {
    const remaining = variable(plan.i32('taps'));
    loop((again) => {
      tap();
      remaining.update((left) => left.sub(1));
      again.jumpIf(remaining.get());
    });
  };

  const { integer } = taps;
  if (integer) {
    const sums = new Results(zeros().map((zero) => zero.asI32x4()));
    const next = taps.walk(integer, level, start, steps);
    repeat(() => sums.add(next()));
    return integer.components(sums.get(), plan.splatF32('share'));
  }
  const [sums, point] = [new Results(zeros()), new Results(start)];
  repeat(() => {
    sums.add(taps.tap(level, 'linear', point.get()));
    point.add(steps);
  });
  return sums.get().map((total) => total.mul(plan.splatF32('share')));
}

/** For a stretch in each lane. */
export function filterStretch(
  descriptor: Descriptor,
  taps: Taps,
  level: Level,
  coords: readonly F32x4[],
  { axis, lengthLod }: Stretch<I32x4>,
): F32x4[] {
  const texels = scaleOfLod(lengthLod.sub(i32x4(level.index).shl(FRACTION_BITS)));
  const count = texels.div(TAP_SPACING).ceil().min(descriptor.splatF32('maxAnisotropy'));
  const steps = axis.map((extent) => extent.div(count));
  const point = new Results(coords.map((coord, i) => coord.add(steps[i].sub(axis[i]).mul(0.5))));
  const sums = new Results(zeros());
  const remaining = variable(count);
  loop((again) => {
    sums.add(taps.tap(level, 'linear', point.get()).map((value) => value.and(remaining.get().gt(0))));
    point.add(steps);
    remaining.update((left) => left.sub(1));
    again.jumpIf(remaining.get().gt(0).anyTrue());
  });
  return sums.get().map((total) => total.div(count));
}
