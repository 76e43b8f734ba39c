import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { test } from 'node:test';
import { decodeBlocks } from '../../src/formats/compressed/index.js';
import { FORMATS } from '../../src/formats/describe.js';
import { createRandom } from '../random.js';

const decodeHex = (format, hex, width, height = 1) => decodeBlocks(format, Buffer.from(hex, 'hex'), width, height);

test('DXT1 has four colours, or three and a hole', () => {
  const [red, blue] = [
    [255, 0, 0, 255],
    [0, 0, 255, 255],
  ];
  assert.deepEqual(
    [...decodeHex('dxt1_rgba', '00f81f00e4000000', 4)],
    [...red, ...blue, 170, 0, 85, 255, 85, 0, 170, 255],
  );
  assert.deepEqual([...decodeHex('dxt1_rgba', '1f0000f8e4000000', 4)], [...blue, ...red, 128, 0, 128, 255, 0, 0, 0, 0]);
});

test('RGTC has eight levels, or six and the extremes', () => {
  assert.deepEqual([...decodeHex('rgtc1_unorm', '4600880e00000000', 4)], [70, 0, 60, 10]);
  assert.deepEqual([...new Int8Array(decodeHex('rgtc1_snorm', 'f628910f00000000', 4).buffer)], [40, 0, -127, 127]);
});

test('an ASTC block of one colour may be HDR, and an illegal one is magenta', () => {
  const halves = new Uint16Array(decodeHex('astc_4x4', 'fcffffffffffffff0040004400c0003c', 1).buffer);
  assert.deepEqual([...halves], [0x4000, 0x4400, 0xc000, 0x3c00]);
  assert.deepEqual([...decodeHex('astc_4x4_srgb', '00'.repeat(16), 1)], [255, 0, 255, 255]);
});

test('blocks at the edges are cropped, and short data is an error', () => {
  const pixels = decodeHex(
    'rgtc1_unorm',
    ['01', '02', '03', '04'].map((level) => level.padEnd(16, '0')).join(''),
    5,
    5,
  );
  assert.deepEqual([...pixels.subarray(15)], [1, 1, 1, 1, 2, 3, 3, 3, 3, 4]);
  assert.throws(() => decodeHex('dxt1_rgb', '00'.repeat(8), 5), /needs 16 bytes, but the data holds 8/);
});

// The pixels behind these digests agree with SwiftShader's and llvmpipe's: exactly for BPTC and ETC2 colours, and to
// rounding for the rest. Neither decodes ASTC's HDR blocks, which the sRGB formats refuse.
const DIGESTS = {
  dxt1_rgb: '3f48a2d32d90',
  dxt3_rgba: '257b060a882d',
  dxt5_rgba: '0558069c2650',
  rgtc2_unorm: '1723875b70c9',
  bptc_rgba_unorm: '0b8024296e5a',
  bptc_rgb_float: '7b54aa1597da',
  bptc_rgb_ufloat: 'b8178d174078',
  etc2_rgb8: '6e34bde34b29',
  etc2_rgb8a1: '3be2d7696014',
  etc2_rgba8: '99aac4d5f486',
  etc2_rg11_unorm: '82b6f9fb6cbe',
  etc2_rg11_snorm: 'dda74dedefd4',
  astc_4x4_srgb: '4500b9c842d5',
  astc_6x6_srgb: '5329f16eb700',
  astc_10x5_srgb: '7db305b82bf2',
  astc_12x10_srgb: '7a63ee32ed7a',
};

for (const [format, digest] of Object.entries(DIGESTS)) {
  test(`4,096 random blocks of ${format}`, () => {
    const { blockBytes, blockWidth, blockHeight } = FORMATS[format];
    const data = Uint8Array.from({ length: 4096 * blockBytes }, createRandom(1).word);
    const pixels = decodeBlocks(format, data, 64 * blockWidth, 64 * blockHeight);
    assert.equal(createHash('sha256').update(pixels).digest('hex').slice(0, 12), digest);
  });
}
