import assert from 'node:assert/strict';
import { test } from 'node:test';
import { F32x4, forRange } from '../../src/wasm/index.js';
import * as math from '../../src/wasm/math.js';
import { instantiate, memory } from './instantiate.js';

const SECOND_OPERAND = memory.buffer.byteLength / 2;

/** Turns an emitter into a function of arrays. */
function compile(emit) {
  const body = (bytes) =>
    forRange(0, bytes, 16, (address) => emit(F32x4.load(address), F32x4.load(address, SECOND_OPERAND)).store(address));
  const main = instantiate(body);
  return (xs, ys = []) => {
    const floats = new Float32Array(memory.buffer);
    floats.set(xs);
    floats.set(ys, SECOND_OPERAND / 4);
    main(4 * xs.length);
    return Array.from(floats.subarray(0, xs.length));
  };
}

const [exp2, log2, pow, sin, cos] = [math.exp2, math.log2, math.pow, math.sin, math.cos].map(compile);

const spread = (from, to, count = 50001) =>
  Array.from({ length: count }, (_, i) => Math.fround(from + ((to - from) * i) / (count - 1)));
const ulp = (value) => 2 ** (Math.floor(Math.log2(Math.abs(value))) - 23);
const [INF, NAN] = [Number.POSITIVE_INFINITY, Number.NaN];

function assertClose(approximate, exact, xs, tolerance) {
  for (const [i, actual] of approximate(xs).entries()) {
    const expected = exact(xs[i]);
    if (Math.abs(actual - expected) <= tolerance(xs[i], expected)) continue;
    assert.fail(`${xs[i]} gave ${actual}, not ${expected}`);
  }
}

test('exp2 is within 3 ulp', () => {
  for (const xs of [spread(-126, 127.999), spread(-1, 1, 400001), spread(-1e-4, 1e-4)]) {
    assertClose(
      exp2,
      (x) => 2 ** x,
      xs,
      (_, y) => 3 * ulp(y),
    );
  }
  assert.deepEqual(exp2([-INF, -1e30, -126.5, 128, 1e30, INF, NAN]), [0, 0, 0, INF, INF, INF, NAN]);
});

test('log2 is within 2^-22 near 1, and 2 ulp elsewhere', () => {
  assertClose(log2, Math.log2, spread(0.5, 2, 400001), () => 2 ** -22);
  const far = [...spread(-126, -1), ...spread(1, 127.99), ...spread(1, 2)].map((x) => Math.fround(2 ** x));
  assertClose(log2, Math.log2, far, (_, y) => 2 * ulp(y));
  assert.deepEqual(log2([0, -0, 1e-40, -1, -INF, INF, NAN]), [-INF, -INF, -INF, -INF, -INF, INF, NAN]);
});

test('exp2 of integers and log2 of powers of two are exact', () => {
  const exponents = Array.from({ length: 254 }, (_, i) => i - 126);
  const powers = exponents.map((exponent) => Number(2n ** BigInt(exponent + 126)) / Number(2n ** 126n));
  assert.deepEqual(exp2(exponents), powers);
  assert.deepEqual(log2(powers), exponents);
});

test('pow inherits the errors of exp2 and log2', () => {
  for (const y of [-3, 1 / 2.4, 2.2, 5, 16].map(Math.fround)) {
    const raise = (xs) =>
      pow(
        xs,
        xs.map(() => y),
      );
    const tolerance = (x, result) => result * 2 ** -22 * (1.5 + Math.abs(y) * (1 + Math.abs(Math.log2(x))));
    assertClose(raise, (x) => x ** y, spread(0.01, 8, 10001), tolerance);
  }
});

test('pow takes its limits', () => {
  // biome-ignore format: x, y and the result
  const cases = [
    [0, 2, 0], [0, 1e-6, 0], [0, -1, INF], [0, 0, 1], [7, 0, 1], [1, 1e30, 1], [2, 10, 1024], [-2, 2, 4], [0.5, 500, 0],
    [INF, 0.01, INF], [INF, -0.01, 0], [2, INF, INF], [2, -INF, 0], [NAN, 2, NAN], [2, NAN, NAN],
  ];
  const column = (index) => cases.map((row) => row[index]);
  assert.deepEqual(pow(column(0), column(1)), column(2));
});

test('sin and cos are within their stated errors', () => {
  for (const xs of [spread(-7, 7), spread(-1e4, 1e4)]) {
    assertClose(sin, Math.sin, xs, (x) => 1.5e-6 + Math.abs(x) * 1e-7);
    assertClose(cos, Math.cos, xs, (x) => 1.5e-6 + Math.abs(x) * 2e-7);
  }
  assertClose(sin, Math.sin, spread(-0.01, 0.01), (_, y) => 1.5e-6 * Math.abs(y));
  assert.deepEqual(sin([0, Math.PI / 2, INF, NAN]), [0, 1, NAN, NAN]);
  assert.deepEqual(cos([0, Math.PI, -INF]), [1, -1, NAN]);
});

test('sin and cos never leave [-1, 1]', () => {
  const huge = spread(0, 127).map((x) => 2 ** x);
  const results = [...sin(spread(1.565, 1.575, 200001)), ...cos(spread(-0.005, 0, 200001)), ...sin(huge), ...cos(huge)];
  assert.ok(results.every((value) => Math.abs(value) <= 1));
});

test('the sine hash stays evenly spread up to 10^5', () => {
  for (const start of [0, 1e3, 9e4]) {
    const buckets = [0, 0, 0, 0];
    for (const value of sin(spread(start, start + 1e4, 8000))) buckets[Math.floor(value * 43758.5453 * 4) & 3]++;
    assert.ok(
      buckets.every((count) => Math.abs(count - 2000) < 400),
      `from ${start}: ${buckets}`,
    );
  }
});
