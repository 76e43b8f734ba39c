import assert from 'node:assert/strict';
import { test } from 'node:test';
import { decodeBlocks } from '../../src/formats/compressed/index.js';

/** The first two texels of each half of an FXT1 block that has these values at these bits. */
function fxt1(fields) {
  const block = Object.entries(fields).reduce((sum, [bit, value]) => sum | (BigInt(value) << BigInt(bit)), 0n);
  const bytes = Uint8Array.from({ length: 16 }, (_, i) => Number((block >> BigInt(8 * i)) & 255n));
  const texels = decodeBlocks('fxt1_rgba', bytes, 8, 4);
  return [0, 1, 4, 5].map((x) => texels.subarray(4 * x, 4 * x + 4).join(' '));
}

const [RED, GREEN, BLUE] = [31 << 10, 31 << 5, 31];

test('each mode of FXT1 builds its own table', () => {
  assert.deepEqual(fxt1({ 96: RED, 111: BLUE, 0: 1, 3: 7, 48: 6 }), [
    '213 0 43 255',
    '0 0 0 0',
    '0 0 255 255',
    '255 0 0 255',
  ]);
  assert.deepEqual(fxt1({ 125: 2, 64: RED, 109: GREEN, 2: 3, 32: 3 }), [
    '255 0 0 255',
    '0 255 0 255',
    '0 255 0 255',
    '255 0 0 255',
  ]);
  assert.deepEqual(fxt1({ 125: 3, 124: 1, 64: RED, 114: 31, 94: BLUE, 0: 1, 34: 3 }), [
    '170 0 0 85',
    '255 0 0 0',
    '0 0 255 0',
    '0 0 0 255',
  ]);
  assert.deepEqual(fxt1({ 127: 1, 125: 1, 64: GREEN, 2: 3, 109: RED, 32: 2 }), [
    '0 255 0 255',
    '0 4 0 255',
    '170 1 0 255',
    '0 4 0 255',
  ]);
  assert.deepEqual(fxt1({ 127: 1, 124: 1, 64: RED, 0: 1, 2: 3 }).slice(0, 2), ['127 0 0 255', '0 0 0 0']);
});

test('two pixels of 4:2:2 video share their chroma, and a byte holds eight of one bit', () => {
  assert.deepEqual([...decodeBlocks('yuyv', Uint8Array.of(1, 2, 3, 4), 2, 1)], [4, 1, 2, 255, 4, 3, 2, 255]);
  assert.deepEqual([...decodeBlocks('vyuy', Uint8Array.of(1, 2, 3, 4), 2, 1)], [1, 2, 3, 255, 1, 4, 3, 255]);
  assert.deepEqual([...decodeBlocks('r1_unorm', Uint8Array.of(0b101), 4, 1)], [255, 0, 255, 0]);
});
