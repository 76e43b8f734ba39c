/** Prepares four primitives at a time for one tile. */
import { type I32, I32x4, i32x4, type PtrTo, struct } from '../../wasm/index.js';
import { type DrawPtr, type StatePtr, TILE_SIZE } from '../records.js';
import { QUAD_ROW_BYTES, type TilePtr } from '../scratch.js';
import type { EdgeRules, Shape } from '../state.js';
import { edgeCount, emitEdges } from './edges.js';
import {
  emitArea,
  emitBounds,
  emitDepthPlane,
  emitExtent,
  emitHasPixels,
  emitIsFront,
  emitIsKept,
  emitLoadPrimitives,
  emitToPixels,
  emitWeightGradients,
} from './shape.js';
import type { SummaryTest } from './summary.js';

/** Every field has a lane for each of four primitives. Edges are counted from the first quad's first pixel. */
export const SHAPES = struct({
  primitive: 'v128',
  firstQuad: 'v128',
  columns: 'v128',
  rows: 'v128',
  isFront: 'v128',
  /** Only for a shape without edges. */
  minX: 'v128',
  minY: 'v128',
  endX: 'v128',
  endY: 'v128',
  /** The first corner, in pixels, and the depth plane through it. */
  x: 'v128',
  y: 'v128',
  z: 'v128',
  zAcross: 'v128',
  zUp: 'v128',
  a: 4 * 16,
  b: 4 * 16,
  /** The largest value that any sample of the first quad has. */
  best: 4 * 16,
  /** By edge, then by sample. */
  c: 16 * 16,
});
export type ShapePtr = PtrTo<typeof SHAPES>;

export interface SetupKey extends EdgeRules {
  readonly shape: Shape;
  readonly samples: 1 | 4;
  readonly isFloatDepth: boolean;
}

export interface SetupInputs {
  readonly draw: DrawPtr;
  readonly state: StatePtr;
  readonly tile: TilePtr;
}

/** Returns a bit for each primitive that may cover something in the tile. */
export function emitSetup(
  key: SetupKey,
  { draw, state, tile }: SetupInputs,
  summaries: SummaryTest | null,
  list: I32,
  shapes: ShapePtr,
): I32 {
  const { shape, samples } = key;
  const records = I32x4.load(list);
  const primitives = emitLoadPrimitives(
    shape,
    draw,
    [0, 1, 2, 3].map((lane) => records.lane(lane)),
  );
  const { corners, halfSize } = primitives;
  const area = shape === 'triangle' ? emitArea(corners) : corners[0].z;

  const [bounds, tileX, tileY] = [emitBounds(state), tile.splatI32('x'), tile.splatI32('y')];
  const extent = emitExtent(key, corners, halfSize, {
    minX: bounds.minX.maxS(tileX),
    minY: bounds.minY.maxS(tileY),
    endX: bounds.endX.minS(tileX.add(TILE_SIZE)),
    endY: bounds.endY.minS(tileY.add(TILE_SIZE)),
  });
  let live = shape === 'triangle' ? emitHasPixels(extent).and(emitIsKept(area, state)) : emitHasPixels(extent);
  const origin = { x: extent.minX.and(~1), y: extent.minY.and(~1) };
  const [lastX, lastY] = [extent.endX.sub(origin.x).sub(1), extent.endY.sub(origin.y).sub(1)];
  shapes.store('primitive', records);
  shapes.store(
    'firstQuad',
    origin.x
      .sub(tileX)
      .shl(3)
      .add(origin.y.sub(tileY).mul(QUAD_ROW_BYTES / 2)),
  );
  shapes.store('columns', lastX.shrS(1).add(1));
  shapes.store('rows', lastY.shrS(1).add(1));
  const isFront = shape === 'triangle' ? emitIsFront(area, state) : i32x4(-1);
  shapes.store('isFront', isFront);
  if (edgeCount(shape, samples) === 0) {
    for (const field of ['minX', 'minY', 'endX', 'endY'] as const) shapes.store(field, extent[field]);
  }

  const depth = emitDepthPlane(
    corners,
    emitWeightGradients(corners, () => area),
    state,
    key.isFloatDepth,
  );
  const [x, y] = [emitToPixels(corners[0].x), emitToPixels(corners[0].y)];
  shapes.store('x', x);
  shapes.store('y', y);
  shapes.store('z', depth.origin);
  shapes.store('zAcross', depth.x);
  shapes.store('zUp', depth.y);
  live = summaries?.emitSurvivors({ extent, depth, x, y, isFront }, live) ?? live;

  emitEdges(key, primitives, area, origin, live).forEach(({ a, b, c }, edge) => {
    shapes.store('a', a, 16 * edge);
    shapes.store('b', b, 16 * edge);
    for (const [sample, value] of c.entries()) shapes.store('c', value, 16 * (edge * samples + sample));
    const [highest, across, up] = [c.reduce((p, q) => p.maxS(q)), a.maxS(0), b.maxS(0)];
    shapes.store('best', highest.add(across).add(up), 16 * edge);
    live = live.and(highest.add(across.mul(lastX)).add(up.mul(lastY)).gtS(-1));
  });
  return live.bitmask();
}
