import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import { inspect } from 'node:util';

const createGL = createRequire(import.meta.url)('../../dist/index.cjs');

test('the package is the function, and a size that is not above zero gives null', () => {
  assert.ok(createGL(2.9, '3') instanceof createGL.WebGLRenderingContext);
  assert.ok(createGL(1, 1, { createWebGL2Context: true }) instanceof createGL.WebGL2RenderingContext);
  for (const width of [0, -1, Number.NaN, undefined, 0.5]) assert.equal(createGL(width, 1), null);
});

test('there is no antialiasing unless it is asked for', () => {
  const samples = (options) => createGL(1, 1, options).getParameter(createGL.WebGLRenderingContext.SAMPLES);
  assert.deepEqual([samples(null), samples({ antialias: true })], [0, 4]);
  assert.equal(createGL(1, 1, { alpha: false }).getContextAttributes().premultipliedAlpha, false);
});

test('methods work when detached, after a resize too', () => {
  const gl = createGL(1, 1);
  const { clear, clearColor, readPixels, getExtension } = gl;
  const { resize } = getExtension('stackgl_resize_drawingbuffer');
  const pixel = new Uint8Array(4);
  resize(3, 2);
  clearColor(0, 0, 1, 1);
  clear(gl.COLOR_BUFFER_BIT);
  readPixels(2, 1, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixel);
  assert.deepEqual([...pixel], [0, 0, 255, 255]);
  assert.equal(inspect(gl), 'WebGLRenderingContext { 3x2 }');
});

test('a context can be destroyed twice', () => {
  const gl = createGL(1, 1);
  assert.ok(gl.getSupportedExtensions().includes('STACKGL_destroy_context'));
  const { destroy } = gl.getExtension('STACKGL_destroy_context');
  destroy();
  destroy();
  assert.ok(gl.isContextLost());
});
