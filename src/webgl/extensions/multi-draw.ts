// Several draws in one call, and draws with a base vertex and a base instance. Nothing is drawn if any part is invalid.

import type { Context } from '../context.js';
import {
  checkArrayRange,
  checkElementRange,
  indexSizeOf,
  prepareDraw,
  requireArrayArguments,
  requireElementArguments,
  requireMode,
  setHidden,
  submit,
} from '../draw.js';
import { command } from '../entry.js';
import { invalidOperation, requireNonNegative } from '../errors.js';
import { int, int64, type NumberList, numberList, uint, uint64 } from '../idl.js';

/** Gives a value for each draw. */
type Column = (draw: number) => number;

interface Draws {
  readonly mode: number;
  readonly drawCount: number;
  /** Absent for draws without indices. */
  readonly indexType?: number;
  /** The first vertex, or the byte offset of the first index. */
  readonly start: Column;
  readonly count: Column;
  readonly instances?: Column;
  readonly baseVertex?: Column;
  readonly baseInstance?: Column;
}

const zero: Column = () => 0;
const one: Column = () => 1;

function run(c: Context, draws: Draws): void {
  const { mode, drawCount, indexType, start, count, instances = one, baseVertex = zero, baseInstance = zero } = draws;
  requireMode(mode);
  const size = indexType === undefined ? 0 : indexSizeOf(c, indexType);
  for (let i = 0; i < drawCount; i++) {
    if (size === 0) requireArrayArguments(start(i), count(i), instances(i));
    else requireElementArguments(size, count(i), start(i), instances(i));
  }
  const executable = prepareDraw(c);
  let captured = 0;
  for (let i = 0; i < drawCount; i++) {
    const instanceEnd = instances(i) && instances(i) + baseInstance(i);
    if (size === 0) checkArrayRange(c, start(i), count(i), instanceEnd);
    else checkElementRange(c, size, count(i), start(i), instanceEnd);
    captured += c.feedback.capturedVertices(count(i)) * instances(i);
  }
  if (c.feedback.isCapturing) c.feedback.reserve(mode, captured);

  const { drawId } = executable.linked.hiddenUniforms;
  for (let i = 0; i < drawCount; i++) {
    setHidden(c, executable, drawId, i);
    submit(c, mode, size, start(i) / (size || 1), count(i), instances(i), baseVertex(i), baseInstance(i));
  }
  setHidden(c, executable, drawId, 0);
}

function columns(drawCount: number) {
  requireNonNegative('the number of draws', drawCount);
  return (list: NumberList, offset: number, convert = int): Column => {
    if (offset + drawCount > list.length) {
      throw invalidOperation(`${drawCount} draws from offset ${offset} exceed a list of ${list.length}`);
    }
    return (draw) => convert(list[offset + draw]);
  };
}

/** A list, and the offset of its first entry. */
const LIST = [numberList, uint64] as const;

export const multiDrawMethods = {
  multiDrawArrays: command([uint, ...LIST, ...LIST, int], (c, mode, firsts, i, counts, j, drawCount) => {
    const column = columns(drawCount);
    run(c, { mode, drawCount, start: column(firsts, i), count: column(counts, j) });
  }),

  multiDrawElements: command(
    [uint, ...LIST, uint, ...LIST, int],
    (c, mode, counts, i, indexType, offsets, j, drawCount) => {
      const column = columns(drawCount);
      run(c, { mode, drawCount, indexType, count: column(counts, i), start: column(offsets, j) });
    },
  ),

  multiDrawArraysInstanced: command(
    [uint, ...LIST, ...LIST, ...LIST, int],
    (c, mode, firsts, i, counts, j, instances, k, drawCount) => {
      const column = columns(drawCount);
      run(c, { mode, drawCount, start: column(firsts, i), count: column(counts, j), instances: column(instances, k) });
    },
  ),

  multiDrawElementsInstanced: command(
    [uint, ...LIST, uint, ...LIST, ...LIST, int],
    (c, mode, counts, i, indexType, offsets, j, instances, k, drawCount) => {
      const column = columns(drawCount);
      const lists = { count: column(counts, i), start: column(offsets, j), instances: column(instances, k) };
      run(c, { mode, drawCount, indexType, ...lists });
    },
  ),
};

export const baseInstanceMethods = {
  drawArraysInstancedBaseInstance: command([uint, int, int, int, uint], (c, mode, first, count, instances, base) => {
    const values = { start: () => first, count: () => count, instances: () => instances, baseInstance: () => base };
    run(c, { mode, drawCount: 1, ...values });
  }),

  drawElementsInstancedBaseVertexBaseInstance: command(
    [uint, int, uint, int64, int, int, uint],
    (c, mode, count, indexType, offset, instances, baseVertex, baseInstance) => {
      const values = { start: () => offset, count: () => count, instances: () => instances };
      run(c, {
        mode,
        drawCount: 1,
        indexType,
        ...values,
        baseVertex: () => baseVertex,
        baseInstance: () => baseInstance,
      });
    },
  ),
};

export const multiDrawBaseInstanceMethods = {
  multiDrawArraysInstancedBaseInstance: command(
    [uint, ...LIST, ...LIST, ...LIST, ...LIST, int],
    (c, mode, firsts, i, counts, j, instances, k, baseInstances, l, drawCount) => {
      const column = columns(drawCount);
      const lists = { start: column(firsts, i), count: column(counts, j), instances: column(instances, k) };
      run(c, { mode, drawCount, ...lists, baseInstance: column(baseInstances, l, uint) });
    },
  ),

  multiDrawElementsInstancedBaseVertexBaseInstance: command(
    [uint, ...LIST, uint, ...LIST, ...LIST, ...LIST, ...LIST, int],
    (c, mode, counts, i, indexType, offsets, j, instances, k, baseVertices, l, baseInstances, m, drawCount) => {
      const column = columns(drawCount);
      const lists = { count: column(counts, i), start: column(offsets, j), instances: column(instances, k) };
      const bases = { baseVertex: column(baseVertices, l), baseInstance: column(baseInstances, m, uint) };
      run(c, { mode, drawCount, indexType, ...lists, ...bases });
    },
  ),
};
