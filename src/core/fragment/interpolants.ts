/** What shading needs of a primitive, worked out only for those that turn out to be visible. */
import type { Interpolation } from '../../compiler/ir/index.js';
import { emitGatherPixels } from '../../formats/index.js';
import { alignUp, F32x4, f32x4, forRange, I32, I32x4, i32x4, struct, type V128 } from '../../wasm/index.js';
import type { SetupInputs, SetupKey } from '../raster/setup.js';
import {
  emitArea,
  emitDepthPlane,
  emitIsFront,
  emitLoadPrimitives,
  emitPlane,
  emitStoreAcross,
  emitToPixels,
  emitWeightGradients,
  LANES,
} from '../raster/shape.js';
import { PRIMITIVE, SUBPIXELS, VERTEX } from '../records.js';
import { type BoundHost, type FragmentStage, withoutLanes } from '../stage.js';
import { CORNERS, type Shape } from '../state.js';

/** Planes pass through the first corner, at (x, y). The two weights are those of the other corners, divided by w. */
export const INTERPOLANTS = struct({
  x: 'f32',
  y: 'f32',
  secondAcross: 'f32',
  secondUp: 'f32',
  thirdAcross: 'f32',
  thirdUp: 'f32',
  invW: 'f32',
  invWAcross: 'f32',
  invWUp: 'f32',
  provoking: 'i32',
  isFront: 'i32',
  inversePointSize: 'f32',
  z: 'f32',
  zAcross: 'f32',
  zUp: 'f32',
  secondInvW: 'f32',
  thirdInvW: 'f32',
  /** The smooth varyings at the first corner, and then each other corner's difference from it. */
  varyings: 0,
});

/** The words of a vertex that a fragment stage reads: smooth ones first. */
export class VaryingLayout {
  readonly slots: readonly number[];
  readonly smoothCount: number;
  /** Of one corner's smooth varyings. */
  readonly cornerBytes: number;
  /** Where in a record the stage's own words for the primitive are. */
  readonly primitiveWordsAt: number;
  readonly recordBytes: number;

  constructor(
    readonly stage: FragmentStage,
    private readonly shape: Shape,
  ) {
    const isSmooth = (slot: number): boolean => this.interpolation(slot).mode !== 'flat';
    const smooth = stage.inputs.filter(isSmooth);
    this.slots = [...smooth, ...stage.inputs.filter((slot) => !isSmooth(slot))];
    this.smoothCount = smooth.length;
    this.cornerBytes = alignUp(4 * smooth.length, 16);
    this.primitiveWordsAt = INTERPOLANTS.size + CORNERS[shape] * this.cornerBytes;
    this.recordBytes = this.primitiveWordsAt + alignUp(4 * stage.primitiveWords, 16);
  }

  interpolation(slot: number): Interpolation {
    if (this.shape === 'point') return { mode: 'flat', location: 'center' };
    return this.stage.interpolation.get(slot) ?? { mode: 'perspective', location: 'center' };
  }
}

function emitPlanes(key: SetupKey, { draw, state }: SetupInputs, records: readonly I32[]): V128[] {
  const { corners, halfSize } = emitLoadPrimitives(key.shape, draw, records);
  const area = key.shape === 'triangle' ? emitArea(corners) : f32x4(1);
  const weights = emitWeightGradients(corners, () => area);
  const [second, third] = [0, 1].map((i) =>
    weights[i] ? [weights[i].x, weights[i].y].map((step) => step.mul(corners[i + 1].invW)) : [f32x4(0), f32x4(0)],
  );
  const invW = emitPlane(
    corners.map((corner) => corner.invW),
    weights,
  );
  const depth = emitDepthPlane(corners, weights, state, key.isFloatDepth);
  const fields: Omit<Record<keyof typeof INTERPOLANTS.offsets, V128>, 'varyings'> = {
    x: emitToPixels(corners[0].x),
    y: emitToPixels(corners[0].y),
    secondAcross: second[0],
    secondUp: second[1],
    thirdAcross: third[0],
    thirdUp: third[1],
    invW: invW.origin,
    invWAcross: invW.x,
    invWUp: invW.y,
    provoking: LANES.reduce((all, i) => all.loadLane(32, i, records[i], PRIMITIVE.offsets.provoking), i32x4(0)),
    isFront: key.shape === 'triangle' ? emitIsFront(area, state) : i32x4(-1),
    inversePointSize: key.shape === 'point' ? f32x4(SUBPIXELS / 2).div(halfSize.toF32x4()) : area,
    z: depth.origin,
    zAcross: depth.x,
    zUp: depth.y,
    secondInvW: corners[1]?.invW ?? area,
    thirdInvW: corners[2]?.invW ?? area,
  };
  return Object.values(fields);
}

function emitPrimitiveWords({ stage, slots }: VaryingLayout, host: BoundHost, records: readonly I32[]): V128[] {
  const vertices = records.map((record) => PRIMITIVE.at(record).i32('provoking'));
  const input = (slot: number): V128 =>
    emitGatherPixels(4, vertices, VERTEX.offsets.varyings + 4 * slots.indexOf(slot))[0];
  return stage.emitPerPrimitive({ ...withoutLanes(host), input });
}

/** Fills a record for each of `count` primitives. Their list is padded to a whole number of vectors. */
export function emitInterpolants(
  key: SetupKey,
  layout: VaryingLayout,
  inputs: SetupInputs,
  host: BoundHost,
  count: I32,
  needsDepth: boolean,
): void {
  const { tile } = inputs;
  const words = layout.stage.needsOnePrimitive ? undefined : INTERPOLANTS.words[needsDepth ? 'secondInvW' : 'z'];
  const listed = (index: I32): I32 => tile.address('livePrimitives').add(index.shl(2));
  const recordOf = (index: I32): I32 => tile.address('setups').add(index.mul(layout.recordBytes));
  forRange(0, count, 4, (first) => {
    const list = I32x4.load(listed(first));
    const primitives = LANES.map((lane) => list.lane(lane));
    const record = recordOf(first);
    const store = (words: readonly V128[], offset: number): void =>
      emitStoreAcross(words, (lane) => [record, lane * layout.recordBytes + offset]);
    store(emitPlanes(key, inputs, primitives).slice(0, words), 0);
    store(emitPrimitiveWords(layout, host, primitives), layout.primitiveWordsAt);
  });
  if (layout.smoothCount === 0) return;
  forRange(0, count, 1, (index) => {
    const [primitive, record] = [I32.load(listed(index)), recordOf(index)];
    const vertices = Array.from({ length: CORNERS[key.shape] }, (_, corner) => I32.load(primitive, 4 * corner));
    for (let offset = 0; offset < layout.cornerBytes; offset += 16) {
      const [origin, ...others] = vertices.map((vertex) => F32x4.load(vertex, VERTEX.offsets.varyings + offset));
      [origin, ...others.map((value) => value.sub(origin))].forEach((value, corner) => {
        value.store(record, INTERPOLANTS.offsets.varyings + corner * layout.cornerBytes + offset);
      });
    }
  });
}
