/**
 * Tile boxes. A box is four bytes: its first tile across and up, and 255 minus its last. So a box holds a tile if
 * no byte exceeds that of the tile's own box, and a union is a minimum.
 */
import { forRange, I8x16, type I32, I32x4, variable, whileLoop } from '../../wasm/index.js';
import { TILE_SHIFT } from '../records.js';

export const EMPTY_BOX = -1;
/** Lists of boxes are read this many at a time, and are padded with empty ones. */
export const BOX_GROUP = 16;

/** In pixels. The ends are exclusive. */
export interface Extent<T> {
  readonly minX: T;
  readonly minY: T;
  readonly endX: T;
  readonly endY: T;
}

export function tileBox({ minX, minY, endX, endY }: Extent<number>): number {
  const ends = ((endX - 1) >> TILE_SHIFT) | (((endY - 1) >> TILE_SHIFT) << 8);
  return (minX >> TILE_SHIFT) | ((minY >> TILE_SHIFT) << 8) | (~ends << 16);
}

export function emitTileBoxes({ minX, minY, endX, endY }: Extent<I32x4>): I32x4 {
  const pair = (x: I32x4, y: I32x4): I32x4 => x.shrU(TILE_SHIFT).or(y.shrU(TILE_SHIFT).shl(8));
  return pair(minX, minY).or(pair(endX.sub(1), endY.sub(1)).not().shl(16));
}

export const emitUnion = (a: I32x4, b: I32x4): I32x4 => a.as(I8x16).minU(b.as(I8x16)).as(I32x4);

/** The union of all four lanes. */
export function emitWholeUnion(boxes: I32x4): I32 {
  const halves = emitUnion(boxes, boxes.permute([2, 3, 0, 1]));
  return emitUnion(halves, halves.permute([1, 0, 3, 2])).lane(0);
}

/** Calls `body` with the index of each box that holds the tile, in order. */
export function emitForBoxesHolding(tile: I32x4, boxes: I32, count: I32, body: (index: I32) => void): void {
  forRange(0, count, BOX_GROUP, (first) => {
    const group = boxes.add(first.shl(2));
    const [a, b, c, d] = [0, 16, 32, 48].map((offset) => I8x16.load(group, offset).subSatU(tile.as(I8x16)).as(I32x4));
    const hits = variable(a.narrowS(b).narrowS(c.narrowS(d)).eq(0).bitmask());
    whileLoop(
      () => hits.get(),
      () => {
        const bits = hits.get();
        hits.set(bits.and(bits.sub(1)));
        body(first.add(bits.ctz()));
      },
    );
  });
}
