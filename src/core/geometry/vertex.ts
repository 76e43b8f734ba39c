/** Fetches, shades and projects a chunk's vertices. */
import { SYSTEM_VALUE, VARYING_SLOT } from '../../compiler/ir/index.js';
import type { ShaderHost, ShaderResults } from '../../compiler/wasm/index.js';
import { emitGatherPixels, emitUnpack, FORMATS, type FormatName } from '../../formats/index.js';
import { emitHeartbeat, type Routine, routine } from '../../runtime/index.js';
import { alignUp, type F32x4, f32x4, forRange, I32, I32x4, i32x4 } from '../../wasm/index.js';
import { emitStoreAcross } from '../raster/shape.js';
import { ATTRIBUTE, DRAW, type DrawPtr, MAX_POINT_SIZE, STATE, type StatePtr, SUBPIXELS, VERTEX } from '../records.js';
import { GEOMETRY, SUMMARY } from '../scratch.js';
import {
  bindHost,
  emitKeepAlive,
  emitPrologue,
  outputOf,
  prefetchSamplers,
  type SamplerKeys,
  type ShaderStage,
  type StageBindings,
} from '../stage.js';
import { switches } from '../switches.js';
import { emitOutsideCode, emitProjection, FIRST_CLIP_BIT, FIRST_CULL_BIT } from './project.js';

export interface AttributeKey {
  readonly format: FormatName;
  readonly divisor: number;
}

/** A word of a vertex. Multiplying by w lets a varying without perspective be clipped like any other. */
export interface VaryingWord {
  readonly slot: number;
  readonly form: 'plain' | 'timesW' | 'halfSize';
}

export interface VertexKey {
  /** By location. */
  readonly attributes: readonly (AttributeKey | null)[];
  readonly samplers: SamplerKeys;
  readonly words: readonly VaryingWord[];
  readonly clipSlots: readonly number[];
  readonly cullSlots: readonly number[];
  /** Varyings by themselves are for the vertices that `listSurvivingVertices` left. */
  readonly writes: 'everything' | 'position' | 'varyings';
  readonly bindings: StageBindings;
}

export const vertexBytes = (words: number): number => VERTEX.size + alignUp(4 * words, 16);

function emitFetch(key: AttributeKey | null, location: number, draw: DrawPtr, vertex: I32x4, instance: I32x4): F32x4[] {
  if (!key) return [0, 0, 0, 1].map((value) => f32x4(value));
  const { format, divisor } = key;
  const attribute = ATTRIBUTE.at(draw.i32('attributes'), location * ATTRIBUTE.size);
  const stepped =
    divisor > 1
      ? [0, 1, 2, 3].reduce((all, i) => all.withLane(i, instance.lane(i).divU(divisor | 0)), instance)
      : instance;
  const index = divisor === 0 ? vertex : stepped.add(draw.splatI32('startInstance'));
  const addresses = index
    .mul(attribute.splatI32('stride'))
    .add(attribute.splatI32('address'))
    .and(index.ltU(attribute.splatI32('count')));
  return emitUnpack(format, emitGatherPixels(FORMATS[format].blockBytes, addresses));
}

/** `first` is the number of the first vector's first vertex. */
function emitResults(
  key: VertexKey,
  results: ShaderResults,
  vector: number,
  state: StatePtr,
  scratch: I32,
  first: I32,
): void {
  const output = (slot: number, absent = 0): F32x4 => outputOf(results, slot, vector, absent);
  const position = [0, 1, 2, 3].map((i) => output(VARYING_SLOT.position + i));
  const halfSize = output(VARYING_SLOT.pointSize, 1)
    .clamp(1, MAX_POINT_SIZE)
    .mul(SUBPIXELS / 2)
    .roundToI32x4();
  const varyings = key.words.map(({ slot, form }) =>
    form === 'halfSize' ? halfSize : form === 'timesW' ? output(slot).mul(position[3]) : output(slot),
  );
  if (key.writes === 'varyings') {
    const listed = scratch.add(first.shl(2));
    emitStoreAcross(varyings, (lane) => [
      I32.load(listed, GEOMETRY.offsets.elements + 16 * vector + 4 * lane),
      VERTEX.offsets.varyings,
    ]);
    return;
  }

  const { window, isInGuardBand } = emitProjection(position, state);
  const distanceBits = (slots: readonly number[], firstBit: number): I32x4[] =>
    slots.map((slot, i) => i32x4(1 << (firstBit + i)).andNot(output(slot).ge(0)));
  const outside = [
    ...distanceBits(key.clipSlots, FIRST_CLIP_BIT),
    ...distanceBits(key.cullSlots, FIRST_CULL_BIT),
  ].reduce((code, bit) => code.or(bit), emitOutsideCode(position, state, isInGuardBand));
  const summaries = scratch.add(first.mul(SUMMARY.size));
  emitStoreAcross([window[0], window[1], outside, halfSize], (lane) => [
    summaries,
    GEOMETRY.offsets.summaries + (4 * vector + lane) * SUMMARY.size,
  ]);

  const stride = vertexBytes(key.words.length);
  const vertices = GEOMETRY.at(scratch).i32('vertices').add(first.mul(stride));
  const words = [...window, ...position, ...(key.writes === 'everything' ? varyings : [])];
  emitStoreAcross(words, (lane) => [vertices, (4 * vector + lane) * stride]);
}

/** The inputs of the vertices from number `first`. */
function emitInputs(
  stage: ShaderStage,
  key: VertexKey,
  draw: DrawPtr,
  scratch: I32,
  first: I32,
  vectors: number,
): Pick<ShaderHost, 'vectors' | 'input' | 'system'> {
  const ids = (array: 'vertexIds' | 'instanceIds', vector: number): I32x4 =>
    I32x4.load(scratch.add(first.shl(2)), GEOMETRY.offsets[array] + 16 * vector);
  const locations = new Set(stage.inputs.map((slot) => slot >> 2));
  const fetched = Array.from({ length: vectors }, (_, vector) => {
    const [vertex, instance] = [ids('vertexIds', vector), ids('instanceIds', vector)];
    return new Map([...locations].map((at) => [at, emitFetch(key.attributes[at], at, draw, vertex, instance)]));
  });
  return {
    vectors,
    input: (slot, vector) => (fetched[vector].get(slot >> 2) as F32x4[])[slot & 3],
    system(value, vector) {
      if (value === SYSTEM_VALUE.vertexId) return ids('vertexIds', vector);
      if (value === SYSTEM_VALUE.instanceId) return ids('instanceIds', vector);
      throw new Error(`a vertex shader has no system value ${value}`);
    },
  };
}

const PREFETCH_VERTICES = 32;

function emitVertexShading(stage: ShaderStage, key: VertexKey, drawAddress: I32, scratch: I32): void {
  const draw = DRAW.at(drawAddress);
  const state = STATE.at(draw.i32('state'));
  const hostFor = (samplers: SamplerKeys) =>
    bindHost({ ...key.bindings, vectors: stage.vectors }, samplers, draw.i32('vertexBindings'), state, scratch);
  const bound = hostFor(key.samplers);
  emitPrologue(stage, bound);
  const count = GEOMETRY.at(scratch).i32('vertexCount');

  forRange(0, count, 4 * stage.vectors, (first) => {
    if (switches.prefetch) {
      const ahead = emitInputs(stage, key, draw, scratch, first.add(PREFETCH_VERTICES).minU(count), 1);
      const attributes = stage.inputs.filter((slot) => slot % 4 === 0).map((slot) => ahead.input(slot, 0));
      emitKeepAlive(
        [...attributes, ...stage.emitPrefetch({ ...hostFor(prefetchSamplers(key.samplers)), ...ahead })],
        scratch,
      );
    }
    const results = stage.emit({ ...bound, ...emitInputs(stage, key, draw, scratch, first, stage.vectors) });
    for (let vector = 0; vector < stage.vectors; vector++) emitResults(key, results, vector, state, scratch, first);
    emitHeartbeat(scratch);
  });
}

export function vertexRoutine(stage: ShaderStage, key: VertexKey): Routine {
  return routine(`vertex-${stage.id} ${JSON.stringify(key)}`, (draw, _, scratch) =>
    emitVertexShading(stage, key, draw, scratch),
  );
}
