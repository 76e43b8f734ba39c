import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runInNewContext } from 'node:vm';
import { createCanvas, WebGL2RenderingContext, WebGLBuffer, WebGLRenderingContext } from '../../src/index.js';
import {
  assertError,
  bindNewTexture,
  CLEAR,
  createBuffer,
  createContext,
  draw,
  essl1,
  GREEN,
  messages,
  nextTask,
  pixel,
  RED,
  useShader,
} from './harness.js';

function fill(gl, color) {
  gl.clearColor(...color.map((byte) => byte / 255));
  gl.clear(gl.COLOR_BUFFER_BIT);
}

test('the context classes have the shape that WebIDL gives them', () => {
  const gl = createContext('webgl');
  assert.ok(gl instanceof WebGLRenderingContext && !(createContext() instanceof WebGLRenderingContext));
  assert.equal(Object.getPrototypeOf(WebGL2RenderingContext.prototype), Object.prototype);
  assert.equal(WebGLRenderingContext.RGBA, 0x1908);
  assert.equal(`${gl}`, '[object WebGLRenderingContext]');
  assert.equal(gl.createVertexArray, undefined);
  assert.deepEqual(Object.keys(gl), []);
  assert.throws(() => new WebGLBuffer(), TypeError);
});

test('wrong arguments throw a TypeError that names the method', () => {
  const gl = createContext();
  assert.throws(() => gl.bindBuffer(gl.ARRAY_BUFFER, gl.createTexture()), /bindBuffer: expected a WebGLBuffer/);
  assert.throws(() => gl.drawArrays(gl.POINTS), /drawArrays: 3 arguments are required/);
  assert.throws(() => gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, {}), /texImage2D: expected/);
});

test('an error sets its flag once, and explains itself', () => {
  const gl = createContext();
  bindNewTexture(gl);
  for (const _ of [1, 2])
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 2, 2, 0, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(12));
  assertError(gl, 'INVALID_OPERATION');
  assert.equal(
    messages.at(-1),
    'WebGL: INVALID_OPERATION: texImage2D: the array holds 12 bytes, but 2x2 RGBA needs 16',
  );
});

test('a canvas keeps to its first kind of context, and says why', () => {
  const canvas = createCanvas(1, 1);
  const gl = canvas.getContext('webgl');
  let reason = '';
  canvas.addEventListener('webglcontextcreationerror', (event) => (reason = event.statusMessage));
  assert.equal(canvas.getContext('experimental-webgl'), gl);
  assert.equal(canvas.getContext('webgl2'), null);
  assert.match(reason, /already has a WebGL 1 context/);
});

test('resizing clears the drawing buffer and keeps the viewport', () => {
  const gl = createContext();
  fill(gl, RED);
  gl.canvas.width = 4;
  assert.deepEqual(pixel(gl), RED);
  gl.canvas.width = 8;
  assert.deepEqual([gl.drawingBufferWidth, ...gl.getParameter(gl.VIEWPORT)], [8, 0, 0, 4, 4]);
  assert.deepEqual(pixel(gl), CLEAR);
});

test('toImageData gives the top row first, without premultiplication', () => {
  const gl = createContext('webgl', 2, { antialias: true });
  gl.enable(gl.SCISSOR_TEST);
  gl.scissor(0, 1, 2, 1);
  fill(gl, [51, 0, 0, 51]);
  assert.deepEqual([...gl.canvas.toImageData().data], [255, 0, 0, 51, 255, 0, 0, 51, ...CLEAR, ...CLEAR]);
});

test('arrays from another realm work like local ones', () => {
  const gl = createContext();
  const program = useShader(gl, essl1('tint', 'uniform vec4 tint;'));
  gl.bufferData(gl.ARRAY_BUFFER, runInNewContext('Float32Array.of(-1, -1, 3, -1, -1, 3).buffer'), gl.STATIC_DRAW);
  gl.uniform4fv(gl.getUniformLocation(program, 'tint'), runInNewContext('Float32Array.of(0, 1, 0, 1)'));
  draw(gl);
  const bytes = runInNewContext('new Uint8Array(4)');
  gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, bytes);
  assert.deepEqual([...bytes], GREEN);
});

test('a lost context does nothing, and a restored one starts afresh', async () => {
  const gl = createContext();
  const extension = gl.getExtension('WEBGL_lose_context');
  const buffer = createBuffer(gl, gl.ARRAY_BUFFER, 4);
  const events = [];
  for (const type of ['webglcontextlost', 'webglcontextrestored']) {
    gl.canvas.addEventListener(type, (event) => {
      event.preventDefault();
      events.push(type);
    });
  }
  gl.enable(gl.BLEND);
  extension.loseContext();
  gl.enable(0);
  assertError(gl, 'CONTEXT_LOST_WEBGL');
  assert.equal(gl.getParameter(gl.VIEWPORT), null);
  await nextTask();
  extension.restoreContext();
  await nextTask();
  assert.deepEqual(events, ['webglcontextlost', 'webglcontextrestored']);
  assert.equal(gl.isEnabled(gl.BLEND), false);
  gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
  assertError(gl, 'INVALID_OPERATION');
  fill(gl, GREEN);
  assert.deepEqual(pixel(gl), GREEN);
});

test('queries and fences finish only after a return to the event loop', async () => {
  const gl = createContext();
  useShader(gl, essl1('vec4(1)'));
  const query = gl.createQuery();
  gl.beginQuery(gl.ANY_SAMPLES_PASSED, query);
  draw(gl);
  gl.endQuery(gl.ANY_SAMPLES_PASSED);
  const sync = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0);
  const poll = () => [gl.getQueryParameter(query, gl.QUERY_RESULT_AVAILABLE), gl.clientWaitSync(sync, 0, 0)];
  gl.finish();
  assert.deepEqual(poll(), [false, gl.TIMEOUT_EXPIRED]);
  await nextTask();
  assert.deepEqual(poll(), [true, gl.ALREADY_SIGNALED]);
  assert.equal(gl.getQueryParameter(query, gl.QUERY_RESULT), 1);
});

test('with parallel compilation, the link of a long shader runs between tasks, on the state that it was given', async () => {
  const gl = createContext();
  const { COMPLETION_STATUS_KHR } = gl.getExtension('KHR_parallel_shader_compile');
  const short = useShader(gl, essl1('vec4(1)'));
  const program = useShader(gl, essl1('vec4(0, 1, 0, 1)', ' '.repeat(300_000)));
  gl.linkProgram(short);
  assert.equal(gl.getProgramParameter(short, COMPLETION_STATUS_KHR), true);
  gl.useProgram(null);
  gl.linkProgram(program);
  const [, fragment] = gl.getAttachedShaders(program);
  gl.shaderSource(fragment, 'not a shader');
  gl.compileShader(fragment);
  gl.bindAttribLocation(program, 3, 'position');
  assert.equal(gl.getProgramParameter(program, COMPLETION_STATUS_KHR), false);
  while (!gl.getProgramParameter(program, COMPLETION_STATUS_KHR)) await nextTask();
  assert.equal(gl.getShaderParameter(fragment, gl.COMPILE_STATUS), false);
  gl.useProgram(program);
  draw(gl);
  assert.deepEqual(pixel(gl), GREEN);
});

test("an extension's enums are invalid until it is enabled, by any spelling of its name", () => {
  const gl = createContext('webgl');
  gl.blendEquation(0x8007);
  assertError(gl, 'INVALID_ENUM');
  const extension = gl.getExtension('ext_blend_minmax');
  assert.equal(extension, gl.getExtension('EXT_blend_minmax'));
  gl.blendEquation(extension.MIN_EXT);
  assert.equal(gl.getParameter(gl.BLEND_EQUATION), 0x8007);
});
