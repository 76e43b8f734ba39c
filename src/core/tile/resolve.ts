/**
 * Shades the quads that wait in a tile. Rasterising has already tested them against depth and stencil, in order;
 * a walk backwards now drops the samples that a later opaque quad covers, so each is shaded about once.
 */
import { type Routine, routine } from '../../runtime/index.js';
import { callRoutine, forRange, I16x8, I32, i16x8, i32x4, loop, variable, when, whileLoop } from '../../wasm/index.js';
import { DRAW, DRAW_FLAG, type DrawPtr, PASS } from '../records.js';
import { ENTRY, RUN, TILE, TILE_QUADS, type TilePtr } from '../scratch.js';
import { switches } from '../switches.js';
import { emitEnsureLoaded } from './contents.js';

const firstRun = (tile: TilePtr): I32 => tile.address('runs', RUN.size);

export function emitResetRuns(tile: TilePtr): void {
  const empty = RUN.at(tile.address('runs'));
  empty.store('draw', 0);
  empty.store('end', tile.address('entries'));
  tile.store('entryEnd', tile.address('entries'));
  tile.store('runEnd', firstRun(tile));
  tile.store('runFlags', 0);
}

/** Gives the entries from `entryEnd` to `end` to a draw. */
export function emitCommitEntries(tile: TilePtr, draw: DrawPtr, end: I32): void {
  const start = tile.i32('entryEnd');
  when(end.ne(start), () => {
    const next = RUN.at(tile.i32('runEnd'));
    when(RUN.at(next.base.sub(RUN.size)).i32('draw').ne(draw.base), () => {
      next.store('draw', draw.base);
      next.store('start', start);
      tile.store('runEnd', next.base.add(RUN.size));
      tile.store('runFlags', tile.i32('runFlags').or(draw.i32('flags')));
    });
    RUN.at(tile.i32('runEnd').sub(RUN.size)).store('end', end);
    tile.store('entryEnd', end);
  });
}

export function emitResolve(tile: TilePtr): void {
  when(tile.i32('runEnd').ne(firstRun(tile)), () =>
    callRoutine(PASS.at(tile.i32('pass')).i32('resolveRoutine'), 0, 0, tile.base),
  );
}

function emitHideCovered(tile: TilePtr, samples: number): void {
  const [covered, coveredEnd] = [tile.address('covered'), tile.address('covered', 2 * TILE_QUADS)];
  forRange(covered, coveredEnd, 32, (address) => {
    for (const offset of [0, 16]) i32x4(0).store(address, offset);
  });
  const runCursor = variable(tile.i32('runEnd'));
  whileLoop(
    () => runCursor.get().ne(firstRun(tile)),
    () => {
      const run = RUN.at(runCursor.get().sub(RUN.size));
      runCursor.set(run.base);
      const flags = DRAW.at(run.i32('draw')).i32('flags');
      const hides = flags.and(DRAW_FLAG.opaque).mul(0xffff);
      const kept = flags.and(DRAW_FLAG.keepsCoverage).ne(0).mul(0xffff);
      const start = run.i32('start');
      const cursor = variable(run.i32('end'));
      loop((again) => {
        const entry = cursor.get().sub(ENTRY.size);
        cursor.set(entry);
        const slot = covered.add(I32.loadU16(entry, ENTRY.quad).shrU(3));
        const [coverage, hidden] = [I32.loadU16(entry, ENTRY.coverage), I32.loadU16(slot)];
        coverage.and(hidden.xor(-1).or(kept)).store16(entry, ENTRY.coverage);
        hidden.or(coverage.and(hides)).store16(slot);
        again.jumpIf(entry.ne(start));
      });
    },
  );
  // A tile that is covered everywhere needs neither its old colours nor a clear.
  const everywhere = variable(i16x8(-1));
  forRange(covered, coveredEnd, 32, (address) =>
    everywhere.update((all) => all.and(I16x8.load(address).and(I16x8.load(address, 16)))),
  );
  const isCovered = everywhere
    .get()
    .eq(2 ** (4 * samples) - 1)
    .allTrue();
  tile.store('hasColor', tile.i32('hasColor').or(isCovered));
}

/** (0, 0, scratch). */
export function resolveRoutine(samples: number): Routine {
  return routine(`resolve-visibility ${samples}`, (_, __, scratch) => {
    const tile = TILE.at(scratch);
    if (switches.hiddenSurfaceRemoval) {
      when(tile.i32('runFlags').and(DRAW_FLAG.opaque), () => emitHideCovered(tile, samples));
    }
    emitEnsureLoaded(tile, 'hasColor');
    forRange(firstRun(tile), tile.i32('runEnd'), RUN.size, (run) =>
      callRoutine(DRAW.at(RUN.at(run).i32('draw')).i32('shadeRoutine'), run, 0, scratch),
    );
    emitResetRuns(tile);
  });
}
