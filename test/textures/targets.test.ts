import assert from 'node:assert/strict';
import { test } from 'node:test';
import { writeBuffer } from '../../src/drivers/soft/resources/index.js';
import { heap } from '../../src/runtime/index.js';
import { bind, createTexture, painted, reds, sample } from './harness.js';

const place = (x, y, z) => [x + 10 * y + 100 * z, 1000 + x];
const first = (...args) => sample(...args)[0];
const sizeOf = (binding) => first(binding, 'size', { coords: [], lod: 0 });

test('a 1D array takes its layer second', () => {
  const binding = bind(painted('r32_float', 4, 1, place, { target: '1d_array', depth: 3 }), {
    wrapT: 'clamp_to_border',
  });
  assert.equal(first(binding, 'implicit', { coords: [0.5, 2] })[0], 201.5);
  assert.equal(first(binding, 'fetch', { coords: [3, 1], lod: 0 })[0], 103);
  assert.deepEqual(sizeOf(binding).slice(0, 2), [4, 3]);
});

test('a rectangle counts in texels, and never repeats', () => {
  for (const format of ['r32_float', 'r16_float']) {
    const binding = bind(painted(format, 5, 3, place, { target: 'rect' }), { wrapS: 'repeat' });
    assert.deepEqual(reds(sample(binding, 'implicit', { coords: [[0.5, 2, 4.5, 9], 1.5] })), [10, 11.5, 14, 14]);
    assert.deepEqual(sizeOf(binding), [5, 3, 1, 1]);
  }
});

test('a buffer view reads elements of its range, and zeros beyond', () => {
  const buffer = createTexture('r8_uint', 12, 1, { target: 'buffer' });
  writeBuffer(buffer, 0, Uint8Array.of(1, 0, 2, 0, 3, 0, 4, 1, 5, 0, 6, 0));
  const binding = bind(buffer, {}, { format: 'r16_uint', offset: 2, size: 6 });
  assert.deepEqual(reds(sample(binding, 'fetch', { coords: [[0, 2, 3, -1]] })), [2, 260, 0, 0]);
  assert.equal(sizeOf(binding)[0], 3);
  assert.throws(() => bind(buffer, {}, { offset: 8, size: 8 }), /8 bytes at 8 do not fit/);
});

test('each sample of a multisampled array can be fetched', () => {
  const texture = createTexture('r8_uint', 2, 2, { target: '2d_array', depth: 2, samples: 4 });
  const { offset, pitch, sampleStride } = texture.image(0, 1);
  heap.u8[texture.storage.address + offset + 2 * sampleStride + pitch] = 9;
  assert.deepEqual(reds(sample(bind(texture), 'fetch', { coords: [0, 1, 1], lod: [0, 1, 2, 3] })), [0, 0, 9, 0]);
  assert.deepEqual(sizeOf(bind(texture)), [2, 2, 2, 4]);
});

test('a cube of an array is filtered across its own edges, unless the sampler keeps the seams', () => {
  const cubes = painted('r32_float', 2, 2, (_x, _y, layer) => [layer], { target: 'cube_array', depth: 12 });
  const atEdge = { coords: [1, 0, 1, [0, 1, 7, -1]] };
  assert.deepEqual(reds(sample(bind(cubes), 'implicit', atEdge)), [2, 8, 8, 2]);
  assert.deepEqual(
    reds(sample(bind(cubes, { seamlessCubeMap: false, wrapS: 'repeat' }), 'implicit', atEdge)),
    [4, 10, 10, 4],
  );
  assert.equal(sizeOf(bind(cubes))[2], 2);
  assert.equal(first(bind(cubes), 'fetch', { coords: [1, 1, 9], lod: 0 })[0], 9);
  const face = bind(cubes, { wrapS: 'repeat' }, { target: '2d', firstLayer: 7, lastLayer: 7 });
  assert.equal(first(face, 'implicit', { coords: [0, 0.5] })[0], 7);
});

test('a gather takes one component of four texels, or compares them', () => {
  const binding = bind(painted('r32g32_float', 4, 4, place), { wrapS: 'repeat' });
  assert.deepEqual(first(binding, 'gather', { coords: [0.5, 0.25] }), [11, 12, 2, 1]);
  assert.deepEqual(first(binding, 'gather', { coords: [0, 0] }, { component: 1 }), [1003, 1000, 1000, 1003]);
  assert.deepEqual(first(binding, 'gather', { coords: [0.5, 0.25], offset: [-1, 2] }), [30, 31, 21, 20]);
  const depths = bind(
    painted('z16_unorm', 2, 2, (x, y) => [(x + 2 * y) / 4]),
    { compareFunc: 'less' },
  );
  assert.deepEqual(first(depths, 'gather', { coords: [0.5, 0.5], compare: 0.3 }), [1, 1, 0, 0]);
});

test("the sampler's bias moves the level of detail, which a query reports", () => {
  const texture = painted('r32_float', 8, 8, (_x, _y, _z, level) => [level], { levels: 3 });
  const binding = bind(texture, { mipFilter: 'linear', lodBias: 0.5 });
  const quad = (step) => ({ coords: [[0, step, 0, step], 0] });
  assert.equal(first(binding, 'implicit', quad(0.25))[0], 1.5);
  assert.deepEqual(first(binding, 'queryLod', quad(1)).slice(0, 2), [2, 3.5]);
});

test('a shadow lookup compares with the border colour', () => {
  const state = { compareFunc: 'lequal', wrapS: 'clamp_to_border', borderColor: [7, 0, 0, 0] };
  const binding = bind(
    painted('z24x8_unorm', 1, 1, () => [0]),
    state,
  );
  assert.deepEqual(reds(sample(binding, 'implicit', { coords: [[-1, 0, 0.5, 2], 0.5], compare: 0.9 })), [1, 0.5, 0, 1]);
});
