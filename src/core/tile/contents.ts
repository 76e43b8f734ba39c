/** Where a tile's planes get their contents from, and where these go. A plane is loaded only once it is needed. */
import {
  callRoutine,
  callSubroutine,
  F32x4,
  forRange,
  type I32,
  I32x4,
  i32,
  type PtrTo,
  when,
} from '../../wasm/index.js';
import { CLEAR, PASS, PLANE, TILE_NOTE } from '../records.js';
import { COLUMN_BITS, QUADS_ACROSS, TILE, TILE_QUADS, type TilePtr } from '../scratch.js';
import { switches } from '../switches.js';

type PlanePtr = PtrTo<typeof PLANE>;
export type PlaneKind = 'hasColor' | 'hasDepth';

export const noteOf = (plane: PlanePtr, tile: TilePtr) => TILE_NOTE.at(plane.i32('notes').add(tile.i32('note')));

function emitForPlanes(tile: TilePtr, kind: PlaneKind | 'all', body: (plane: PlanePtr, index: I32) => void): void {
  const pass = PASS.at(tile.i32('pass'));
  const first = kind === 'hasDepth' ? pass.i32('colorPlanes') : i32(0);
  forRange(first, pass.i32(kind === 'hasColor' ? 'colorPlanes' : 'planeCount'), 1, (index) =>
    body(PLANE.at(pass.address('planes').add(index.mul(PLANE.size))), index),
  );
}

function emitFill(plane: PlanePtr, scratch: I32): void {
  const start = scratch.add(plane.i32('tileOffset'));
  const end = start.add(plane.i32('quadBytes').mul(TILE_QUADS));
  callSubroutine('fill-tile', [start, end, plane.address('clearValue')], ([from, to, value]) => {
    const words = [0, 4, 8, 12].map((offset) => I32x4.loadSplat(value, offset));
    forRange(from, to, 128, (address) => {
      for (const [i, word] of [...words, ...words].entries()) word.store(address, 16 * i);
    });
    return [];
  });
}

export function emitEnsureLoaded(tile: TilePtr, kind: PlaneKind): void {
  when(tile.i32(kind).eqz(), () => {
    tile.store(kind, 1);
    emitForPlanes(tile, kind, (plane) =>
      when(
        plane.i32('isCleared').or(noteOf(plane, tile).i32('isClear')),
        () => emitFill(plane, tile.base),
        () => callRoutine(plane.i32('loadRoutine'), plane.base, 0, tile.base),
      ),
    );
  });
}

export function emitWriteBack(tile: TilePtr, kind: PlaneKind): void {
  const isLoaded = tile.i32(kind);
  emitForPlanes(tile, kind, (plane) => {
    const note = noteOf(plane, tile);
    const isChanged = isLoaded.and(plane.i32('isWritten'));
    const isClearAlready = note.i32('isClear').and(plane.i32('keepsClearValue'));
    when(isChanged.or(plane.i32('isCleared').and(isClearAlready.eqz())), () => {
      when(isLoaded.eqz(), () => emitFill(plane, tile.base));
      callRoutine(plane.i32('storeRoutine'), plane.base, 0, tile.base);
      if (switches.fastClears) note.store('isClear', isChanged.eqz());
    });
  });
}

/** The coordinates of a quad's four pixels. */
export const emitQuadX = (scratch: I32, quad: I32): F32x4 =>
  F32x4.load(scratch.add(quad.and(COLUMN_BITS)), TILE.offsets.columns);
export const emitQuadY = (scratch: I32, quad: I32): F32x4 =>
  F32x4.load(scratch.add(quad.shrU(Math.log2(QUADS_ACROSS)).and(COLUMN_BITS)), TILE.offsets.rows);

export const emitIsWithin = (pixels: F32x4, min: I32x4, end: I32x4): I32x4 =>
  pixels.ge(min.toF32x4()).and(pixels.lt(end.toF32x4()));

/** A clear with a rectangle and write masks. The planes must be loaded. */
export function emitClear(tile: TilePtr, clearAddress: I32): void {
  const clear = CLEAR.at(clearAddress);
  const scratch = tile.base;
  emitForPlanes(tile, 'all', (plane, index) => {
    const pattern = clear.address('planes').add(index.shl(5));
    const [start, quadBytes] = [scratch.add(plane.i32('tileOffset')), plane.i32('quadBytes')];
    when(I32x4.load(pattern, 16).anyTrue(), () =>
      forRange(0, TILE_QUADS, 1, (number) => {
        const quad = number.shl(4);
        const inside = emitIsWithin(emitQuadX(scratch, quad), clear.splatI32('minX'), clear.splatI32('endX')).and(
          emitIsWithin(emitQuadY(scratch, quad), clear.splatI32('minY'), clear.splatI32('endY')),
        );
        forRange(0, quadBytes, 16, (offset) => {
          const word = pattern.add(offset.shrU(2).and(12));
          const address = start.add(number.mul(quadBytes)).add(offset);
          inside.and(I32x4.loadSplat(word, 16)).select(I32x4.loadSplat(word), I32x4.load(address)).store(address);
        });
      }),
    );
  });
}
