import assert from 'node:assert/strict';
import { createCanvas, setMessageHandler } from '../../src/index.js';
import { createProgram } from '../pipeline/program.js';

/** The explanations of GL errors so far. */
export const messages = [];
setMessageHandler((message) => messages.push(message));

export const RED = [255, 0, 0, 255];
export const GREEN = [0, 255, 0, 255];
export const BLUE = [0, 0, 255, 255];
export const BLACK = [0, 0, 0, 255];
export const CLEAR = [0, 0, 0, 0];

export function createContext(type = 'webgl2', size = 4, attributes = {}) {
  return createCanvas(size, size).getContext(type, { antialias: false, ...attributes });
}

export function createBuffer(gl, target, data) {
  const buffer = gl.createBuffer();
  gl.bindBuffer(target, buffer);
  gl.bufferData(target, data, gl.STATIC_DRAW);
  return buffer;
}

/** Uses a program with this fragment shader, and feeds attribute 0 a triangle that covers the viewport. */
export function useShader(gl, fragment, vertex = undefined) {
  const isEssl3 = fragment.startsWith('#version 300 es');
  const header = isEssl3 ? '#version 300 es\nin' : 'attribute';
  vertex ??= `${header} vec4 position; void main() { gl_Position = position; }`;
  const program = createProgram(gl, vertex, fragment, (unlinked) => gl.bindAttribLocation(unlinked, 0, 'position'));
  gl.useProgram(program);
  createBuffer(gl, gl.ARRAY_BUFFER, Float32Array.of(-1, -1, 3, -1, -1, 3));
  gl.vertexAttribPointer(0, 2, gl.FLOAT, false, 0, 0);
  gl.enableVertexAttribArray(0);
  return program;
}

export const essl1 = (color, declarations = '') =>
  `precision highp float; ${declarations} void main() { gl_FragColor = ${color}; }`;

export const essl3 = (color, declarations = '') =>
  `#version 300 es\nprecision highp float; ${declarations} out vec4 color; void main() { color = ${color}; }`;

export function draw(gl) {
  gl.drawArrays(gl.TRIANGLES, 0, 3);
}

export function pixel(gl, x = 0, y = 0) {
  const bytes = new Uint8Array(4);
  gl.readPixels(x, y, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, bytes);
  return [...bytes];
}

export function solid(color, pixels) {
  return Uint8Array.from({ length: 4 * pixels }, (_, i) => color[i % 4]);
}

export function bindNewTexture(gl, target = gl.TEXTURE_2D) {
  const texture = gl.createTexture();
  gl.bindTexture(target, texture);
  return texture;
}

export function bindNewFramebuffer(gl, target = gl.FRAMEBUFFER) {
  const framebuffer = gl.createFramebuffer();
  gl.bindFramebuffer(target, framebuffer);
  return framebuffer;
}

export function attachRenderbuffer(gl, attachment, format, size = 4, samples = 0) {
  const renderbuffer = gl.createRenderbuffer();
  gl.bindRenderbuffer(gl.RENDERBUFFER, renderbuffer);
  if (samples) gl.renderbufferStorageMultisample(gl.RENDERBUFFER, samples, format, size, size);
  else gl.renderbufferStorage(gl.RENDERBUFFER, format, size, size);
  gl.framebufferRenderbuffer(gl.FRAMEBUFFER, attachment, gl.RENDERBUFFER, renderbuffer);
  return renderbuffer;
}

/** Asserts that this is the only error that is pending. */
export function assertError(gl, name) {
  assert.equal(gl.getError(), gl[name], `expected ${name}; the last message was: ${messages.at(-1)}`);
  assert.equal(gl.getError(), gl.NO_ERROR, messages.at(-1));
}

export const nextTask = () => new Promise((resolve) => setImmediate(resolve));
