// The kernels of examples/compute.js against the same loops in plain JavaScript. The two take turns.

import assert from 'node:assert/strict';
import { multiply, sum, upload } from '../examples/compute.js';

const ROUNDS = 21;
const WARM_UP_MS = 500;
const SUM_LENGTH = 1 << 22;
const MATRIX_SIZE = 400;

function plainSum(values) {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

function plainMultiply(left, right, size) {
  const product = new Float32Array(size * size);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < size; column++) {
      let total = 0;
      for (let k = 0; k < size; k++) total += left[row * size + k] * right[k * size + column];
      product[row * size + column] = total;
    }
  }
  return product;
}

function compare(name, plain, kernel) {
  // Small whole numbers, so that the order of the additions does not matter.
  assert.deepEqual(kernel(), plain());
  // Workers start, and both sides are optimised, during the first rounds.
  for (const end = performance.now() + WARM_UP_MS; performance.now() < end; ) for (const run of [plain, kernel]) run();
  const times = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    for (const [i, run] of [plain, kernel].entries()) {
      const start = performance.now();
      run();
      times[i].push(performance.now() - start);
    }
  }
  for (const list of times) list.sort((a, b) => a - b);
  for (const [kind, rank] of Object.entries({ median: ROUNDS >> 1, best: 0 })) {
    const [slow, quick] = times.map((list) => list[rank]);
    const ratio = (slow / quick).toFixed(1);
    console.log(`${name}, ${kind}: JavaScript ${slow.toFixed(2)} ms, kernel ${quick.toFixed(2)} ms, ratio ${ratio}`);
  }
}

const numbers = (length, seed) => Float32Array.from({ length }, (_, i) => (i * seed) % 11);
const [values, left, right] = [numbers(SUM_LENGTH, 3), numbers(MATRIX_SIZE ** 2, 5), numbers(MATRIX_SIZE ** 2, 7)];
const [valuesBuffer, leftBuffer, rightBuffer] = [values, left, right].map(upload);

compare(
  `sum of ${SUM_LENGTH} floats`,
  () => plainSum(values),
  () => sum(valuesBuffer),
);
compare(
  `product of ${MATRIX_SIZE}x${MATRIX_SIZE} matrices`,
  () => plainMultiply(left, right, MATRIX_SIZE),
  () => multiply(leftBuffer, rightBuffer, MATRIX_SIZE),
);
