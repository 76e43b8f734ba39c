import assert from 'node:assert/strict';
import { test } from 'node:test';
import { interpret } from '../../../src/compiler/interpreter/index.js';
import { floatBits } from '../../../src/compiler/ir/index.js';
import { irToTgsi } from '../../../src/compiler/tgsi/index.js';
import { randomShader } from '../../pipeline/random-shader.js';
import { createRandom } from '../../random.js';
import { ES3, link } from '../glsl/harness.js';
import { translate } from './harness.js';

function assertSurvivesRoundTrip(ir, environment) {
  const text = irToTgsi(ir);
  const copy = translate(text).ir;
  const [before, after] = [ir, copy].map((shader) => interpret(shader, environment));
  assert.equal(after.discarded, before.discarded, text);
  if (!before.discarded) assert.deepEqual(after.outputs, before.outputs, text);
  return copy;
}

test('generated shaders compute the same after a trip through TGSI', () => {
  for (let seed = 1; seed <= 30; seed++) {
    const random = createRandom(seed);
    const constantBuffers = [Int32Array.from({ length: 64 }, () => random.below(1000))];
    const system = (value) => floatBits(((seed * value) % 13) + 0.5);
    assertSurvivesRoundTrip(link(null, randomShader(seed)).fragment, { system, constantBuffers });
  }
});

test('varyings, indexed uniforms, halves and lookups survive a trip through TGSI', () => {
  const varyings = (direction) => `flat ${direction} int i; centroid ${direction} vec3 v;`;
  const program = link(
    `${ES3}${varyings('out')} in mat2 a; void main() { i = gl_VertexID; v = a[1].xyx; gl_PointSize = a[0].y; }`,
    `${ES3}${varyings('in')} uniform float u[7]; out vec4 c;
     uniform sampler2D s; uniform highp sampler2DArrayShadow layers; uniform highp samplerCubeShadow cube;
     void main() {
       c = textureGradOffset(s, v.xy, v.yz, v.zx, ivec2(1, -2)) + texelFetch(s, ivec2(i, 2), 3);
       c.xy += unpackHalf2x16(packHalf2x16(v.yx)) + vec2(textureSize(s, i));
       c.z += u[i] + texture(layers, v.xyzx) + texture(cube, v.zyxy, 2.);
     }`,
  );
  const hash = (value) =>
    [...JSON.stringify(value)].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 999, 0);
  const texture = ({ kind, target, unit, offset }, operands) =>
    [0, 1, 2, 3].map((channel) => floatBits(hash([kind, target, unit, offset, operands, channel])));
  const constantBuffers = [Int32Array.from({ length: 8 }, (_, i) => floatBits(i + 0.25))];
  assertSurvivesRoundTrip(program.vertex, { input: floatBits, system: () => 7 });
  for (let i = 0; i < 7; i++) {
    const input = (slot) => (program.fragment.interpolation.get(slot).mode === 'flat' ? i : floatBits(slot / 7));
    const copy = assertSurvivesRoundTrip(program.fragment, { input, texture, constantBuffers });
    for (const [slot, interpolation] of program.fragment.interpolation)
      assert.deepEqual(copy.interpolation.get(slot), interpolation);
  }
});
