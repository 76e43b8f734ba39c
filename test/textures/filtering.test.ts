import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FORMATS, packPixel, unpackPixel } from '../../src/formats/index.js';
import { createRandom } from '../random.js';
import { bind, createTexture, paint, SAMPLER, sample } from './harness.js';
import { BORDER_MODES, referenceSample, WRAP_MODES } from './reference.js';

const FILTERABLE = `r8g8b8a8_unorm r8g8b8x8_unorm b8g8r8a8_unorm r8g8b8_unorm r8g8_unorm r8_unorm l8a8_unorm a8_unorm
  r8g8b8a8_srgb r8g8b8a8_snorm r16g16b16a16_unorm r16g16b16a16_snorm b5g6r5_unorm r10g10b10a2_unorm r11g11b10_float
  r9g9b9e5_float r16_float r16g16_float r16g16b16_float r16g16b16a16_float r32_float r32g32_float r32g32b32_float
  r32g32b32a32_float z24x8_unorm`.split(/\s+/);
const FILTERS = ['nearest', 'linear', 'linear'];

function randomTexture(random, format, target) {
  const side = () => random.pick([1, 2, 3, 4, 7, 8, 16, 16]);
  const [width, height, depth] = [side(), side(), target === '2d' ? 1 : side()];
  const count = 1 + random.below(32 - Math.clz32(Math.max(width, height)));
  const texture = createTexture(format, width, height, { target, depth, levels: count });
  const levels = texture.layouts.map(({ width, height, depth }, level) => {
    const bytes = paint(texture, level, () => [0, 1, 2, 3].map(() => (random.below(1250) - 250) / 1000));
    const texel = (x, y, z) => unpackPixel(format, bytes, ((z * height + y) * width + x) * FORMATS[format].blockBytes);
    return { size: [width, height, depth], texel };
  });
  return { texture, levels };
}

function randomState(random) {
  const repeats = random.chance(0.3);
  const wrap = () => (repeats ? 'repeat' : random.pick(random.chance(0.15) ? BORDER_MODES : WRAP_MODES));
  const [minFilter, magFilter] = [random.pick(FILTERS), random.pick(FILTERS)];
  const mipFilter = random.pick(['none', 'nearest', 'linear']);
  const range = random.chance(0.2) ? { minLod: 0.25, maxLod: 1.75 } : {};
  return { ...SAMPLER, wrapS: wrap(), wrapT: wrap(), wrapR: wrap(), minFilter, magFilter, mipFilter, ...range };
}

/** A quad's operands for a level of detail, which keep clear of texel edges and of the steps between levels. */
function randomLookup(random, kind, target, width) {
  const coordinate = () => (random.below(1500) - 600.37) / 337;
  const lodOf = () => random.pick([-1, 0.25, 0.75, 1.25, 2.375, 3.125]);
  const four = (make) => [0, 1, 2, 3].map(make);
  const axes = target === '2d' ? [0, 1] : [0, 1, 2];
  const slopes = (dx) => axes.slice(0, target === '3d' ? 3 : 2).map((axis) => (axis ? 0 : dx));
  if (kind === 'lod' || kind === 'grad') {
    const [coords, lods] = [axes.map(() => four(coordinate)), four(lodOf)];
    const more = kind === 'lod' ? { lod: lods } : { ddx: slopes(0), ddy: slopes(lods.map((lod) => 2 ** lod / width)) };
    return { operands: { coords, ...more }, lods };
  }
  const [lod, start] = [lodOf(), axes.map(coordinate)];
  const coords = axes.map((axis) => four((lane) => start[axis] + (axis ? 0 : ((lane & 1) * 2 ** lod) / width)));
  const bias = four(() => (kind === 'bias' ? random.below(3) - 1 : 0));
  return { operands: { coords, lod: kind === 'bias' ? bias : undefined }, lods: bias.map((each) => lod + each) };
}

for (const [seed, format] of FILTERABLE.entries()) {
  test(`${format} is filtered as the specification says`, () => {
    const random = createRandom(seed);
    for (let round = 0; round < (seed === 0 ? 60 : 12); round++) {
      const target = random.pick(['2d', '2d', '3d', '2d_array']);
      const { texture, levels } = randomTexture(random, format, target);
      const borderColor = [1, 0, 1, 0];
      const border = unpackPixel(format, new Uint8Array(packPixel(format, borderColor).buffer));
      const state = { ...randomState(random), borderColor, border };
      const kind = random.pick(['implicit', 'implicit', 'bias', 'lod', 'grad']);
      const offset = random.chance(0.3) ? [-3, 2, 1].slice(0, target === '3d' ? 3 : 2) : undefined;
      const binding = bind(texture, state);
      for (let quad = 0; quad < 8; quad++) {
        const { operands, lods } = randomLookup(random, kind, target, texture.width);
        sample(binding, kind, operands, { offset }).forEach((actual, lane) => {
          const coords = operands.coords.map((lanes) => lanes[lane]);
          const expected = referenceSample(levels, target, state, coords, lods[lane], offset);
          const error = Math.max(...actual.map((value, i) => Math.abs(value - expected[i])));
          // Weights have 8 bits, and a computed level of detail is within 1/64.
          const limit = kind === 'lod' || state.mipFilter !== 'linear' ? 0.005 : 0.02;
          assert.ok(error < limit, `${actual} for ${expected}: ${JSON.stringify([binding.key, kind, coords, offset])}`);
        });
      }
      texture.destroy();
    }
  });
}
