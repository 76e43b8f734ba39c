/** The geometry of four primitives at a time, which binning, rasterising and shading must agree on. */
import { type F32x4, f32x4, I32, I32x4, i32x4, transpose, type V128 } from '../../wasm/index.js';
import { type DrawPtr, type StatePtr, SUBPIXEL_BITS, SUBPIXELS } from '../records.js';
import { CORNERS, type EdgeRules, type Shape, sampleReach } from '../state.js';
import type { Extent } from './boxes.js';

const EXPONENT_BITS = 0x7f800000;

export const LANES = [0, 1, 2, 3] as const;

export interface Point {
  readonly x: I32x4;
  readonly y: I32x4;
}

export interface Corner extends Point {
  readonly z: F32x4;
  readonly invW: F32x4;
}

export interface Primitives {
  readonly corners: readonly Corner[];
  /** Of points, in subpixels. */
  readonly halfSize: I32x4;
}

export function emitLoadPrimitives(shape: Shape, draw: DrawPtr, records: readonly I32[]): Primitives {
  const corners = Array.from({ length: CORNERS[shape] }, (_, corner) => {
    const [x, y, z, invW] = transpose(records.map((record) => I32x4.load(I32.load(record, 4 * corner))));
    return { x, y, z: z.asF32x4(), invW: invW.asF32x4() };
  });
  const sizeAt = draw.i32('pointSizeAt');
  const halfSize = LANES.reduce((all, i) => all.loadLane(32, i, I32.load(records[i]).add(sizeAt)), corners[0].x);
  return { corners, halfSize };
}

/** Stores words of four lanes side by side, in records that `placeOf` gives the address and offset of. */
export function emitStoreAcross(words: readonly V128[], placeOf: (lane: number) => [I32, number]): void {
  const places = LANES.map(placeOf);
  for (let i = 0; i < words.length; i += 4) {
    const rows = transpose(LANES.map((column) => words[i + column] ?? words[i]));
    for (const [lane, [address, offset]] of places.entries()) rows[lane].store(address, offset + 4 * i);
  }
}

export const highHalf = (value: I32x4): I32x4 => value.permute([2, 3, 2, 3]);

/** Twice the area, positive if counter-clockwise. Doubles keep the sign exact. */
export function emitArea([a, b, c]: readonly Point[]): F32x4 {
  const deltas = [b.x.sub(a.x), c.y.sub(a.y), c.x.sub(a.x), b.y.sub(a.y)];
  const [low, high] = [deltas, deltas.map(highHalf)].map((half) => {
    const [p, q, r, s] = half.map((delta) => delta.lowToF64x2());
    return p.mul(q).sub(r.mul(s)).toF32x4();
  });
  return low.shuffle(high, [0, 2]);
}

export function emitIsKept(area: F32x4, state: StatePtr): I32x4 {
  return area
    .gt(0)
    .and(state.splatI32('keepsCounterClockwise'))
    .or(area.lt(0).and(state.splatI32('keepsClockwise')));
}

export const emitIsFront = (area: F32x4, state: StatePtr): I32x4 => area.gt(0).xor(state.splatI32('frontIsClockwise'));

/** The pixels of `within` that may have a covered sample. */
export function emitExtent(
  { shape, samples, bottomEdgeRule }: { readonly shape: Shape; readonly samples: 1 | 4 } & EdgeRules,
  points: readonly Point[],
  halfSize: I32x4,
  within: Extent<I32x4>,
): Extent<I32x4> {
  // A line includes the edge at its start, even if that is its right or top.
  const reach =
    sampleReach(samples) + (shape === 'line' ? SUBPIXELS / 2 + 1 : shape === 'triangle' && bottomEdgeRule ? 1 : 0);
  const range = (values: I32x4[], min: I32x4, end: I32x4): I32x4[] => {
    const low = shape === 'point' ? values[0].sub(halfSize) : values.reduce((a, b) => a.minS(b));
    const high = shape === 'point' ? values[0].add(halfSize) : values.reduce((a, b) => a.maxS(b));
    const ceiling = (value: I32x4, extra: number): I32x4 => value.add(SUBPIXELS - 1 + extra).shrS(SUBPIXEL_BITS);
    return [ceiling(low, -reach).maxS(min), ceiling(high, reach).minS(end)];
  };
  const [minX, endX] = range(
    points.map(({ x }) => x),
    within.minX,
    within.endX,
  );
  const [minY, endY] = range(
    points.map(({ y }) => y),
    within.minY,
    within.endY,
  );
  return { minX, minY, endX, endY };
}

export const emitHasPixels = ({ minX, minY, endX, endY }: Extent<I32x4>): I32x4 => endX.gtS(minX).and(endY.gtS(minY));

export function emitBounds(state: StatePtr): Extent<I32x4> {
  const [minX, minY, endX, endY] = (['minX', 'minY', 'endX', 'endY'] as const).map((field) => state.splatI32(field));
  return { minX, minY, endX, endY };
}

/** A change for each pixel across and up. */
export interface Gradient {
  readonly x: F32x4;
  readonly y: F32x4;
}

/** The screen-space weight of each corner after the first. */
export function emitWeightGradients(corners: readonly Point[], area: () => F32x4): Gradient[] {
  const [a, b] = corners
    .slice(1)
    .map(({ x, y }) => ({ x: x.sub(corners[0].x).toF32x4(), y: y.sub(corners[0].y).toF32x4() }));
  if (!a) return [];
  const scale = f32x4(SUBPIXELS).div(b ? area() : a.x.mul(a.x).add(a.y.mul(a.y)));
  if (!b) return [{ x: a.x.mul(scale), y: a.y.mul(scale) }];
  const negated = scale.neg();
  return [
    { x: b.y.mul(scale), y: b.x.mul(negated) },
    { x: a.y.mul(negated), y: a.x.mul(scale) },
  ];
}

/** A value that is linear on the screen: `origin` at the first corner. */
export interface Plane extends Gradient {
  readonly origin: F32x4;
}

export function emitPlane([origin, ...others]: readonly F32x4[], weights: readonly Gradient[]): Plane {
  const along = (axis: 'x' | 'y'): F32x4 =>
    others.length
      ? others.map((value, i) => value.sub(origin).mul(weights[i][axis])).reduce((a, b) => a.add(b))
      : f32x4(0);
  return { origin, x: along('x'), y: along('y') };
}

/** `dx` and `dy` are in pixels from the first corner. */
export const emitPlaneAt = ({ origin, x, y }: Plane, dx: F32x4, dy: F32x4): F32x4 =>
  origin.add(y.mul(dy)).add(x.mul(dx));

export const emitToPixels = (subpixels: I32x4): F32x4 => subpixels.toF32x4().mul(1 / SUBPIXELS);

/** With the polygon offset. For a buffer of floats, `offsetUnits` is relative to the largest depth's exponent. */
export function emitDepthPlane(
  corners: readonly Corner[],
  weights: readonly Gradient[],
  state: StatePtr,
  isFloatBuffer: boolean,
): Plane {
  const depths = corners.map(({ z }) => z);
  const plane = emitPlane(depths, weights);
  if (corners.length < 3) return plane;
  const magnitude = depths
    .map((z) => z.abs())
    .reduce((a, b) => a.max(b))
    .and(i32x4(EXPONENT_BITS));
  const units = isFloatBuffer ? state.splatF32('offsetUnits').mul(magnitude) : state.splatF32('offsetUnits');
  const offset = plane.x.abs().max(plane.y.abs()).mul(state.splatF32('offsetScale')).add(units);
  return { ...plane, origin: plane.origin.add(offset.clamp(state.splatF32('minOffset'), state.splatF32('maxOffset'))) };
}
