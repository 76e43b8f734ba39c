// Averages bilinear taps along the longer side of a pixel's footprint.

import { type F32x4, f32x4, i32x4, loop, variable } from '../../wasm/index.js';
import type { Level } from './descriptor.js';
import { Results } from './levels.js';
import type { Stretch } from './lod.js';
import type { Taps } from './taps.js';

/** The coarser level's texels are twice as long, so fewer taps cover the line. */
const tapCount = ({ ratio }: Stretch, coarser: boolean): F32x4 => (coarser ? ratio.mul(0.5).ceil() : ratio.nearest());

/** Runs `body` at evenly spaced points until the lane with the most taps is done, and returns each tap's share. */
function walk(
  coords: readonly F32x4[],
  { axis }: Stretch,
  count: F32x4,
  sameInAllLanes: boolean,
  body: (point: F32x4[], remaining: F32x4) => void,
): F32x4 {
  const share = f32x4(1).div(count);
  const steps = axis.map((extent) => extent.mul(share));
  const point = new Results(coords.map((coord, i) => coord.add(steps[i].sub(axis[i]).mul(0.5))));
  const remaining = variable(count);
  const remainingInQuad = variable(count.roundToI32x4().lane(0));
  loop((again) => {
    body(point.get(), remaining.get());
    point.set(point.get().map((coord, i) => coord.add(steps[i])));
    remaining.update((left) => left.sub(1));
    remainingInQuad.update((left) => left.sub(1));
    again.jumpIf(sameInAllLanes ? remainingInQuad.get() : remaining.get().gt(0).anyTrue());
  });
  return share;
}

export function filterStretch(
  taps: Taps,
  level: Level,
  coords: readonly F32x4[],
  stretch: Stretch,
  coarser: boolean,
  sameInAllLanes: boolean,
): F32x4[] {
  const count = tapCount(stretch, coarser);
  const { integer } = taps;
  if (integer && sameInAllLanes) {
    const sums = [0, 0, 0, 0].map((zero) => variable(i32x4(zero)));
    const share = walk(coords, stretch, count, true, (point) => {
      for (const [i, part] of taps.integerTap(integer, level, point).entries()) sums[i].update((sum) => sum.add(part));
    });
    return integer.components(sums.map((sum) => sum.get())).map((total) => total.mul(share));
  }
  const sums = new Results([0, 0, 0, 0].map((zero) => f32x4(zero)));
  walk(coords, stretch, count, sameInAllLanes, (point, remaining) => {
    const values = taps.tap(level, 'linear', point);
    sums.set(sums.get().map((sum, i) => sum.add(sameInAllLanes ? values[i] : values[i].and(remaining.gt(0)))));
  });
  return sums.get().map((total) => total.div(count));
}
