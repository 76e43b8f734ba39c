import assert from 'node:assert/strict';
import { test } from 'node:test';
import { DATA } from './driver.js';
import {
  asFloats,
  FORMAT,
  floats,
  POINTERS,
  register,
  TYPE_2D,
  TYPE_3D,
  TYPE_BUFFER,
  TYPE_CUBE,
  UNTOUCHED,
  withSurface,
} from './messages.js';

const [SIMD4X2, SIMD8, SIMD16] = [0, 1, 2];
const TYPES = {
  sample: 0,
  sample_l: 2,
  sample_c: 3,
  sample_d: 4,
  ld: 7,
  gather4: 8,
  lod: 9,
  resinfo: 10,
  gather4_po: 17,
  killpix: 12,
  ld_mcs: 29,
  ld2dms: 30,
};
const control = (type, mode = SIMD8) => (TYPES[type] << 12) | (mode << 17);
const all = (value) => register(Array(8).fill(value));
const [CLAMP, BORDER] = [2, 4];
const LINEAR = { minFilter: 1, magFilter: 1, wrapX: CLAMP, wrapY: CLAMP };

/** Memory is rows of 64 floats, each of which is `100 y + x`, so a texel tells where it was read. */
function grid(surface, sampler) {
  const driver = withSurface(
    { type: TYPE_2D, format: FORMAT.r32f, pitch: 255, width: 7, height: 7, ...surface },
    sampler,
  );
  driver.poke(DATA, floats(Array.from({ length: 64 * 400 }, (_, i) => 100 * (i >> 6) + (i & 63))));
  const reds = (...args) => asFloats(driver.send('sampler', ...args)[0]);
  const load = (u, lod, v, r = []) =>
    reds(
      control('ld'),
      [u, lod, v, r].map((each) => register(each)),
      4,
    ).slice(0, u.length);
  return { ...driver, reds, load };
}

test('levels lie below and then beside each other, and layers a QPitch apart', () => {
  const { load } = grid({ width: 15, height: 9, mipCount: 3, isArray: true, depth: 1 });
  // Heights are aligned to 2: 10, 6, 2, 2. QPitch is 10 + 6 + 12 * 2 rows.
  assert.deepEqual(
    load([1, 1, 1, 1, 1], [0, 1, 2, 3, 1], [0, 0, 0, 0, 1], [0, 0, 0, 0, 1]),
    [1, 1001, 1009, 1209, 5101],
  );
  assert.deepEqual(load([16, 0, 0], [0, 4, 0], [0, 0, 1], [0, 0, 2]), [0, 0, 0]);
});

test("a view starts at the state's level, layer and offsets", () => {
  assert.deepEqual(grid({ firstLevel: 1, isArray: true, firstLayer: 2, isCompact: false }).load([1], [0], [1]), [8101]);
  assert.deepEqual(
    grid({ isArray: true, firstLayer: 2, isCompact: true, xOffset: 2, yOffset: 1 }).load([1], [0], [1]),
    [1909],
  );
});

test('the slices of a 3D level are 2^level to a row', () => {
  const { load } = grid({ type: TYPE_3D, depth: 7, mipCount: 1 });
  assert.deepEqual(load([0, 0, 0], [0, 1, 1], [0, 0, 0], [2, 1, 2]), [1600, 6404, 6800]);
});

test('Y-tiled and compressed surfaces are read through their tiles', () => {
  const { poke, send } = withSurface({
    type: TYPE_2D,
    format: FORMAT.bc1,
    isTiled: true,
    isYMajor: true,
    pitch: 127,
    width: 15,
    height: 7,
  });
  poke(DATA + 512 + 16, 0xf800, 0);
  const [red] = send('sampler', control('ld'), [register(8, 7, 8), register(), register(4, 4, 3)], 4);
  assert.deepEqual(asFloats(red).slice(0, 3), [1, 0, 0]);
});

test('the header moves a lookup, and masks channels: SIMD16 closes the gaps and SIMD8 does not', () => {
  const { send } = grid({}, LINEAR);
  const header = register(0, 0, 0x6000 | (0xf << 8) | (2 << 4));
  const centre = all(floats(0.5)[0]);
  const wide = send('sampler', control('sample', SIMD16), [header, centre, centre, centre, centre], 4, {
    header: true,
    channels: 16,
  });
  assert.deepEqual(
    wide.map((each) => asFloats(each)[7]),
    [552.5, 552.5, 1, 1],
  );
  const narrow = send('sampler', control('sample'), [header, centre, centre], 4, { header: true, mask: 0x7f });
  assert.deepEqual(
    narrow.map((each) => each[0]),
    [...floats(552.5), UNTOUCHED, UNTOUCHED, ...floats(1)],
  );
  assert.equal(narrow[0][7], UNTOUCHED);
});

test('the level of detail takes the bias and the limits of the sampler', () => {
  const quad = [register(floats(0, 0.5, 0, 0.5)), register()];
  const { send, reds } = grid({ mipCount: 3 }, { mipFilter: 1, lodBias: -1, minLod: 0.75 });
  assert.deepEqual(
    send('sampler', control('lod'), quad, 4)
      .slice(0, 2)
      .map((each) => asFloats(each)[0]),
    [1, 1],
  );
  assert.deepEqual(reds(control('sample_l'), [register(floats(0, 3))], 4).slice(0, 2), [800, 804]);
  assert.equal(reds(control('sample_d'), [register(), register(floats(2))], 4)[0], 1004);
});

test('a shadow function says when a texel is dark', () => {
  const lit = (shadowFunction) =>
    grid({}, { shadowFunction })
      .reds(control('sample_c'), [register(floats(-1, 0, 1))], 4)
      .slice(0, 3)
      .join('');
  assert.deepEqual([0, 1, 2, 3, 4, 5, 6, 7].map(lit), ['000', '111', '110', '101', '100', '011', '010', '001']);
});

test('the border colour comes from dynamic state', () => {
  const { poke, reds } = grid({}, { ...LINEAR, wrapX: BORDER });
  poke(POINTERS.dynamicStateBase + 32, floats(-8, 0, 0, 0));
  assert.deepEqual(reds(control('sample'), [register(floats(-1, 0))], 4).slice(0, 2), [-8, -4]);
});

test('a gather takes its channel from the header, and its offsets from the payload', () => {
  const { send } = grid({}, LINEAR);
  const first = (...args) => send('sampler', ...args).map((each) => asFloats(each)[0]);
  const half = register(floats(0.5));
  assert.deepEqual(first(control('gather4_po'), [half, half, register(0x3f), register(2)], 4), [602, 603, 503, 502]);
  assert.deepEqual(first(control('gather4'), [register(0, 0, 3 << 16), half, half], 4, { header: true }), [1, 1, 1, 1]);
});

test('SIMD4x2 has the parameters of a vertex side by side, and reads buffers by their pitch', () => {
  const { send } = grid({ type: TYPE_BUFFER, format: FORMAT.rgba32f, pitch: 3, width: 9, height: 0 });
  const load = (...indices) =>
    asFloats(send('sampler', control('ld', SIMD4X2), [register(indices[0], 0, 0, 0, indices[1])], 1)[0]);
  assert.deepEqual(load(9, 10), [9, 10, 11, 12, 0, 0, 0, 0]);
  const lods = [register(floats(0.3, 0.3, 0, 0, 0.3, 0.3)), register(floats(0, 0, 0, 0, 1))];
  assert.deepEqual(
    grid({ mipCount: 1 }, { mipFilter: 1 }).reds(control('sample_l', SIMD4X2), lods, 1),
    [202, 0, 0, 1, 901, 0, 0, 1],
  );
});

test('resinfo gives sizes and the number of levels', () => {
  const { send } = grid({ type: TYPE_CUBE, depth: 1, mipCount: 1 });
  assert.deepEqual(
    send('sampler', control('resinfo'), [register(1, 2)], 4).map((each) => each.slice(0, 2)),
    [
      [4, 0],
      [4, 0],
      [12, 0],
      [2, 2],
    ],
  );
});

test('samples are layers of their own, or interleaved as in a depth buffer', () => {
  const samples = (surface) =>
    grid({ samplesLog2: 2, ...surface })
      .reds(control('ld2dms'), [register(0, 1, 2, 3), register(), all(3), all(1)], 4)
      .slice(0, 4);
  assert.deepEqual(samples({ isCompact: true }), [103, 903, 1703, 2503]);
  assert.deepEqual(samples({ isInterleaved: true }), [105, 107, 305, 307]);
});

test('an illegal message is reported with its offset', () => {
  assert.throws(
    () => grid({}).reds(control('sample', SIMD4X2), [register()], 1),
    /offset 0x0010 of the kernel: the sampler has no message sample in this SIMD mode/,
  );
  assert.throws(() => grid({ address: 0xfff00 }).load([0], [0], [0]), /GTT address 0x00100000 is not mapped/);
});

const fourTexels = [register(floats(0.125, 0.375, 0.625, 0.875))];
const asBytes = (registers, count) =>
  registers.slice(0, 4).map((each) =>
    asFloats(each)
      .slice(0, count)
      .map((value) => Math.round(255 * value)),
  );

test('a paletted texel is looked up, and a short load keeps the rest of the palette', () => {
  const { poke, submit, command, send } = withSurface({ type: TYPE_2D, format: 0x148, pitch: 3, width: 3 });
  poke(DATA, 0x2f1500ff);
  submit(
    'RCS',
    command('3DSTATE_SAMPLER_PALETTE_LOAD0', { red: [1, 2, 3] }),
    command('3DSTATE_SAMPLER_PALETTE_LOAD0', { red: [9] }),
  );
  const [red, , , alpha] = asBytes(send('sampler', control('sample'), fourTexels, 4), 4);
  assert.deepEqual(
    [red, alpha],
    [
      [0, 9, 2, 3],
      [255, 0, 85, 255],
    ],
  );
});

test('a chroma key makes its texels black, or kills the pixels that touch them', () => {
  const keyed = (keyMakesBlack, type, payload) => {
    const sampler = { ...LINEAR, hasChromaKey: true, chromaKeyIndex: 2, keyMakesBlack };
    const { poke, submit, command, send } = withSurface(
      { type: TYPE_2D, format: FORMAT.rgba8, pitch: 15, width: 3 },
      sampler,
    );
    poke(DATA, 0xff000009, 0xff00000a, 0xff000014, 0xff010014);
    const load = (chromaKeyTableIndex, chromaKeyLowValue, chromaKeyHighValue) =>
      command('3DSTATE_CHROMA_KEY', { chromaKeyTableIndex, chromaKeyLowValue, chromaKeyHighValue });
    submit('RCS', load(2, 0x000a0000, 0xff140000), load(1, 0, 0xffffffff));
    return send('sampler', control(type), payload, type === 'killpix' ? 5 : 4);
  };
  assert.deepEqual(asBytes(keyed(true, 'sample', fourTexels), 4)[0], [9, 0, 0, 20]);
  const response = keyed(false, 'killpix', [register(floats(0.125, 0.2, 0.625, 0.875))]);
  assert.deepEqual([asBytes(response, 4)[0], response[4][0]], [[9, 9, 20, 20], 0xfff9]);
});

test('the mono filter averages a box of bits', () => {
  const sampler = { minFilter: 6, magFilter: 6, wrapX: BORDER, wrapY: BORDER, isUnnormalized: true };
  const { poke, submit, command, send } = withSurface(
    { type: TYPE_2D, format: 0x18e, pitch: 3, width: 31, height: 1 },
    sampler,
  );
  poke(DATA, 0b0111100, 0b0000100);
  submit('RCS', command('3DSTATE_MONOFILTER_SIZE', { monochromeFilterWidth: 4, monochromeFilterHeight: 2 }));
  const response = send('sampler', control('sample'), [register(floats(4, 4.5, 20)), all(floats(1)[0])], 4);
  assert.deepEqual(
    [response[0], response[3]].map((each) => asFloats(each).slice(0, 3)),
    Array(2).fill([5 / 8, 4 / 8, 0]),
  );
});
