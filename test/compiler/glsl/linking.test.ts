import assert from 'node:assert/strict';
import { test } from 'node:test';
import { interpret } from '../../../src/compiler/interpreter/index.js';
import { bitsToFloat, VARYING_SLOT } from '../../../src/compiler/ir/index.js';
import { ES1, ES3, link, shade, tryLink } from './harness.js';

const shader = (version, declarations, body = '') => `${version}${declarations}\nvoid main() { ${body} }`;
const repeat = (count, make) => Array.from({ length: count }, (_, i) => make(i)).join('\n');
const INVARIANT_ALL = `#pragma STDGL invariant(all)\n${ES1}`;

// Each row is a vertex shader, a fragment shader, what the log must say, and the options.
const REJECTED = {
  'different versions': [shader(ES1, ''), shader(ES3, ''), /different versions/],
  'a missing varying': [null, shader(ES3, 'in float v;', 'v;'), /does not declare/],
  'varyings of different types': [shader(ES3, 'out vec2 v;'), shader(ES3, 'in vec3 v;'), /'vec2' and 'vec3'/],
  'a varying that only the pragma makes invariant': [
    shader(INVARIANT_ALL, 'varying float v;'),
    shader(ES1, 'varying float v;'),
    /invariance/,
  ],
  'uniforms of different precisions': [
    shader(ES3, 'uniform lowp float u;', 'u;'),
    shader(ES3, 'uniform float u;', 'u;'),
    /precision/,
  ],
  'blocks of different matrix layouts, even without a matrix': [
    shader(ES3, 'layout(row_major) uniform B { vec4 v; };'),
    shader(ES3, 'uniform B { vec4 v; };'),
    /matrix layout/,
  ],
  'aliased attributes': [
    shader(ES1, 'attribute mat2 a; attribute vec2 b;', 'a * b;'),
    null,
    /share location 1/,
    {
      attributeBindings: new Map([
        ['a', 0],
        ['b', 1],
      ]),
    },
  ],
  'uniforms that do not pack': [null, shader(ES3, 'uniform vec3 a[1000]; uniform vec2 b[25];', 'a; b;'), /do not fit/],
  'too many samplers': [null, shader(ES3, 'uniform sampler2D s[17];', 's[0];'), /more than 16 samplers/],
  'capturing an element twice': [
    shader(ES3, 'out float v[2];'),
    null,
    /more than once/,
    { feedbackVaryings: ['v', 'v[1]'] },
  ],
  'a shader that inlining would blow up': [
    shader(ES3, `void f0() {}\n${repeat(60, (i) => `void f${i + 1}() { f${i}(); f${i}(); }`)}`, 'f60();'),
    null,
    /too large/,
  ],
  'a shader that inlining would nest without bound': [
    shader(
      ES3,
      `int f0() { return 1; }\n${repeat(200, (i) => `int f${i + 1}() { return f${i}()${' + 1'.repeat(200)}; }`)}`,
      'f200();',
    ),
    null,
    /nested too deeply/,
  ],
};

for (const [name, [vertex, fragment, reason, options]] of Object.entries(REJECTED)) {
  test(`the linker rejects ${name}`, () => {
    const { ok, log } = tryLink(vertex, fragment, options);
    assert.equal(ok, false);
    assert.match(log, reason);
  });
}

test('floats pack beside three-component vectors', () => {
  const program = link(null, shader(ES3, 'uniform vec3 a[1024]; uniform float b[1024];', 'a; b;'));
  assert.equal(program.defaultBlockBytes, 16 * 1024);
});

test('attributes take their layout, then their binding, then the first gap that fits', () => {
  const source = shader(
    ES3,
    'in mat2 m; in float f, bound, unused; layout(location = 1) in float fixd;',
    'm; f; bound; fixd;',
  );
  const { attributes } = link(source, null, {
    attributeBindings: new Map([
      ['fixd', 9],
      ['bound', 3],
    ]),
  });
  assert.deepEqual(Object.fromEntries(attributes.map((a) => [a.name, a.location])), { m: 4, f: 0, bound: 3, fixd: 1 });
});

test('only uniforms that main reaches are active, and structs are flattened', () => {
  const declarations =
    'struct S { vec3 v; sampler2D t[2]; }; uniform S s[2]; uniform int idle; int f() { return idle; }';
  const { uniforms } = link(null, shader(ES3, declarations, 's[0].v;'));
  assert.deepEqual(
    uniforms.map(({ name, samplerIndex }) => [name, samplerIndex]),
    [
      ['s[0].v', -1],
      ['s[0].t[0]', 0],
      ['s[1].v', -1],
      ['s[1].t[0]', 2],
    ],
  );
});

test('gl_DepthRange is listed among the active uniforms', () => {
  const { uniforms, hiddenUniforms } = link(shader(ES1, 'uniform vec2 u;', 'u; gl_DepthRange.far;'), null);
  assert.deepEqual(
    uniforms.map(({ name }) => name),
    ['gl_DepthRange.near', 'gl_DepthRange.far', 'gl_DepthRange.diff', 'u'],
  );
  assert.equal(hiddenUniforms.depthRange, uniforms[0].offset);
});

test('blocks follow std140', () => {
  const block = `struct S { int d; bvec2 e; };
    uniform B { float a; vec2 b; vec3 c; S f; float g; float h[2]; mat2x3 i; layout(row_major) mat2x3 j; vec3 k; int l; } b[2];`;
  const { uniforms, uniformBlocks } = link(shader(ES3, block), null);
  assert.deepEqual(
    uniforms.map(({ offset }) => offset),
    [0, 8, 16, 32, 40, 48, 64, 96, 128, 176, 188],
  );
  assert.deepEqual(
    uniformBlocks.map(({ name, byteSize }) => [name, byteSize]),
    [
      ['B[0]', 192],
      ['B[1]', 192],
    ],
  );
});

test('only the components that are read or captured get slots', () => {
  const program = link(
    shader(ES3, 'out vec4 a, b; out vec2 c[2];', 'a = vec4(1, 2, 3, 4); b = -a; c[1] = vec2(5, 6);'),
    shader(ES3, 'in vec4 a, b; out vec4 color;', 'color.xy = a.wy;'),
    { feedbackVaryings: ['c[1]'] },
  );
  const { outputs } = interpret(program.vertex);
  assert.equal([...outputs.keys()].filter((slot) => slot >= VARYING_SLOT.generic).length, 4);
  assert.deepEqual(
    program.feedbackVaryings[0].slots.map((slot) => bitsToFloat(outputs.get(slot))),
    [5, 6],
  );
  assert.deepEqual(shade(program, {}, { input: (slot) => outputs.get(slot) }).color, [4, 2, 0, 0]);
});
