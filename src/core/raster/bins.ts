/**
 * A chunk's bins. For each column of tiles in its box, and then each row, there is a line with a bit for each
 * primitive that reaches it. A tile's primitives are the AND of two lines, and the size is known beforehand.
 */
import { forRange, I8x16, I32, I32x4, i8x16, transpose, variable, when, whileLoop } from '../../wasm/index.js';
import { BOX_GROUP } from './boxes.js';

export const binBytes = (primitives: number, lines: number): number => 4 * Math.ceil(primitives / 32) * lines;

export const emitLineBytes = (primitives: I32): I32 => primitives.add(31).shrU(5).shl(2);

function emitRange(box: I32, axis: number): { first: I32; end: I32 } {
  const byte = (index: number): I32 => box.shrU(8 * index).and(255);
  return {
    first: byte(axis),
    end: byte(axis + 2)
      .xor(255)
      .add(1),
  };
}

/** `boxes` must be padded to a multiple of 32, and `union` must not be empty. */
export function emitWriteBins(boxes: I32, count: I32, union: I32, bins: I32): void {
  const lineBytes = emitLineBytes(count);
  const byComponent = Array.from({ length: 16 }, (_, i) => 4 * (i & 3) + (i >> 2));
  forRange(0, lineBytes, BOX_GROUP / 8, (offset) => {
    const group = boxes.add(offset.mul(32));
    const components = transpose([0, 16, 32, 48].map((at) => I8x16.load(group, at).permute(byComponent)));
    const cursor = variable(bins.add(offset));
    for (const axis of [0, 1]) {
      const { first, end } = emitRange(union, axis);
      forRange(first, end, 1, (line) => {
        const position = i8x16(line);
        const excess = components[axis].subSatU(position).or(components[axis + 2].subSatU(position.not()));
        excess.eq(0).bitmask().store16(cursor.get());
        cursor.update((address) => address.add(lineBytes));
      });
    }
  });
}

/** Calls `body` with the index of each primitive in the tile at column `x` and row `y`, in order. */
export function emitForBinned(bins: I32, count: I32, union: I32, x: I32, y: I32, body: (index: I32) => void): void {
  const lineBytes = emitLineBytes(count);
  const [columns, rows] = [emitRange(union, 0), emitRange(union, 1)];
  const column = bins.add(x.sub(columns.first).mul(lineBytes));
  const row = bins.add(columns.end.sub(columns.first).add(y).sub(rows.first).mul(lineBytes));
  forRange(0, lineBytes, 16, (start) => {
    when(
      I32x4.load(column.add(start))
        .and(I32x4.load(row.add(start)))
        .anyTrue(),
      () =>
        forRange(start, start.add(16).minU(lineBytes), 4, (offset) => {
          const hits = variable(I32.load(column.add(offset)).and(I32.load(row.add(offset))));
          whileLoop(
            () => hits.get(),
            () => {
              const bits = hits.get();
              hits.set(bits.and(bits.sub(1)));
              body(offset.shl(3).add(bits.ctz()));
            },
          );
        }),
    );
  });
}
