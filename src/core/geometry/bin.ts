/** Drops the primitives that cannot be seen, and finds the tiles that the others may touch. */
import { type Routine, routine } from '../../runtime/index.js';
import { callRoutine, forRange, I32, I32x4, i32, i32x4, transpose, variable, when } from '../../wasm/index.js';
import { emitWriteBins } from '../raster/bins.js';
import { EMPTY_BOX, emitTileBoxes, emitUnion, emitWholeUnion } from '../raster/boxes.js';
import {
  emitArea,
  emitBounds,
  emitExtent,
  emitHasPixels,
  emitIsKept,
  emitLoadPrimitives,
  LANES,
  type Point,
} from '../raster/shape.js';
import { CHUNK, DRAW, DRAW_FLAG, type DrawPtr, PRIMITIVE, STATE, type StatePtr } from '../records.js';
import { CORNER_BYTES, GEOMETRY, SUMMARY } from '../scratch.js';
import { CORNERS, type EdgeRules, type Shape } from '../state.js';
import { NEEDS_CLIPPING, OUTSIDE } from './project.js';

export interface BinKey extends EdgeRules {
  readonly shape: Shape;
  readonly samples: 1 | 4;
}

function emitVisibility(key: BinKey, points: readonly Point[], halfSize: I32x4, state: StatePtr) {
  const extent = emitExtent(key, points, halfSize, emitBounds(state));
  const hasPixels = emitHasPixels(extent);
  const isVisible = key.shape === 'triangle' ? hasPixels.and(emitIsKept(emitArea(points), state)) : hasPixels;
  return { isVisible, boxes: emitTileBoxes(extent).or(isVisible.not()) };
}

/** The box of what is left of a primitive after clipping, in every lane. */
function emitClippedBox(key: BinKey, draw: DrawPtr, state: StatePtr, record: I32, scratch: I32): I32x4 {
  const geometry = GEOMETRY.at(scratch);
  geometry.store('listEnd', geometry.address('list'));
  geometry.store('clipCursor', geometry.address('clipArena'));
  callRoutine(draw.i32('clipRoutine'), draw.base, record, scratch);
  const box = variable(i32x4(EMPTY_BOX));
  forRange(geometry.address('list'), geometry.i32('listEnd'), 4, (entry) => {
    const { corners, halfSize } = emitLoadPrimitives(key.shape, draw, new Array(4).fill(I32.load(entry)));
    box.update((union) => emitUnion(union, emitVisibility(key, corners, halfSize, state).boxes));
  });
  return box.get();
}

function emitBinning(key: BinKey, chunkAddress: I32, chunkBox: I32, scratch: I32): void {
  const chunk = CHUNK.at(chunkAddress);
  const draw = DRAW.at(chunk.i32('command'));
  const state = STATE.at(draw.i32('state'));
  const geometry = GEOMETRY.at(scratch);
  const [records, boxes, total] = [chunk.i32('records'), geometry.address('boxes'), geometry.i32('primitiveCount')];
  const [vertexBase, vertexScale] = [geometry.splatI32('vertices'), i32x4(draw.i32('vertexBytes').divU(SUMMARY.size))];
  const provokesFirst = draw.splatI32('flags').and(DRAW_FLAG.provokingFirst).ne(0);
  const survivors = variable(i32(0));
  const union = variable(i32x4(EMPTY_BOX));
  const anyClipped = variable(i32x4(0));

  forRange(0, total, 4, (first) => {
    const group = scratch.add(first.shl(2));
    const corners = Array.from({ length: CORNERS[key.shape] }, (_, corner) => {
      const array = GEOMETRY.offsets.corners + corner * CORNER_BYTES;
      const [x, y, outside, halfSize] = transpose(
        LANES.map((lane) => I32x4.load(scratch.add(I32.load(group, array + 4 * lane)), GEOMETRY.offsets.summaries)),
      );
      return { x, y, outside, halfSize, vertex: I32x4.load(group, array).mul(vertexScale).add(vertexBase) };
    });
    const codes = corners.map(({ outside }) => outside);
    // A wide point may reach into the viewport from a centre beside it.
    const ignored = key.shape === 'point' ? OUTSIDE.left | OUTSIDE.right | OUTSIDE.bottom | OUTSIDE.top : OUTSIDE.guard;
    const shared = codes.reduce((a, b) => a.and(b)).and(~ignored);
    const isCandidate = shared.eq(0).and(i32x4(total.sub(first)).gtS(i32x4(LANES)));
    const isClipped = codes
      .reduce((a, b) => a.or(b))
      .and(NEEDS_CLIPPING)
      .ne(0)
      .and(isCandidate);
    const visibility = emitVisibility(key, corners, corners[0].halfSize, state);
    const box = visibility.boxes.or(isClipped).or(isCandidate.not());
    const kept = visibility.isVisible.and(isCandidate).or(isClipped).bitmask();
    union.update((all) => emitUnion(all, box));
    anyClipped.update((any) => any.or(isClipped));

    const vertices = [0, 1, 2].map((corner) => corners[Math.min(corner, corners.length - 1)].vertex);
    const provoking = provokesFirst.select(vertices[0], vertices[2]).sub(isClipped);
    transpose([...vertices, provoking]).forEach((record, lane) => {
      const index = survivors.get();
      record.store(records.add(index.mul(PRIMITIVE.size)));
      box.storeLane(32, lane, boxes.add(index.shl(2)));
      survivors.set(index.add(kept.shrU(lane).and(1)));
    });
  });

  if (key.shape !== 'point') {
    when(anyClipped.get().anyTrue(), () =>
      forRange(0, survivors.get(), 1, (index) => {
        const record = records.add(index.mul(PRIMITIVE.size));
        when(PRIMITIVE.at(record).i32('provoking').and(1), () => {
          const box = emitClippedBox(key, draw, state, record, scratch);
          box.storeLane(32, 0, boxes.add(index.shl(2)));
          union.update((all) => emitUnion(all, box));
        });
      }),
    );
  }
  const [count, box] = [survivors.get(), emitWholeUnion(union.get())];
  for (let offset = 0; offset < 4 * 32; offset += 16) i32x4(EMPTY_BOX).store(boxes.add(count.shl(2)), offset);
  when(box.ne(EMPTY_BOX), () => emitWriteBins(boxes, count, box, records.add(count.mul(PRIMITIVE.size))));
  chunk.store('survivors', count);
  chunk.store('needsClipping', anyClipped.get().anyTrue());
  box.store(chunkBox);
}

/** (chunk, address of its box, scratch). */
export function binRoutine(key: BinKey): Routine {
  return routine(`bin ${key.shape} ${key.samples} ${key.bottomEdgeRule}`, (chunk, box, scratch) =>
    emitBinning(key, chunk, box, scratch),
  );
}
