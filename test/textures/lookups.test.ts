import assert from 'node:assert/strict';
import { test } from 'node:test';
import { i32x4 } from '../../src/wasm/index.js';
import { bind, createTexture, paint, painted, reds, sample } from './harness.js';
import { WRAP_MODES } from './reference.js';

const TRILINEAR = { mipFilter: 'linear' };
const rounded = (values) => values.map((value) => Math.round(value * 1000) / 1000);

test('a cube picks the face and its axes from the table in the specification', () => {
  const cube = painted('r32g32b32a32_float', 2, 2, (x, y, face) => [face, x, y, 1], { target: 'cube', depth: 6 });
  const binding = bind(cube, { minFilter: 'nearest', magFilter: 'nearest' });
  const at = (...coords) => sample(binding, 'implicit', { coords })[0].slice(0, 3);
  assert.deepEqual(at(1, 0.5, 0.5), [0, 0, 0]);
  assert.deepEqual(at(-1, 0.5, 0.5), [1, 1, 0]);
  assert.deepEqual(at(0.5, 1, 0.5), [2, 1, 1]);
  assert.deepEqual(at(0.5, -1, 0.5), [3, 1, 0]);
  assert.deepEqual(at(0.5, 0.5, 1), [4, 1, 0]);
  assert.deepEqual(at(0.5, -0.5, -1), [5, 0, 1]);
});

test('filtering is continuous across every edge and corner of a cube', () => {
  const color = (x, y, face) => [((face * 7 + x * 3 + y * 11) % 17) / 17, 0, 0, 1];
  for (const format of ['r8g8b8a8_unorm', 'r32_float']) {
    const binding = bind(painted(format, 4, 4, color, { target: 'cube', depth: 6 }));
    for (let place = 0; place < 12; place++) {
      for (const along of [-1, -0.6, 0.3, 1]) {
        const point = [place & 1 ? 1 : -1, place & 2 ? 1 : -1].toSpliced(place >> 2, 0, along);
        // Each lane tips the point towards another face.
        const coords = point.map((value, axis) => [0, 1, 2, 3].map((lane) => value * (lane === axis ? 1.0001 : 1)));
        const values = reds(sample(binding, 'implicit', { coords }));
        assert.ok(Math.max(...values) - Math.min(...values) < 0.005, `${format} at ${point}: ${values}`);
      }
    }
  }
});

test("a quad that straddles a cube's edge keeps its level of detail", () => {
  const cube = painted('r32_float', 16, 16, (_x, _y, _z, level) => [level], { target: 'cube', depth: 6, levels: 5 });
  const binding = bind(cube, { mipFilter: 'nearest' });
  assert.deepEqual(reds(sample(binding, 'implicit', { coords: [[0.9, 1.15, 0.9, 1.15], 0, 1] })), [1, 1, 1, 1]);
  assert.deepEqual(reds(sample(binding, 'grad', { coords: [0, 2, 0], ddx: [1, 0, 0], ddy: [0, 0, 0] })), [2, 2, 2, 2]);
});

test('a shadow lookup filters the comparisons, not the depths', () => {
  for (const format of ['z16_unorm', 'z24_unorm_s8_uint', 'z32_float', 'z32_float_s8x24_uint']) {
    const texture = painted(format, 2, 1, (x) => [x ? 0.75 : 0.25, 200]);
    const operands = { coords: [0.375, 0.5], compare: [0.1, 0.25, 0.5, 0.9] };
    assert.deepEqual(reds(sample(bind(texture, { compareFunc: 'lequal' }), 'implicit', operands)), [1, 1, 0.25, 0]);
    assert.deepEqual(reds(sample(bind(texture, { compareFunc: 'greater' }), 'implicit', operands)), [0, 0, 0.75, 1]);
    assert.deepEqual(rounded(sample(bind(texture), 'implicit', { coords: [0.5, 0.5] })[0]), [0.5, 0, 0, 1]);
  }
});

test('sRGB is decoded before it is filtered, and again after the texture changes', () => {
  const texture = painted('r8g8b8a8_srgb', 2, 1, (x) => [x, 0, 1, x]);
  const binding = bind(texture);
  assert.deepEqual(rounded(sample(binding, 'implicit', { coords: [0.5, 0.5] })[0]), [0.5, 0, 1, 0.5]);
  paint(texture, 0, () => [1, 1, 0, 1]);
  assert.deepEqual(sample(binding, 'implicit', { coords: [0.5, 0.5] })[0], [1, 1, 0, 1]);
});

test('a repeating edge follows a change of the texture', () => {
  const texture = painted('r8_unorm', 3, 1, (x) => [x === 0 ? 1 : 0]);
  const atSeam = () => rounded(reds(sample(bind(texture, { wrapS: 'repeat' }), 'implicit', { coords: [1, 0.5] })))[0];
  assert.equal(atSeam(), 0.5);
  paint(texture, 0, () => [0]);
  assert.equal(atSeam(), 0);
});

test('a fetch reads exact integers, and zeros outside the image or its levels', () => {
  const color = (x, y, _z, level) => [-100000 * x, y, level, 7];
  const binding = bind(painted('r32g32b32a32_sint', 4, 4, color, { levels: 3 }), {}, { firstLevel: 1 });
  const lanes = sample(binding, 'fetch', {
    coords: [
      [1, 0, 2, 0],
      [1, 0, 0, 0],
    ],
    lod: [0, 1, 0, 2],
  });
  assert.deepEqual(lanes, [
    [-100000, 1, 1, 7],
    [0, 0, 2, 7],
    [0, 0, 0, 0],
    [0, 0, 0, 0],
  ]);
  assert.deepEqual(sample(binding, 'fetch', { coords: [2, -1], lod: 0 }, { offset: [-1, 1] })[0], [-100000, 0, 1, 7]);
});

test("sizes count from the view's first level, and an array keeps its layers", () => {
  const sizes = (target) =>
    sample(bind(createTexture('r8_unorm', 20, 6, { target, depth: 8, levels: 5 }), {}, { firstLevel: 1 }), 'size', {
      coords: [],
      lod: [0, 1, 2, 3],
    }).map((size) => size.slice(0, 3).join('x'));
  assert.deepEqual(sizes('3d'), ['10x3x4', '5x1x2', '2x1x1', '1x1x1']);
  assert.deepEqual(sizes('2d_array'), ['10x3x8', '5x1x8', '2x1x8', '1x1x8']);
});

test('a view rearranges the components', () => {
  const binding = bind(
    painted('r32g32_float', 1, 1, () => [2, 3]),
    {},
    { swizzle: 'y1x0' },
  );
  assert.deepEqual(sample(binding, 'implicit', { coords: [0, 0] })[0], [3, 1, 2, 0]);
});

test('anisotropic filtering averages along the footprint and stays sharp across it', () => {
  for (const format of ['r8g8b8a8_unorm', 'r16g16b16a16_float']) {
    const stripes = (x, y, _z, level) => (level ? [0.5, 0.5, 0, 1] : [y & 1, (x >> 1) & 1, 0, 1]);
    const texture = painted(format, 32, 32, stripes, { levels: 6 });
    const [s, t] = [8.3 / 32, 9.5 / 32];
    const quad = {
      coords: [
        [s, s + 8 / 32, s, s + 8 / 32],
        [t, t, t + 1 / 32, t + 1 / 32],
      ],
    };
    const binding = bind(texture, { ...TRILINEAR, maxAnisotropy: 8 });
    const gradients = { ddx: [8 / 32, 0], ddy: [0, 1 / 32] };
    for (const lanes of [sample(binding, 'implicit', quad), sample(binding, 'grad', { ...quad, ...gradients })]) {
      assert.deepEqual(rounded(reds(lanes)), [1, 1, 0, 0]);
      assert.ok(Math.abs(lanes[0][1] - 0.5) < 0.1, `${lanes[0][1]} along the footprint`);
      assert.deepEqual(rounded(lanes[0].slice(2)), [0, 1]);
    }
    assert.ok(Math.abs(sample(bind(texture, TRILINEAR), 'implicit', quad)[0][0] - 0.5) < 0.01);
  }
});

test('wild operands read only the texture', () => {
  const wild = [Number.NaN, Number.POSITIVE_INFINITY, -3e38, 1e9];
  for (const target of ['2d', '3d', '2d_array', 'cube']) {
    for (const [format, size] of [
      ['r8g8b8a8_unorm', 8],
      ['r8g8b8a8_unorm', 5],
      ['r32_float', 5],
    ]) {
      const texture = painted(format, size, size, () => [1, 1, 1, 1], {
        target,
        depth: target === '2d' ? 1 : 6,
        levels: 3,
      });
      for (const wrap of WRAP_MODES) {
        const state = { ...TRILINEAR, wrapS: wrap, wrapT: wrap, wrapR: wrap, maxAnisotropy: 4 };
        const binding = bind(texture, { ...state, magFilter: wrap === 'mirror_repeat' ? 'nearest' : 'linear' });
        const coords = [wild, wild.toReversed(), wild].slice(0, target === '2d' ? 2 : 3);
        for (const [kind, lod] of [['implicit'], ['bias', wild]]) {
          assert.deepEqual(rounded(reds(sample(binding, kind, { coords, lod }))), [1, 1, 1, 1], `${target} ${wrap}`);
        }
      }
    }
  }
});

test('another surface layout needs only an address function', () => {
  const transposed = {
    name: 'transposed',
    address: ({ level, texelBytes }, x, y) =>
      level
        .int('address')
        .add(x.mul(level.int('pitch')))
        .add(y.mul(i32x4(texelBytes))),
  };
  const binding = bind(
    painted('r32_float', 3, 3, (x, y) => [x + 10 * y]),
    { wrapS: 'repeat' },
  );
  const coords = [
    [0.5, 1 / 3, 1, 0.5],
    [0.5, 0.5, 0.5, 1],
  ];
  assert.deepEqual(rounded(reds(sample(binding, 'implicit', { coords }, { addressing: transposed }))), [11, 6, 11, 12]);
});

test('half floats give the same values when a quad is in line with the rows, the columns or both', () => {
  const binding = bind(painted('r16g16b16a16_float', 4, 4, (x, y) => [x - 16 * y, 0, 0, 1]));
  const quad = (x, y) => {
    const coords = [
      [x, x + 1, x, x + 1],
      [y, y, y + 1, y + 1],
    ].map((lanes) => lanes.map((each) => (each + 0.5) / 4));
    return reds(sample(binding, 'implicit', { coords }));
  };
  assert.deepEqual(quad(1, 1), [-15, -14, -31, -30]);
  assert.deepEqual(quad(1.25, 1), [-14.75, -13.75, -30.75, -29.75]);
  assert.deepEqual(quad(1, 1.25), [-19, -18, -35, -34]);
  assert.deepEqual(quad(1.5, 1.25), [-18.5, -17.5, -34.5, -33.5]);
});

test('a level or a bias that all lanes share blends the same levels as one in each lane', () => {
  const binding = bind(
    painted('r16_float', 8, 8, (_x, _y, _z, level) => [level], { levels: 4 }),
    TRILINEAR,
  );
  const coords = [[0, 0.25, 0, 0.25], 0];
  assert.deepEqual(reds(sample(binding, 'lod', { coords, lod: 1.75 })), [1.75, 1.75, 1.75, 1.75]);
  assert.deepEqual(reds(sample(binding, 'lod', { coords, lod: [1.75, 9, -1, 0.5] })), [1.75, 3, 0, 0.5]);
  assert.deepEqual(reds(sample(binding, 'bias', { coords, lod: -0.25 })), [0.75, 0.75, 0.75, 0.75]);
  assert.deepEqual(reds(sample(binding, 'bias', { coords, lod: [-0.25, 1, 0, -3] })), [0.75, 2, 1, 0]);
});
