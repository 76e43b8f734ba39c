/**
 * The geometry stage. A run is one invocation for one primitive, and takes one lane. Each run has room for the most
 * vertices that it may emit, so items need no order; what comes out is those vertices and a list of indices.
 */
import { SYSTEM_VALUE } from '../../compiler/ir/index.js';
import { emitGatherPixels } from '../../formats/index.js';
import { emitHeartbeat, heap, jobQueue, routine, timeline } from '../../runtime/index.js';
import {
  alignUp,
  forRange,
  I32,
  type I32x4,
  i32,
  i32x4,
  type PtrTo,
  struct,
  variable,
  when,
} from '../../wasm/index.js';
import { emitStoreAcross, LANES } from '../raster/shape.js';
import { STATE } from '../records.js';
import { bindHost, emitPrologue, type SamplerKeys, type ShaderStage } from '../stage.js';
import { CORNERS, TOPOLOGIES } from '../state.js';
import { emitCornerElements } from './assemble.js';

export interface GeometryKey {
  /** For each input of the stage, its word among those of a primitive. An input that is absent reads 0. */
  readonly inputWords: readonly (number | null)[];
  readonly primitiveWords: number;
  readonly output: 'points' | 'line_strip' | 'triangle_strip';
  readonly vertexWords: number;
  readonly maxVertices: number;
  readonly invocations: number;
  readonly provokingFirst: boolean;
  readonly samplers: SamplerKeys;
}

const FIELDS = {
  state: 'i32',
  bindings: 'i32',
  /** All the draw's primitives. */
  inputs: 'i32',
  primitivesPerInstance: 'i32',
  firstRun: 'i32',
  runs: 'i32',
  vertices: 'i32',
  /** For each item, a count and then its indices. */
  lists: 'i32',
} as const;
const JOB = struct(FIELDS);
export type GeometryWork = Omit<Record<keyof typeof FIELDS, number>, 'lists'>;

const RUNS_PER_ITEM = 64;

/** A vertex ends with its place in its strip. */
export const emittedVertexBytes = ({ vertexWords }: GeometryKey): number => alignUp(4 * (vertexWords + 1), 16);

/** One more vertex takes the writes of lanes that are masked or full. */
export const emittedBytes = (key: GeometryKey, runs: number): number =>
  alignUp(runs, RUNS_PER_ITEM) * (key.maxVertices + 1) * emittedVertexBytes(key);

const listWords = ({ maxVertices }: GeometryKey): number => 1 + 3 * RUNS_PER_ITEM * maxVertices;

const byLane = (lanes: I32x4, emit: (lane: I32) => I32): I32x4 =>
  LANES.reduce((all, i) => all.withLane(i, emit(lanes.lane(i))), lanes);

/** Appends the primitives that the vertices of one run complete, and returns the list's new end. */
function emitListPrimitives(key: GeometryKey, vertices: I32, run: I32, count: I32, listEnd: I32): I32 {
  const corners = CORNERS[TOPOLOGIES[key.output].shape];
  const assembly = { topology: key.output, indexSize: 0, provokingFirst: key.provokingFirst } as const;
  const end = variable(listEnd);
  const first = run.mul(key.maxVertices + 1);
  forRange(first, first.add(count), 1, (vertex) => {
    const primitive = I32.load(vertices.add(vertex.mul(emittedVertexBytes(key))), 4 * key.vertexWords).sub(corners - 1);
    when(primitive.geS(0), () => {
      emitCornerElements(assembly, vertex.sub(corners - 1), primitive.and(1)).forEach((index, corner) => {
        index.store(end.get(), 4 * corner);
      });
      end.update((address) => address.add(4 * corners));
    });
  });
  return end.get();
}

/** Runs the stage from run `first`, and returns how many vertices each lane emitted. */
function emitRuns(
  stage: ShaderStage,
  key: GeometryKey,
  job: PtrTo<typeof JOB>,
  host: ReturnType<typeof bindHost>,
  first: I32,
): I32x4[] {
  const [firstRun, perInstance] = [job.splatI32('firstRun'), job.i32('primitivesPerInstance')];
  const vertexBytes = emittedVertexBytes(key);
  const vectors = Array.from({ length: stage.vectors }, (_, vector) => {
    const own = i32x4(first).add(i32x4(LANES.map((lane) => 4 * vector + lane)));
    // Spare lanes repeat the last run, into room of their own.
    const run = own.minU(job.splatI32('runs').sub(1)).add(firstRun);
    const primitive = key.invocations === 1 ? run : byLane(run, (lane) => lane.divU(key.invocations));
    return {
      inputs: primitive.mul(4 * key.primitiveWords).add(job.splatI32('inputs')),
      room: own.mul((key.maxVertices + 1) * vertexBytes).add(job.splatI32('vertices')),
      primitiveId: byLane(primitive, (lane) => lane.remU(perInstance)),
      invocationId: run.sub(primitive.mul(key.invocations)),
      emitted: variable(i32x4(0)),
      placeInStrip: variable(i32x4(0)),
    };
  });
  stage.emit({
    ...host,
    input(slot, vector) {
      const word = key.inputWords[stage.inputs.indexOf(slot)];
      return word === null ? i32x4(0) : emitGatherPixels(4, vectors[vector].inputs, 4 * word)[0];
    },
    system(value, vector) {
      if (value === SYSTEM_VALUE.primitiveId) return vectors[vector].primitiveId;
      if (value === SYSTEM_VALUE.invocationId) return vectors[vector].invocationId;
      throw new Error(`a geometry shader has no system value ${value}`);
    },
    primitives: {
      emitVertex(stream, vector, mask, values) {
        if (stream !== 0) throw new Error(`geometry shaders can emit only to stream 0, not ${stream}`);
        const { room, emitted, placeInStrip } = vectors[vector];
        const emits = mask.and(emitted.get().ltS(key.maxVertices));
        const places = emits.select(emitted.get(), i32x4(key.maxVertices)).mul(vertexBytes).add(room);
        emitStoreAcross([...values, placeInStrip.get()], (lane) => [places.lane(lane), 0]);
        for (const counter of [emitted, placeInStrip]) counter.update((count) => count.sub(emits));
      },
      endPrimitive(stream, vector, mask) {
        if (stream === 0) vectors[vector].placeInStrip.update((place) => place.andNot(mask));
      },
    },
  });
  return vectors.map(({ emitted }) => emitted.get());
}

function emitItem(stage: ShaderStage, key: GeometryKey, jobAddress: I32, item: I32, scratch: I32): void {
  const job = JOB.at(jobAddress);
  const host = bindHost(stage, key.samplers, job.i32('bindings'), STATE.at(job.i32('state')), scratch);
  const list = job.i32('lists').add(item.mul(4 * listWords(key)));
  // A run that the watchdog ends leaves the list empty.
  i32(0).store(list);
  emitPrologue(stage, host);
  const end = item.add(1).mul(RUNS_PER_ITEM).minU(job.i32('runs'));
  const listEnd = variable(list.add(4));
  forRange(item.mul(RUNS_PER_ITEM), end, 4 * stage.vectors, (first) => {
    const counts = emitRuns(stage, key, job, host, first).flatMap((vector) => LANES.map((lane) => vector.lane(lane)));
    counts.forEach((count, lane) => {
      const run = first.add(lane);
      listEnd.set(emitListPrimitives(key, job.i32('vertices'), run, count.mul(run.ltU(end)), listEnd.get()));
    });
    emitHeartbeat(scratch);
  });
  listEnd.get().sub(list).shrU(2).sub(1).store(list);
}

/**
 * Runs the stage now, and returns the indices of the separate primitives that it made, in order. `work.vertices`
 * has `emittedBytes`. Nothing may be recording, and the memory must be marked as used in the open epoch.
 */
export function runGeometryShader(stage: ShaderStage, key: GeometryKey, work: GeometryWork): Int32Array {
  const items = Math.ceil(work.runs / RUNS_PER_ITEM);
  const fields = { ...work, lists: timeline.transient(4 * items * listWords(key)) };
  const job = timeline.transient(JOB.size);
  for (const [name, value] of Object.entries(fields))
    heap.i32[(job >>> 2) + JOB.words[name as keyof typeof FIELDS]] = value;
  const code = routine(`geometry-${stage.id} ${JSON.stringify(key)}`, (argument, item, scratch) =>
    emitItem(stage, key, argument, item, scratch),
  );
  jobQueue().wait(jobQueue().submit(code, job, items));

  const starts = Array.from({ length: items }, (_, item) => (fields.lists >>> 2) + item * listWords(key));
  const indices = new Int32Array(starts.reduce((total, start) => total + heap.i32[start], 0));
  let filled = 0;
  for (const start of starts) {
    indices.set(heap.i32.subarray(start + 1, start + 1 + heap.i32[start]), filled);
    filled += heap.i32[start];
  }
  timeline.close();
  return indices;
}
