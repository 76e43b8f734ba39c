import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createRandom } from '../random.js';
import { createBuffer, createContext, essl3, nextTask, pixel, useShader } from '../webgl/harness.js';

const SIZE = 128;
const SUBPIXELS = 256;

function fractions(seed) {
  const { word } = createRandom(seed);
  return () => word() / 2 ** 32;
}

/** Adds one to red for each fragment. */
function counting(attributes = {}, size = SIZE) {
  const gl = createContext('webgl2', size, attributes);
  useShader(
    gl,
    essl3('vec4(1.0 / 255.0, 0, 0, 1)'),
    '#version 300 es\nin vec4 position; void main() { gl_Position = position; gl_PointSize = 3.0; }',
  );
  gl.enable(gl.BLEND);
  gl.blendFunc(gl.ONE, gl.ONE);
  const setVertices = (vertices) => {
    createBuffer(gl, gl.ARRAY_BUFFER, Float32Array.from(vertices.flat()));
    gl.vertexAttribPointer(0, vertices[0].length, gl.FLOAT, false, 0, 0);
  };
  const counts = () => {
    const bytes = new Uint8Array(4 * size * size);
    gl.readPixels(0, 0, size, size, gl.RGBA, gl.UNSIGNED_BYTE, bytes);
    gl.clear(gl.COLOR_BUFFER_BIT);
    return bytes.filter((_, i) => i % 4 === 0);
  };
  return { gl, setVertices, counts };
}

const fromSubpixels = (point) => point.map((value) => value / ((SIZE / 2) * SUBPIXELS) - 1);
const fromPixels = (point) => fromSubpixels(point.map((value) => value * SUBPIXELS));

/** A centre on an edge belongs to the triangle above it or to its right. Doubles hold these products exactly. */
function covers(triangle, x, y) {
  const cross = ([ax, ay], [bx, by], [cx, cy]) => (bx - ax) * (cy - ay) - (by - ay) * (cx - ax);
  const corners = cross(...triangle) > 0 ? triangle : triangle.toReversed();
  return corners.every((from, i) => {
    const to = corners[(i + 1) % 3];
    const side = cross(from, to, [(x + 0.5) * SUBPIXELS, (y + 0.5) * SUBPIXELS]);
    return side > 0 || (side === 0 && (to[1] < from[1] || (to[1] === from[1] && to[0] > from[0])));
  });
}

for (const [reach, step] of [
  [3, 1],
  [6, 128],
  [90, 128],
  [90, 1],
  [7000, 1],
]) {
  test(`triangles reaching ${reach} pixels, on a grid of ${step} subpixels, cover exactly the centres inside`, () => {
    const random = fractions(reach + step);
    const { gl, setVertices, counts } = counting();
    const near = (centre) =>
      centre.map((at) => Math.round(((at + (2 * random() - 1) * reach) * SUBPIXELS) / step) * step);
    const triangles = Array.from({ length: 120 }, () => {
      const centre = [random() * SIZE, random() * SIZE];
      return [near(centre), near(centre), near(centre)];
    });
    setVertices(triangles.flat().map(fromSubpixels));
    gl.drawArrays(gl.TRIANGLES, 0, 3 * triangles.length);
    const expected = Uint8Array.from(
      { length: SIZE * SIZE },
      (_, i) => triangles.filter((triangle) => covers(triangle, i % SIZE, Math.floor(i / SIZE))).length,
    );
    assert.ok(expected.some(Boolean));
    assert.deepEqual(counts(), expected);
  });
}

for (const antialias of [false, true]) {
  test(`a fan that the guard band and w = 0 both cut covers each sample once${antialias ? ', multisampled' : ''}`, () => {
    const { gl, setVertices, counts } = counting({ antialias });
    const rim = Array.from({ length: 38 }, (_, i) => {
      const angle = (2 * Math.PI * (i % 37)) / 37;
      return [900 * Math.cos(angle), 900 * Math.sin(angle), 0, Math.cos(3 * angle)];
    });
    setVertices([[0.13, -0.21, 0, 1], ...rim]);
    gl.drawArrays(gl.TRIANGLE_FAN, 0, 39);
    assert.deepEqual([...new Set(counts())], [1]);
  });
}

test('a line has its first pixel and not its last, in either direction', () => {
  const { gl, setVertices, counts } = counting();
  const lit = () => [...counts().entries()].filter(([, count]) => count).map(([i]) => [i % SIZE, Math.floor(i / SIZE)]);
  setVertices(
    [
      [62.5, 3.5],
      [65.5, 3.5],
      [62.5, 3.5],
    ].map(fromPixels),
  );
  gl.drawArrays(gl.LINES, 0, 2);
  assert.deepEqual(lit(), [
    [62, 3],
    [63, 3],
    [64, 3],
  ]);
  gl.drawArrays(gl.LINES, 1, 2);
  assert.deepEqual(lit(), [
    [63, 3],
    [64, 3],
    [65, 3],
  ]);
});

test('restarted strips, fans and loops draw what separate calls do', () => {
  const random = fractions(5);
  const { gl, setVertices, counts } = counting();
  setVertices(Array.from({ length: 16 }, () => [2 * random() - 1, 2 * random() - 1]));
  createBuffer(gl, gl.ELEMENT_ARRAY_BUFFER, Uint8Array.of(0, 1, 2, 3, 4, 255, 255, 5, 255, 6, 7, 8, 9, 10, 11, 12));
  gl.enable(gl.CULL_FACE);
  for (const mode of [gl.TRIANGLE_STRIP, gl.TRIANGLE_FAN, gl.TRIANGLES, gl.LINE_LOOP, gl.LINES, gl.POINTS]) {
    for (const [first, count] of [
      [0, 5],
      [5, 1],
      [6, 7],
    ])
      gl.drawArrays(mode, first, count);
    const expected = counts();
    assert.ok(expected.some(Boolean));
    gl.drawElements(mode, 16, gl.UNSIGNED_BYTE, 0);
    assert.deepEqual(counts(), expected);
  }
});

test('more draws than one pass holds all arrive, in order', () => {
  const gl = createContext();
  const program = useShader(gl, essl3('tint', 'uniform vec4 tint;'));
  const query = gl.createQuery();
  gl.beginQuery(gl.ANY_SAMPLES_PASSED, query);
  for (let i = 0; i <= 40_000; i++) {
    gl.colorMask(i === 100, i === 20_000, true, true);
    gl.uniform4f(gl.getUniformLocation(program, 'tint'), 1, 1, (i % 256) / 255, 1);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  }
  gl.endQuery(gl.ANY_SAMPLES_PASSED);
  assert.deepEqual(pixel(gl), [255, 255, 40_000 % 256, 255]);
});

test('fixed-point blending stays within 0.52 of a level, and is exact for factors of 0 and 1', () => {
  const gl = createContext('webgl2', 256);
  const program = useShader(
    gl,
    essl3('mix(vec4(gl_FragCoord.xyyx - 0.5) / 255.0, tint, isTinted)', 'uniform vec4 tint; uniform float isTinted;'),
  );
  const set = (name, ...values) => gl[`uniform${values.length}f`](gl.getUniformLocation(program, name), ...values);
  gl.blendFuncSeparate(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA, gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
  for (const alpha of [0, 0.003, 0.37, 0.5, 0.998, 1]) {
    const tint = [0.2, 1, 0.6, alpha];
    set('tint', ...tint);
    for (const isTinted of [0, 1]) {
      gl[isTinted ? 'enable' : 'disable'](gl.BLEND);
      set('isTinted', isTinted);
      gl.drawArrays(gl.TRIANGLES, 0, 3);
    }
    for (let level = 0; level < 256; level += 5) {
      pixel(gl, level, level).forEach((actual, channel) => {
        const exact = 255 * tint[channel] * (channel === 3 ? 1 : alpha) + level * (1 - alpha);
        assert.ok(Math.abs(actual - exact) <= 0.52, `${actual} for ${exact}`);
      });
    }
  }
});

test('a shader that never ends loses its context, and no other', async () => {
  const [gl, other] = [createContext(), createContext()];
  useShader(
    gl,
    `#version 300 es
    precision highp float;
    out vec4 color;
    void main() { color = gl_FragCoord; while (color.w < 2.0) color.xyz = sin(color.yzx) + cos(color.zxy); }`,
  );
  gl.drawArrays(gl.TRIANGLES, 0, 3);
  gl.finish();
  await nextTask();
  assert.ok(gl.isContextLost());
  useShader(other, essl3('vec4(0, 1, 0, 1)'));
  other.drawArrays(other.TRIANGLES, 0, 3);
  assert.deepEqual(pixel(other), [0, 255, 0, 255]);
});
