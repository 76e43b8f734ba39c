// Fills the texels just outside each image, so that a bilinear tap always finds its 2x2 texels side by side.

import {
  emitGatherPixels,
  emitPack,
  emitStorePixel,
  emitUnpack,
  FORMATS,
  type FormatName,
  isInteger,
} from '../../formats/index.js';
import { heap, jobQueue, type Routine, routine, timeline } from '../../runtime/index.js';
import { forRange, type I32, type PtrTo, struct, when } from '../../wasm/index.js';
import type { Extent, Images } from './jobs.js';

/** A line of texels to copy, in each of some layers. With a count of 0, `to` becomes the mean of three texels. */
const STRIP = struct({
  to: 'i32',
  toStep: 'i32',
  from: 'i32',
  fromStep: 'i32',
  count: 'i32',
  layers: 'i32',
  layerStride: 'i32',
});
type Strip = Record<keyof typeof STRIP.words, number>;
const STRIP_WORDS = Object.entries(STRIP.words) as [keyof Strip, number][];
type Level = Images & Extent;

function repeatStrips({ address, pitch, layerStride, width, height, depth }: Level, texel: number): Strip[] {
  const common = { from: address, layers: depth, layerStride };
  return [
    { ...common, to: address + width * texel, toStep: pitch, fromStep: pitch, count: height },
    { ...common, to: address + height * pitch, toStep: texel, fromStep: texel, count: width + 1 },
  ];
}

type Vector = readonly number[];
/** Each face's normal and its s and t axes, as signed axis numbers from 1 (OpenGL ES 3.0, table 3.21). */
const FACES: readonly Vector[] = [
  [1, -3, -2],
  [-1, 3, -2],
  [2, 1, 3],
  [-2, 1, -3],
  [3, 1, -2],
  [-3, -1, -2],
];

function cubeStrips({ address, pitch, layerStride, width: size, depth }: Level, texel: number): Strip[] {
  const strips: Strip[] = [];
  const corners: Strip[] = [];
  const steps = [0, texel, pitch];
  const cubes = { layers: Math.floor(depth / 6), layerStride: 6 * layerStride };
  FACES.forEach((face, index) => {
    const origin = address + index * layerStride;
    for (const sign of [-1, 1]) {
      const outside = sign < 0 ? -1 : size;
      for (const [across, along] of [
        [1, 2],
        [2, 1],
      ]) {
        const neighbour = FACES.findIndex(([normal]) => normal === sign * face[across]);
        // Where the neighbour's texels start, and how they run, when going in a direction.
        const travel = (direction: number) => {
          const axis = FACES[neighbour].findIndex((each) => Math.abs(each) === Math.abs(direction));
          return FACES[neighbour][axis] === direction ? [0, steps[axis]] : [(size - 1) * steps[axis], -steps[axis]];
        };
        const [[edge], [start, fromStep]] = [travel(-face[0]), travel(face[along])];
        const from = address + neighbour * layerStride + edge + start;
        strips.push({
          ...cubes,
          to: origin + outside * steps[across],
          toStep: steps[along],
          from,
          fromStep,
          count: size,
        });
      }
      for (const row of [-1, size]) {
        const [toStep, fromStep] = [-sign * texel, row < 0 ? pitch : -pitch];
        corners.push({ ...cubes, to: origin + outside * texel + row * pitch, toStep, from: 0, fromStep, count: 0 });
      }
    }
  });
  return [...strips, ...corners];
}

function emitStrip(format: FormatName, strip: PtrTo<typeof STRIP>): void {
  const { blockBytes } = FORMATS[format];
  const load = (address: I32) => emitGatherPixels(blockBytes, [address, address, address, address]);
  const [to, toStep, from, fromStep] = (['to', 'toStep', 'from', 'fromStep'] as const).map((name) => strip.i32(name));
  const count = strip.i32('count');
  forRange(0, strip.i32('layers'), 1, (layer) => {
    const offset = layer.mul(strip.i32('layerStride'));
    when(count.eqz(), () => {
      const corner = to.add(offset);
      const [a, b, c] = [toStep, fromStep, toStep.add(fromStep)].map((step) =>
        emitUnpack(format, load(corner.add(step))),
      );
      const mean = isInteger(format) ? c : c.map((own, i) => own.add(a[i].sub(own).add(b[i].sub(own)).div(3)));
      emitStorePixel(blockBytes, emitPack(format, mean), 0, corner);
    });
    forRange(0, count, 1, (i) => {
      const words = load(from.add(offset).add(i.mul(fromStep)));
      emitStorePixel(blockBytes, words, 0, to.add(offset).add(i.mul(toStep)));
    });
  });
}

const LIST = struct({ end: 'i32' });

function stripRoutine(format: FormatName): Routine {
  return routine(`borders ${format}`, (list) =>
    forRange(list.add(LIST.size), LIST.at(list).i32('end'), STRIP.size, (at) => emitStrip(format, STRIP.at(at))),
  );
}

/**
 * Gives a cube's faces their neighbours' edges, and other images the column and row that `repeat` wraps to.
 * With `now` it runs on this thread; otherwise it is queued in the open epoch.
 */
export function refreshBorders(format: FormatName, levels: readonly Level[], isCube: boolean, now: boolean): void {
  const strips = levels.flatMap((level) => (isCube ? cubeStrips : repeatStrips)(level, FORMATS[format].blockBytes));
  const bytes = LIST.size + strips.length * STRIP.size;
  const list = timeline.transient(bytes);
  heap.i32[(list >>> 2) + LIST.words.end] = list + bytes;
  strips.forEach((strip, i) => {
    const start = (list + LIST.size + i * STRIP.size) >>> 2;
    for (const [name, word] of STRIP_WORDS) heap.i32[start + word] = strip[name];
  });
  if (now) stripRoutine(format).run(list);
  else jobQueue().submit(stripRoutine(format), list, 1);
}
