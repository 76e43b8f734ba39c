// Jobs that fill rectangles of images, a band of rows to an item.

import { heap, jobQueue, routine, timeline } from '../../runtime/index.js';
import { forRange, type I32, type PtrTo, struct } from '../../wasm/index.js';

/** Some images of one size in the heap. Strides are in bytes, and may be negative or zero. */
export interface Images {
  /** Of pixel (0, 0) in the first layer. */
  readonly address: number;
  readonly pitch: number;
  readonly layerStride: number;
}

export interface Extent {
  readonly width: number;
  readonly height: number;
  readonly depth: number;
}

const INTEGERS = {
  from: 'i32',
  fromPitch: 'i32',
  fromLayerStride: 'i32',
  /** From one of the source images that are averaged to the next. */
  planeStride: 'i32',
  to: 'i32',
  toPitch: 'i32',
  toLayerStride: 'i32',
  width: 'i32',
  height: 'i32',
  bandRows: 'i32',
  bands: 'i32',
} as const;

/** For a scaled copy: where the first pixel's centre lies in the source, the steps from it, and the source's last pixel. */
const FLOATS = { startX: 'f32', startY: 'f32', stepX: 'f32', stepY: 'f32', lastX: 'f32', lastY: 'f32' } as const;
export type Scaling = Record<keyof typeof FLOATS, number>;

/** For a compressed source: its tile notes, and the pixel of it that comes first. */
const NOTES = { notes: 'i32', tilesAcross: 'i32', left: 'i32', bottom: 'i32' } as const;
export type Compression = Record<keyof typeof NOTES, number>;

const JOB = struct({ ...INTEGERS, ...NOTES, ...FLOATS });
export type Job = PtrTo<typeof JOB>;

/** Emits the code for row `y`. `from` is the source layer's address, and `to` the destination row's. */
export type RowEmitter = (job: Job, from: I32, to: I32, y: I32) => void;

export interface RowJob {
  /** Holds everything that `emitRow` depends on. */
  readonly key: string;
  readonly emitRow: RowEmitter;
  readonly from: Images;
  readonly to: Images;
  readonly extent: Extent;
  readonly planeStride?: number;
  readonly scaling?: Scaling;
  readonly compression?: Compression;
}

const PIXELS_PER_ITEM = 1 << 15;

/** Queues the job in the open epoch, which the caller closes. */
export function queueRows({ key, emitRow, from, to, extent, planeStride = 0, scaling, compression }: RowJob): void {
  const { width, height, depth } = extent;
  if (width <= 0 || height <= 0 || depth <= 0) return;
  const bandRows = Math.ceil(PIXELS_PER_ITEM / width);
  const bands = Math.ceil(height / bandRows);
  const integers: Record<keyof typeof INTEGERS, number> = {
    from: from.address,
    fromPitch: from.pitch,
    fromLayerStride: from.layerStride,
    planeStride,
    to: to.address,
    toPitch: to.pitch,
    toLayerStride: to.layerStride,
    width,
    height,
    bandRows,
    bands,
  };
  const address = timeline.transient(JOB.size);
  const write = (memory: Int32Array | Float32Array, values: Record<string, number>) => {
    for (const name in values) memory[(address >>> 2) + JOB.words[name as keyof typeof JOB.words]] = values[name];
  };
  write(heap.i32, integers);
  if (compression) write(heap.i32, compression);
  if (scaling) write(heap.f32, scaling);

  const code = routine(key, (argument, item) => {
    const job = JOB.at(argument);
    const layer = item.divU(job.i32('bands'));
    const first = item.remU(job.i32('bands')).mul(job.i32('bandRows'));
    const layerOf = (side: 'from' | 'to') => job.i32(side).add(layer.mul(job.i32(`${side}LayerStride`)));
    const [source, destination] = [layerOf('from'), layerOf('to')];
    forRange(first, first.add(job.i32('bandRows')).minU(job.i32('height')), 1, (y) =>
      emitRow(job, source, destination.add(y.mul(job.i32('toPitch'))), y),
    );
  });
  jobQueue().submit(code, address, bands * depth);
}
