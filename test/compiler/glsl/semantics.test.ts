import assert from 'node:assert/strict';
import { test } from 'node:test';
import { CANONICAL_NAN, floatBits } from '../../../src/compiler/ir/index.js';
import { optimize } from '../../../src/compiler/pipeline.js';
import { colorOf, ES1, ES3, link, shade } from './harness.js';

// The shaders read `one` and `two` from uniforms, so that nothing folds away.
const CASES = {
  'matrices multiply column-major': [
    'void main() { mat2x3 m = mat2x3(one, 2, 3, 4, 5, 6); color = vec4(m * vec2(1, 10), (vec3(1, 0, 2) * m).y); }',
    [41, 52, 63, 16],
  ],
  'a matrix is padded with the identity': [
    'void main() { mat3 m = mat3(mat2(two)); color = vec4(m[0][0], m[1][0], m[2]. yz); }',
    [2, 0, 0, 1],
  ],
  'swizzles compose on the left, and can be indexed': [
    'void main() { color.wzyx.xy = vec2(1, 2); color.yx[one] = 5.; color.zyx[one]++; }',
    [5, 1, 2, 1],
  ],
  'indices are clamped': [
    `const float t[5] = float[](1., 2., 3., 4., 5.);
     void main() { float a[6]; a[9 * one] = 7.; color = vec4(t[-one], t[8 * one], a[5], a[two]); }`,
    [1, 5, 7, 0],
  ],
  'arrays of structs are indexed at two levels': [
    `struct S { float x; vec2 v[2]; };
     void main() { S s[5]; s[two].v[one][one] = 3.; s[one] = s[two]; color = vec4(s[1].v[1], s[2].v[1].y, s[3].x); }`,
    [0, 3, 3, 0],
  ],
  'locals are zero on every trip of a loop': [
    `void main() { for (int i = 0; i < two; i++) { float x, a[100]; x += 1.; a[one] += 2.; color.xy += vec2(x, a[1]); } }`,
    [2, 4, 0, 0],
  ],
  'arguments are copied in and out in order': [
    `float f(float a, inout float b, out float c) { b += a; c = b * 2.; a = 9.; return a; }
     void main() { float x = float(one); color.w = f(x, x, color.y) + f(f(1., color.z, color.x), x, color.x); color.z += x; }`,
    [22, 4, 12, 18],
  ],
  'an array argument is a copy': [
    'float g[2]; float f(float a[2]) { g[0] = 5.; return a[0]; } void main() { g[0] = float(one); color.x = f(g); }',
    [1, 0, 0, 0],
  ],
  'operands with effects are skipped': [
    `bool mark(int i) { color[i] = 1.; return true; }
     void main() { one == 2 && mark(0); one == 1 || mark(1); one == 1 ? mark(2) : mark(3); }`,
    [0, 0, 1, 0],
  ],
  'return leaves nested loops': [
    `int f() { for (int i = 0; i < 4; i++) for (int j = 0; ; j++) { if (j == i) break; if (j == two) return i; } return -1; }
     void main() { color.x = float(f()); }`,
    [3, 0, 0, 0],
  ],
  'continue runs the step and the test': [
    `void main() { for (int i = 0; i < 4; i++) { if (i == one) continue; color[i] = 1.; }
       int n = 0; do { if (++n < 9) continue; } while (n < two); color.w = float(n); }`,
    [1, 0, 1, 2],
  ],
  'switch falls through, past skipped declarations': [
    `void main() { switch (two) { case 1: float x = 4.; default: x += 1.; case 3: color.x = x; break; case 4: color.y = 1.; } }`,
    [1, 0, 0, 0],
  ],
  'unsigned and signed operators differ': [
    'void main() { color = vec4(-8 * one >> 1, uint(-one) >> 28, 7 / -two, uint(-one) > 1u); }',
    [-4, 15, -3, 1],
  ],
  'structs and arrays compare by value': [
    `struct S { float f; int i[2]; };
     void main() { S a = S(0., int[](one, 2)); color.xy = vec2(a == S(-0., int[](1, 2)), a != S(0., int[](1, 3))); }`,
    [1, 1, 0, 0],
  ],
  'a macro expands on the line of its closing parenthesis': [
    '#define F(a) a, __LINE__\n#line 1\nvoid main() { color.xy = vec2(F(\n__LINE__\n)); }',
    [2, 3, 0, 0],
  ],
  'a clamp drops NaN': [
    'void main() { float nan = sqrt(float(-one)); color = vec4(clamp(nan, .25, 1.), max(nan, .5), isnan(nan), 0); }',
    [0.25, 0.5, 1, 0],
  ],
};

for (const [name, [source, expected]] of Object.entries(CASES)) {
  test(name, () => assert.deepEqual(colorOf(`uniform int one, two;\n${source}`, { one: 1, two: 2 }), expected));
}

test('discard ends a loop that has no other way out', () => {
  const program = link(null, `${ES3}uniform bool b; void main() { while (true) if (b) discard; }`);
  assert.equal(shade(program, { b: 1 }).discarded, true);
});

test('the bits of a stored NaN survive, and those of a computed one are canonical', () => {
  const body = 'float x = intBitsToFloat(bits); c.xy = floatBitsToInt(vec2(x, -(x + 1.)));';
  const program = link(null, `${ES3}uniform int bits; out ivec4 c; void main() { ${body} }`);
  optimize(program.fragment);
  const { outputs } = shade(program, { bits: -2 });
  assert.deepEqual([outputs.get(0), outputs.get(1)], [-2, CANONICAL_NAN]);
});

test('a loop index chooses among an array of samplers', () => {
  const program = link(
    null,
    `${ES1}uniform sampler2D s[3]; uniform int last;
     vec4 look(sampler2D t) { return texture2D(t, vec2(0)); }
     void main() { for (int i = 0; i < 100; i++) { gl_FragColor = gl_FragColor * 10. + look(s[i]); if (i == last) break; } }`,
  );
  const texture = ({ unit }) => [floatBits(unit + 1), 0, 0, 0];
  assert.equal(shade(program, { last: 3 }, { texture }).color[0], 1233);
});

test('a projective shadow lookup divides the reference too', () => {
  const texture = ({ kind, offset }, { coords, compare, lod }) => {
    assert.deepEqual([kind, offset], ['bias', [1, -2]]);
    assert.deepEqual([...coords, compare, lod], [1, 2, 3, 0.5].map(floatBits));
    return [floatBits(1), 0, 0, 0];
  };
  const source = `uniform highp sampler2DShadow s;
    void main() { color.x = textureProjOffset(s, vec4(2, 4, 6, 2), ivec2(1, -2), .5); }`;
  assert.equal(colorOf(source, {}, { texture })[0], 1);
});

test('row-major matrices and bools are read from a uniform block', () => {
  const words = Int32Array.from({ length: 20 }, (_, i) => floatBits(i));
  const source = `uniform int one; uniform B { bool b; layout(row_major) mat3x2 m[2]; };
    void main() { color = vec4(m[one][2], m[0][one][one], b); }`;
  assert.deepEqual(colorOf(source, { one: 1 }, { blocks: [words] }), [14, 18, 9, 0]);
});
