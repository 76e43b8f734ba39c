/** Primitive restart. Indices that use it are rewritten as a plain list, so that chunks can start anywhere. */
import { heap, jobQueue, routine } from '../../runtime/index.js';
import { forRange, I8x16, I16x8, type I32, I32x4, i32, i32x4, struct, variable, when } from '../../wasm/index.js';
import { CORNERS, TOPOLOGIES } from '../state.js';
import { type AssemblyKey, emitCornerElements, emitLoadIndex, type IndexSize } from './assemble.js';

const REQUEST = struct({ indices: 'i32', count: 'i32', output: 'i32', result: 'i32' });

const restartIndex = (indexSize: IndexSize): number => (2 ** (8 * indexSize) - 1) | 0;

function runRequest(key: string, body: (request: I32) => void, indices: number, count: number, output = 0): number {
  const { scratch } = jobQueue();
  heap.i32.set([indices, count, output, 0], scratch >>> 2);
  routine(key, body).run(scratch);
  return heap.i32[(scratch >>> 2) + REQUEST.words.result];
}

export function hasRestartIndex(indexSize: IndexSize, indices: number, count: number): boolean {
  const emit = (address: I32): void => {
    const request = REQUEST.at(address);
    const [start, total] = [request.i32('indices'), request.i32('count')];
    const whole = total.and(~15);
    const found = variable(i32x4(0));
    forRange(start, start.add(whole.mul(indexSize)), 16, (at) => {
      const matches =
        indexSize === 1 ? I8x16.load(at).eq(-1) : indexSize === 2 ? I16x8.load(at).eq(-1) : I32x4.load(at).eq(-1);
      found.update((lanes) => lanes.or(matches));
    });
    request.store('result', found.get().anyTrue());
    forRange(whole, total, 1, (position) => {
      when(emitLoadIndex(indexSize, start, position).eq(restartIndex(indexSize)), () => request.store('result', 1));
    });
  };
  return runRequest(`find-restart ${indexSize}`, emit, indices, count) !== 0;
}

function emitUnrolling(key: AssemblyKey, address: I32): void {
  const { topology, indexSize } = key;
  const { shape, advance } = TOPOLOGIES[topology];
  const request = REQUEST.at(address);
  const [indices, total, output] = [request.i32('indices'), request.i32('count'), request.i32('output')];
  const written = variable(i32(0));
  const first = variable(i32(0));
  forRange(0, total.add(1), 1, (position) => {
    when(position.eq(total).or(emitLoadIndex(indexSize, indices, position).eq(restartIndex(indexSize))), () => {
      const length = position.sub(first.get());
      when(length.geU(CORNERS[shape]), () => {
        const primitives = topology === 'line_loop' ? length : length.sub(CORNERS[shape]).divU(advance).add(1);
        forRange(0, primitives, 1, (p) => {
          for (const element of emitCornerElements(key, p, p.and(1))) {
            const wrapped = element.eq(length).select(i32(0), element);
            emitLoadIndex(indexSize, indices, first.get().add(wrapped)).store(output.add(written.get().shl(2)));
            written.update((count) => count.add(1));
          }
        });
      });
      first.set(position.add(1));
    });
  });
  request.store('result', written.get());
}

/** Writes 32-bit indices of separate primitives, at most three for each one read, and returns their number. */
export function unrollRestarts(key: AssemblyKey, indices: number, count: number, output: number): number {
  return runRequest(`unroll ${Object.values(key)}`, (request) => emitUnrolling(key, request), indices, count, output);
}
