import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as resources from '../../src/drivers/soft/resources/index.js';
import { heap } from '../../src/runtime/index.js';
import { box, createTexture, paint, readLevel } from './harness.js';

function bytesTexture(rows, more = {}) {
  const texture = createTexture('r8_unorm', rows[0].length, rows.length, more);
  paint(texture, 0, (x, y) => [rows[y][x] / 255]);
  return texture;
}

function blit(source, sourceBox, destination, destinationBox, more = {}) {
  const side = (resource, box) => ({ resource, format: resource.format, level: 0, box });
  const [src, dst] = [side(source, sourceBox), side(destination, destinationBox)];
  resources.blit({ src, dst, color: true, depth: false, stencil: false, filter: 'nearest', scissor: null, ...more });
  return [...readLevel(destination)];
}

const nines = (width, height = 1) => bytesTexture(Array(height).fill(Array(width).fill(9)));

test('a blit scales, mirrors and filters', () => {
  const source = bytesTexture([
    [0, 40],
    [80, 120],
  ]);
  assert.deepEqual(blit(source, box(2), nines(5), box(4)), [0, 0, 40, 40, 9]);
  assert.deepEqual(blit(source, box(2), nines(5), box(4), { filter: 'linear' }), [0, 10, 30, 40, 9]);
  assert.deepEqual(blit(source, box(2, 2), nines(2, 2), box(2, -2, { y: 2 })), [80, 120, 0, 40]);
  assert.deepEqual(blit(source, box(-2, 2, { x: 2 }), nines(2, 2), box(2, 2)), [40, 0, 120, 80]);
  assert.deepEqual(blit(source, box(2, 2), nines(1), box(1), { filter: 'linear' }), [60]);
});

test('a blit leaves alone what is scissored or has no source', () => {
  const source = bytesTexture([[1, 2]]);
  assert.deepEqual(blit(source, box(4, 1, { x: -1 }), nines(8), box(8)), [9, 9, 1, 1, 2, 2, 9, 9]);
  const scissor = { minX: 1, minY: 0, maxX: 3, maxY: 1 };
  assert.deepEqual(blit(source, box(2), nines(4), box(4), { scissor }), [9, 1, 2, 9]);
  assert.deepEqual(blit(source, box(2 ** 31 - 1), nines(3), box(2 ** 31 - 1)), [1, 2, 9]);
});

test('a blit of stencil keeps the depth', () => {
  const [source, destination] = [
    [1, 5],
    [0, 7],
  ].map((values) => {
    const texture = createTexture('z24_unorm_s8_uint', 1, 1);
    paint(texture, 0, () => values);
    return texture;
  });
  assert.deepEqual(blit(source, box(1), destination, box(1), { color: false, stencil: true }), [0, 0, 0, 5]);
});

test('a resolve averages samples, in linear light for sRGB, and takes the first of integers', () => {
  for (const [format, expected] of [
    ['r8g8b8a8_unorm', 64],
    ['r8g8b8a8_srgb', 137],
    ['r8g8b8a8_uint', 255],
  ]) {
    const source = createTexture(format, 5, 2, { samples: 4 });
    const { offset, pitch } = source.image(0, 0);
    heap.u8[source.storage.address + offset + pitch + 16] = 255;
    assert.equal(blit(source, box(5, 2), createTexture(format, 5, 2), box(5, 2))[36], expected);
    assert.equal(readLevel(source)[36], expected);
  }
});

test('mipmaps average 2x2 texels, and slices of a 3D texture but not layers', () => {
  const levelOne = (target) => {
    const texture = createTexture('r8_unorm', 4, 2, { target, depth: 2, levels: 3 });
    paint(texture, 0, (x, y, z) => [(10 * x + 40 * y + 100 * z) / 255]);
    resources.generateMipmap(texture, texture.format, 0, 2);
    return [1, 2].map((level) => [...readLevel(texture, level)]);
  };
  assert.deepEqual(levelOne('2d_array'), [
    [25, 45, 125, 145],
    [35, 135],
  ]);
  assert.deepEqual(levelOne('3d'), [[75, 95], [85]]);
});

test('queued copies see the contents that they were recorded with', () => {
  const [source, destination] = [0, 1].map(() => createTexture('r8_uint', 200_000, 1, { target: 'buffer' }));
  const pattern = Uint8Array.from({ length: 200_001 }, (_, i) => i % 251).subarray(1);
  resources.writeBuffer(source, 0, pattern);
  resources.copyRegion(destination, 0, 3, 0, 0, source, 0, box(150_000, 1, { x: 7 }));
  resources.writeBuffer(source, 10, new Uint8Array(100));
  const copied = new Uint8Array(150_002);
  resources.readBuffer(destination, 2, copied);
  assert.deepEqual(copied, Uint8Array.from([0, ...pattern.subarray(7, 150_007), 0]));
});

test('compressed blocks are decoded as they are written', () => {
  const texture = createTexture('dxt1_rgb', 6, 4);
  const red = Uint8Array.of(0x00, 0xf8, 0, 0, 0, 0, 0, 0);
  resources.writeTexture(texture, 0, box(2, 4, { x: 4 }), {
    format: 'dxt1_rgb',
    data: red,
    rowStride: 8,
    imageStride: 8,
  });
  assert.deepEqual([...readLevel(texture, 0, 'r8_unorm').subarray(18)], [0, 0, 0, 0, 255, 255]);
});

test('a transfer outside the resource is refused', () => {
  const image = { format: 'r8_unorm', data: new Uint8Array(9), rowStride: 3, imageStride: 9 };
  assert.throws(() => resources.writeTexture(nines(2, 2), 0, box(3, 2), image), /3x2x1 pixels .* level of 2x2x1/);
  assert.equal(createTexture('r32g32b32a32_float', 16384, 16384), null);
});
