import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProgram } from '../pipeline/program.js';
import {
  assertError,
  attachRenderbuffer,
  bindNewFramebuffer,
  bindNewTexture,
  CLEAR,
  createBuffer,
  createContext,
  draw,
  essl1,
  essl3,
  GREEN,
  pixel,
  RED,
  useShader,
} from './harness.js';

const TINTED = 'attribute vec4 position, tint; varying vec4 v; void main() { gl_Position = position; v = tint; }';

test('a disabled attribute has its current value, which may change between draws', () => {
  const gl = createContext();
  const tint = gl.getAttribLocation(useShader(gl, essl1('v', 'varying vec4 v;'), TINTED), 'tint');
  gl.enable(gl.SCISSOR_TEST);
  for (const x of [0, 1]) {
    gl.scissor(x, 0, 1, 1);
    gl.vertexAttrib2f(tint, 1 - x, x);
    draw(gl);
  }
  assert.deepEqual([pixel(gl, 0), pixel(gl, 1)], [RED, GREEN]);
  gl.vertexAttribI4i(tint, 0, 0, 0, 0);
  draw(gl);
  assertError(gl, 'INVALID_OPERATION');
});

test('a deleted buffer lives on in a vertex array that is not bound', () => {
  const gl = createContext();
  const array = gl.createVertexArray();
  gl.bindVertexArray(array);
  useShader(gl, essl1('vec4(0, 1, 0, 1)'));
  gl.bindVertexArray(null);
  gl.deleteBuffer(gl.getParameter(gl.ARRAY_BUFFER_BINDING));
  gl.bindVertexArray(array);
  draw(gl);
  assert.deepEqual(pixel(gl), GREEN);
});

test('a small overrun of a vertex buffer is tolerated, and a huge one fails', () => {
  const gl = createContext();
  useShader(gl, essl1('vec4(0, 1, 0, 1)'));
  gl.drawArrays(gl.TRIANGLES, 0, 2 ** 30);
  assertError(gl, 'INVALID_OPERATION');
  gl.drawArrays(gl.TRIANGLES, 0, 6);
  assertError(gl, 'NO_ERROR');
  assert.deepEqual(pixel(gl), GREEN);
});

test('WebGL 1 instancing allows no overrun, and needs an attribute with a divisor of 0', () => {
  const gl = createContext('webgl');
  const extension = gl.getExtension('ANGLE_instanced_arrays');
  const tint = gl.getAttribLocation(useShader(gl, essl1('v', 'varying vec4 v;'), TINTED), 'tint');
  createBuffer(gl, gl.ARRAY_BUFFER, Uint8Array.of(...RED, ...GREEN));
  gl.vertexAttribPointer(tint, 4, gl.UNSIGNED_BYTE, true, 0, 0);
  gl.enableVertexAttribArray(tint);
  extension.vertexAttribDivisorANGLE(tint, 1);
  extension.drawArraysInstancedANGLE(gl.TRIANGLES, 0, 3, 2);
  assert.deepEqual(pixel(gl), GREEN);
  extension.drawArraysInstancedANGLE(gl.TRIANGLES, 0, 3, 3);
  assertError(gl, 'INVALID_OPERATION');
  extension.vertexAttribDivisorANGLE(0, 1);
  extension.drawArraysInstancedANGLE(gl.TRIANGLES, 0, 3, 1);
  assertError(gl, 'INVALID_OPERATION');
});

test('every draw buffer that is written needs an output of its type', () => {
  const gl = createContext();
  useShader(gl, 'void main() {}');
  draw(gl);
  assertError(gl, 'INVALID_OPERATION');
  gl.colorMask(false, false, false, false);
  draw(gl);
  assertError(gl, 'NO_ERROR');
  gl.colorMask(true, true, true, true);
  useShader(gl, essl3('vec4(1)'));
  bindNewFramebuffer(gl);
  attachRenderbuffer(gl, gl.COLOR_ATTACHMENT0, gl.RGBA8UI);
  draw(gl);
  assertError(gl, 'INVALID_OPERATION');
});

test('a wide point is clipped by the viewport, not dropped with its centre', () => {
  const gl = createContext();
  const vertex = 'void main() { gl_Position = vec4(1.1, 0, 0, 1); gl_PointSize = 3.0; }';
  gl.useProgram(createProgram(gl, vertex, essl1('vec4(0, 1, 0, 1)')));
  gl.viewport(0, 0, 2, 2);
  gl.drawArrays(gl.POINTS, 0, 1);
  assert.deepEqual([pixel(gl, 1), pixel(gl, 2)], [GREEN, CLEAR]);
});

test('multi-draw numbers its draws, and an ordinary draw is number 0', () => {
  const gl = createContext();
  const extension = gl.getExtension('WEBGL_multi_draw');
  const vertex = `#extension GL_ANGLE_multi_draw : require
    attribute vec4 position; varying float id; void main() { gl_Position = position; id = float(gl_DrawID); }`;
  useShader(gl, essl1('vec4(1.0 - id, id, 0, 1)', 'varying float id;'), vertex);
  extension.multiDrawArraysWEBGL(gl.TRIANGLES, [0, 0], 0, [3, 3], 0, 2);
  assert.deepEqual(pixel(gl), GREEN);
  draw(gl);
  assert.deepEqual(pixel(gl), RED);
});

test('multiview draws each view into its own layer', () => {
  const gl = createContext();
  const extension = gl.getExtension('OVR_multiview2');
  const header = '#version 300 es\n#extension GL_OVR_multiview2 : require\n';
  useShader(
    gl,
    `${header} out lowp vec4 color; void main() { color = vec4(1u - gl_ViewID_OVR, gl_ViewID_OVR, 0, 1); }`,
    `${header} layout(num_views = 2) in; in vec4 position; void main() { gl_Position = position; }`,
  );
  draw(gl);
  assertError(gl, 'INVALID_OPERATION');
  const texture = bindNewTexture(gl, gl.TEXTURE_2D_ARRAY);
  gl.texStorage3D(gl.TEXTURE_2D_ARRAY, 1, gl.RGBA8, 4, 4, 3);
  bindNewFramebuffer(gl);
  extension.framebufferTextureMultiviewOVR(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, texture, 0, 1, 2);
  draw(gl);
  const layers = [0, 1, 2].map((layer) => {
    gl.framebufferTextureLayer(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, texture, 0, layer);
    return pixel(gl);
  });
  assert.deepEqual(layers, [CLEAR, RED, GREEN]);
});

function beginCapture(gl, bytes) {
  const vertex = '#version 300 es\nout float id; void main() { id = float(gl_VertexID); }';
  const capture = (program) => gl.transformFeedbackVaryings(program, ['id'], gl.INTERLEAVED_ATTRIBS);
  gl.useProgram(createProgram(gl, vertex, essl3('vec4(1)'), capture));
  const buffer = createBuffer(gl, gl.TRANSFORM_FEEDBACK_BUFFER, bytes);
  gl.bindBufferBase(gl.TRANSFORM_FEEDBACK_BUFFER, 0, buffer);
  gl.enable(gl.RASTERIZER_DISCARD);
  gl.beginTransformFeedback(gl.POINTS);
  return buffer;
}

test('transform feedback appends across a pause, and refuses to overflow', () => {
  const gl = createContext();
  beginCapture(gl, 12);
  gl.drawArrays(gl.POINTS, 5, 2);
  gl.pauseTransformFeedback();
  gl.drawArrays(gl.POINTS, 7, 1);
  gl.resumeTransformFeedback();
  gl.drawArrays(gl.POINTS, 8, 2);
  assertError(gl, 'INVALID_OPERATION');
  gl.drawArrays(gl.POINTS, 9, 1);
  gl.endTransformFeedback();
  const captured = new Float32Array(3);
  gl.getBufferSubData(gl.TRANSFORM_FEEDBACK_BUFFER, 0, captured);
  assert.deepEqual([...captured], [5, 6, 9]);
});

test('a buffer that feedback writes may be neither bound elsewhere nor reallocated', () => {
  const gl = createContext();
  const buffer = beginCapture(gl, 12);
  gl.bindBuffer(gl.COPY_WRITE_BUFFER, buffer);
  gl.drawArrays(gl.POINTS, 0, 1);
  assertError(gl, 'INVALID_OPERATION');
  gl.pauseTransformFeedback();
  gl.bindTransformFeedback(gl.TRANSFORM_FEEDBACK, gl.createTransformFeedback());
  gl.bufferData(gl.COPY_WRITE_BUFFER, 4, gl.STATIC_DRAW);
  assertError(gl, 'INVALID_OPERATION');
});

test('a uniform array takes part of a list, and ignores what it has no room for', () => {
  const gl = createContext();
  const program = useShader(gl, essl1('vec4(pairs[0], pairs[1])', 'uniform vec2 pairs[2];'));
  const [first, second] = [0, 1].map((index) => gl.getUniformLocation(program, `pairs[${index}]`));
  const read = () => [first, second].flatMap((location) => [...gl.getUniform(program, location)]);
  const list = Float32Array.of(1, 2, 3, 4, 5, 6);
  gl.uniform2fv(first, list, 1, 4);
  assert.deepEqual(read(), [2, 3, 4, 5]);
  gl.uniform2fv(second, list);
  assert.deepEqual(read(), [2, 3, 1, 2]);
  gl.uniform2fv(first, list, 5, 2);
  assertError(gl, 'INVALID_VALUE');
});

test('a uniform block follows its buffer through a reallocation', () => {
  const gl = createContext();
  useShader(gl, essl3('tint', 'uniform Block { vec4 tint; };'));
  gl.bindBufferBase(gl.UNIFORM_BUFFER, 0, createBuffer(gl, gl.UNIFORM_BUFFER, Float32Array.of(1, 0, 0, 1)));
  draw(gl);
  gl.bufferData(gl.UNIFORM_BUFFER, 8, gl.STATIC_DRAW);
  draw(gl);
  assertError(gl, 'INVALID_OPERATION');
  gl.bufferData(gl.UNIFORM_BUFFER, Float32Array.of(0, 1, 0, 1, 0), gl.STATIC_DRAW);
  draw(gl);
  assert.deepEqual(pixel(gl), GREEN);
});
