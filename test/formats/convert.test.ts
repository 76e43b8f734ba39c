import assert from 'node:assert/strict';
import { test } from 'node:test';
import { convertPixels, FORMATS, packPixel, unpackPixel } from '../../src/formats/index.js';
import { PLAIN_FORMATS } from '../../src/formats/table.js';
import { createRandom } from '../random.js';

function convert(from, bytes, to, options = {}) {
  const width = bytes.length / FORMATS[from].blockBytes;
  const data = new Uint8Array(width * FORMATS[to].blockBytes);
  convertPixels(
    { format: from, data: Uint8Array.from(bytes), stride: 0 },
    { format: to, data, stride: 0 },
    width,
    1,
    options,
  );
  return [...data];
}

test('conversions give known answers', () => {
  assert.deepEqual(convert('b5g6r5_unorm', [0x1f, 0x00], 'r8g8b8a8_unorm'), [0, 0, 255, 255]);
  assert.deepEqual(convert('r8g8b8_unorm', [1, 2, 3, 4, 5, 6], 'b8g8r8a8_unorm'), [3, 2, 1, 255, 6, 5, 4, 255]);
  assert.deepEqual(convert('r8g8b8a8_unorm', [1, 2, 3, 4], 'l8a8_unorm'), [1, 4]);
  assert.deepEqual(convert('r8g8b8a8_unorm', [1, 2, 3, 4], 'r8g8b8a8_srgb'), [1, 2, 3, 4]);
  assert.deepEqual(convert('r8g8b8a8_unorm', [200, 2, 3, 4], 'r16_uint'), [200, 0]);
  assert.deepEqual(convert('r8_unorm', [255, 0], 'r16_float'), [0x00, 0x3c, 0, 0]);
  assert.deepEqual(convert('s8_uint_z24_unorm', [9, 1, 2, 3], 'z24_unorm_s8_uint'), [1, 2, 3, 9]);
  assert.deepEqual(convert('z32_float', [0, 0, 0, 0x40], 'z32_float', { clampDepth: true }), [0, 0, 0x80, 0x3f]);
});

test('alpha is multiplied in and divided out', () => {
  const rgba = 'r8g8b8a8_unorm';
  assert.deepEqual(convert(rgba, [255, 100, 0, 51], rgba, { alpha: 'premultiply' }), [51, 20, 0, 51]);
  assert.deepEqual(convert(rgba, [51, 20, 0, 51], rgba, { alpha: 'unpremultiply' }), [255, 100, 0, 51]);
});

test('a large flipped image keeps the bytes between its rows', () => {
  const [width, height] = [9001, 21];
  const source = Uint8Array.from({ length: 1 + (width + 2) * height }, (_, i) => i % 253).subarray(1);
  const data = new Uint8Array((2 * width + 3) * height).fill(7);
  const to = { format: 'l8a8_unorm', data, stride: 2 * width + 3 };
  convertPixels({ format: 'r8_unorm', data: source, stride: width + 2 }, to, width, height, { flipY: true });
  const expected = data.map((_, i) => {
    const [x, y] = [i % to.stride, Math.floor(i / to.stride)];
    if (x >= 2 * width) return 7;
    return x & 1 ? 255 : source[(height - 1 - y) * (width + 2) + x / 2];
  });
  assert.deepEqual(data, expected);
});

test('the SIMD code unpacks and packs every format as the scalar code does', () => {
  const random = createRandom(1);
  for (const name of PLAIN_FORMATS.filter((name) => !FORMATS[name].srgb)) {
    const { blockBytes, sampleType } = FORMATS[name];
    const wide = `r32g32b32a32_${sampleType}`;
    if (FORMATS[name].depthBits && FORMATS[name].stencilBits) continue;
    const bytes = Array.from({ length: 7 * blockBytes }, () => random.below(256));
    const unpacked = convert(name, bytes, wide);
    const repacked = convert(wide, unpacked, name);
    for (let pixel = 0; pixel < 7; pixel++) {
      const values = unpackPixel(wide, Uint8Array.from(unpacked), 16 * pixel);
      const close = (actual, expected) =>
        assert.ok(Object.is(actual, expected) || Math.abs(actual - expected) <= Math.abs(expected) * 2 ** -22, name);
      for (const [i, expected] of unpackPixel(name, Uint8Array.from(bytes), pixel * blockBytes).entries()) {
        close(values[i], expected);
      }
      const actual = unpackPixel(name, Uint8Array.from(repacked), pixel * blockBytes);
      for (const [i, expected] of unpackPixel(name, new Uint8Array(packPixel(name, values).buffer)).entries()) {
        close(actual[i], expected);
      }
    }
  }
});
