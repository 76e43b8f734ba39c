import assert from 'node:assert/strict';
import { test } from 'node:test';
import { colorOf, ES3, link, shade } from './harness.js';

function assertClose(actual, expected, tolerance, what) {
  const error = Math.abs(actual - expected) / Math.max(1, Math.abs(expected));
  assert.ok(error <= tolerance, `${what} is ${actual}, not ${expected}`);
}

const RANGES = {
  tan: [-1.5, 1.5],
  asin: [-1, 1],
  acos: [-1, 1],
  atan: [-20, 20],
  exp: [-10, 10],
  log: [0.01, 100],
  sinh: [-8, 8],
  cosh: [-8, 8],
  tanh: [-200, 200],
  asinh: [-50, 50],
  acosh: [1, 50],
  atanh: [-0.99, 0.99],
  sign: [-1, 1],
};

for (const [name, [low, high]] of Object.entries(RANGES)) {
  test(`${name} is accurate from ${low} to ${high}`, () => {
    const program = link(null, `${ES3}uniform float x; out vec4 c; void main() { c.x = ${name}(x); }`);
    for (let i = 0; i <= 400; i++) {
      const x = Math.fround(low + ((high - low) * i) / 400);
      assertClose(shade(program, { x }).color[0], Math[name](x), 3e-6, `${name}(${x})`);
    }
  });
}

test('atan of two arguments is accurate in every quadrant', () => {
  const program = link(null, `${ES3}uniform vec2 p; out vec4 c; void main() { c.x = atan(p.y, p.x); }`);
  for (let angle = -3.1; angle < 3.1; angle += 0.05) {
    assertClose(shade(program, { p: [Math.cos(angle), Math.sin(angle)] }).color[0], angle, 3e-6, 'the angle');
  }
});

test('a constant arctangent is exact', () => {
  assert.equal(colorOf('const float PI = 4. * atan(1.); void main() { color.x = PI; }')[0], Math.fround(Math.PI));
});

// `v` is (1, 2, 3, 4).
const VALUES = {
  'vec4(pow(v.y, 5.), pow(v.z, 2.), pow(v.w, .5), pow(2., v.z))': [32, 9, 2, 8],
  'vec4(cross(v.xyz, v.wzy), distance(v.xx, v.wx))': [-5, 10, -5, 3],
  'vec4(reflect(v.xy, vec2(0, 1)), faceforward(v.xy, v.xy, v.xy))': [1, -2, -1, -2],
  'vec4(refract(vec2(.6, -.8), vec2(0, 1), v.x), refract(vec2(.6, -.8), vec2(0, 1), v.y))': [0.6, -0.8, 0, 0],
  'vec4(mod(-v.x, 3.), fract(-v.x / 4.), step(v.y, 2.), smoothstep(0., 4., v.x))': [2, 0.75, 1, 0.15625],
  'vec4(mix(v.xy, v.zw, .25), mix(v.xy, v.zw, bvec2(0, 1)))': [1.5, 2.5, 1, 4],
  'vec4(inverse(mat2(v)))': [-2, 1, 1.5, -0.5],
  'inverse(mat4(v, v.yxwz, v.wwxy, 1, 0, 0, 2)) * v.wwxy': [0, 0, 1, 0],
  'vec4(determinant(mat3(v, v.wxy, 1, 1)), transpose(outerProduct(v.xyz, v.zw))[2], 0)': [-13, 9, 12, 0],
  'vec4(unpackSnorm2x16(packSnorm2x16(vec2(-v.y, v.x))), unpackHalf2x16(packHalf2x16(-v.zw)))': [-1, 1, -3, -4],
  'vec4(modf(-v.z / 2., color.x), floatBitsToInt(v.x) >> 23, packUnorm2x16(vec2(v.x, 0)), 0)': [-0.5, 127, 65535, 0],
};

for (const [expression, expected] of Object.entries(VALUES)) {
  test(expression, () => {
    const color = colorOf(`uniform vec4 v; void main() { color = ${expression}; }`, { v: [1, 2, 3, 4] });
    for (const [i, value] of expected.entries()) assertClose(color[i], value, 1e-6, `component ${i}`);
  });
}
