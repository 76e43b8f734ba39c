// Copies between images that convert, scale, and average several source images.

import {
  channelMaskWords,
  emitConvertRow,
  emitGatherPixels,
  emitLoadRow,
  emitPack,
  emitUnpack,
  emitWriteSpan,
  FORMATS,
  type FormatName,
  hasUnormBytes,
} from '../../formats/index.js';
import { type F32x4, f32x4, I16x8, type I32, I32x4, i32x4, variable, when } from '../../wasm/index.js';
import { TILE_NOTE, TILE_SHIFT } from '../records.js';
import {
  type Compression,
  type Extent,
  type Images,
  type Job,
  queueRows,
  type RowEmitter,
  type Scaling,
} from './jobs.js';

export interface BlitKey {
  readonly from: FormatName;
  readonly to: FormatName;
  /** `halve` is `linear` for a source of exactly twice the size. */
  readonly filter: 'unscaled' | 'nearest' | 'linear' | 'halve';
  /** How many source images are averaged: samples, or slices of a 3D texture. */
  readonly planes: number;
  /** A bit for each component to write. */
  readonly mask: number;
  /** The planes are samples, of which some rows have only the first. */
  readonly isCompressed?: boolean;
}

export interface Blit {
  readonly from: Images;
  readonly to: Images;
  readonly extent: Extent;
  readonly planeStride?: number;
  readonly compression?: Compression;
  /** Needed by the `nearest` and `linear` filters. */
  readonly scaling?: Scaling;
}

type Words = readonly I32x4[];

/** Source pixels for four destination pixels. Without weights they count equally. */
interface Sources {
  readonly pixels: readonly Words[];
  readonly weights?: readonly F32x4[];
}

/** The pixels before and after a position along one axis, and the weight of the second. */
function straddle(position: F32x4, last: F32x4): { pixels: I32x4[]; weights: F32x4[] } {
  const clamped = position.sub(0.5).clamp(0, last);
  const first = clamped.floor();
  const weight = clamped.sub(first);
  return { pixels: [first.roundToI32x4(), clamped.ceil().roundToI32x4()], weights: [f32x4(1).sub(weight), weight] };
}

function readScaled(key: BlitKey, job: Job, image: I32, x: I32, y: I32): Sources {
  const { blockBytes } = FORMATS[key.from];
  const position = (axis: 'X' | 'Y', index: I32x4) =>
    index
      .toF32x4()
      .mul(job.splatF32(`step${axis}`))
      .add(job.splatF32(`start${axis}`));
  const [s, t] = [position('X', i32x4(x).add(i32x4([0, 1, 2, 3]))), position('Y', i32x4(y))];
  const [lastX, lastY] = [job.splatF32('lastX'), job.splatF32('lastY')];
  const load = (column: I32x4, row: I32x4) =>
    emitGatherPixels(blockBytes, column.mul(blockBytes).add(i32x4(image.add(row.lane(0).mul(job.i32('fromPitch'))))));
  if (key.filter === 'nearest') {
    return { pixels: [load(s.floor().clamp(0, lastX).roundToI32x4(), t.floor().clamp(0, lastY).roundToI32x4())] };
  }
  const [columns, rows] = [straddle(s, lastX), straddle(t, lastY)];
  return {
    pixels: rows.pixels.flatMap((row) => columns.pixels.map((column) => load(column, row))),
    weights: rows.weights.flatMap((row) => columns.weights.map((column) => column.mul(row))),
  };
}

function readPlane(key: BlitKey, job: Job, image: I32, x: I32, y: I32): Sources {
  const { blockBytes } = FORMATS[key.from];
  const at = (column: I32, row: I32) => image.add(row.mul(job.i32('fromPitch'))).add(column.mul(blockBytes));
  if (key.filter === 'unscaled') return { pixels: [emitLoadRow(blockBytes, at(x, y))] };
  if (key.filter !== 'halve') return readScaled(key, job, image, x, y);
  const pixels = [0, 1].flatMap((row) => {
    const address = at(x.shl(1), y.shl(1).add(row));
    const [left, right] = [0, 4 * blockBytes].map((offset) => emitLoadRow(blockBytes, address, offset));
    return [0, 1].map((odd) => left.map((word, i) => word.shuffle(right[i], [odd, odd + 2, odd + 4, odd + 6])));
  });
  return { pixels };
}

/** The rounded mean of each byte, over a power of two of words. */
function averageBytes(words: Words): I32x4 {
  const halves = words.map((word) => word.as(I16x8));
  const mean = (parts: I16x8[]) =>
    parts
      .reduce((a, b) => a.add(b))
      .add(words.length / 2)
      .shrU(Math.log2(words.length));
  const [even, odd] = [mean(halves.map((half) => half.and(0xff))), mean(halves.map((half) => half.shrU(8)))];
  return even.or(odd.shl(8)).as(I32x4);
}

const averagesBytes = ({ from, to }: BlitKey): boolean =>
  from === to && hasUnormBytes(FORMATS[from]) && !FORMATS[from].srgb;

function combine(key: BlitKey, planes: readonly Sources[]): Words {
  const { from, to } = key;
  const pixels = planes.flatMap((plane) => plane.pixels);
  const weights = planes.flatMap((plane) => plane.weights ?? []);
  if (pixels.length === 1) return from === to ? pixels[0] : emitPack(to, emitUnpack(from, pixels[0]));
  if (weights.length === 0 && averagesBytes(key)) {
    return [averageBytes(pixels.map(([word]) => word))];
  }
  const values = pixels.map((words) => emitUnpack(from, words));
  const components = [0, 1, 2, 3].map((component) =>
    values
      .map((value, i) => value[component].mul(weights[i]?.mul(1 / planes.length) ?? 1 / pixels.length))
      .reduce((a, b) => a.add(b)),
  );
  return emitPack(to, components);
}

/** Away from edges a pixel's samples are all the same, and need no decoding. */
function resolve(key: BlitKey, planes: readonly Sources[]): Words {
  const [first, ...others] = planes.map(({ pixels }) => pixels[0]);
  const differences = others.flatMap((words) => words.map((word, i) => word.xor(first[i])));
  const results = combine(key, planes.slice(0, 1)).map((word) => variable(word));
  when(differences.reduce((a, b) => a.or(b)).anyTrue(), () => {
    for (const [i, word] of combine(key, planes).entries()) results[i].set(word);
  });
  return results.map((result) => result.get());
}

/** Where a row is compressed, its first plane stands for all. */
function planeStrides({ isCompressed }: BlitKey, job: Job, y: I32): (x: I32) => I32 {
  const stride = job.i32('planeStride');
  if (!isCompressed) return () => stride;
  const [row, left] = [y.add(job.i32('bottom')), job.i32('left')];
  const notes = job.i32('notes').add(row.shrU(TILE_SHIFT).mul(job.i32('tilesAcross')).mul(TILE_NOTE.size));
  return (x) => {
    const note = TILE_NOTE.at(notes.add(x.add(left).shrU(TILE_SHIFT).mul(TILE_NOTE.size)));
    return stride.and(note.i32('compressedRows').shrU(row.shrU(1)).and(1).sub(1));
  };
}

function rowEmitter(key: BlitKey): RowEmitter {
  const { blockBytes } = FORMATS[key.to];
  const masks = channelMaskWords(key.to, key.mask);
  const writesAll = channelMaskWords(key.to, 15).every((all, i) => all === masks[i]);
  return (job, from, to, y) => {
    const width = job.i32('width');
    if (key.filter === 'unscaled' && key.planes === 1 && writesAll) {
      emitConvertRow(key.from, key.to, 'keep', from.add(y.mul(job.i32('fromPitch'))), to, width);
      return;
    }
    const strideAt = planeStrides(key, job, y);
    emitWriteSpan(blockBytes, to, width, (x, address) => {
      const stride = strideAt(x);
      const images = Array.from({ length: key.planes }, (_, plane) => from.add(stride.mul(plane)));
      const planes = images.map((image) => readPlane(key, job, image, x, y));
      const words = (key.filter === 'unscaled' && key.planes > 1 && !averagesBytes(key) ? resolve : combine)(
        key,
        planes,
      );
      if (writesAll) return words;
      return emitLoadRow(blockBytes, address).map((old, i) => i32x4(masks[i]).select(words[i], old));
    });
  };
}

/** Queues a blit in the open epoch. The source and the destination must not overlap. */
export function queueBlit(key: BlitKey, blit: Blit): void {
  const name = `blit ${key.from} ${key.to} ${key.filter} ${key.planes} ${key.mask} ${key.isCompressed}`;
  queueRows({ ...blit, key: name, emitRow: rowEmitter(key) });
}

/** Copies pixels as they are. */
export function queueCopy(format: FormatName, blit: Blit): void {
  queueBlit({ from: format, to: format, filter: 'unscaled', planes: 1, mask: 15 }, blit);
}
