import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  assertError,
  attachRenderbuffer,
  BLACK,
  BLUE,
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
  solid,
  useShader,
} from './harness.js';

function defineLevel(gl, level, size, color) {
  const pixels = color && solid(color, size * size);
  gl.texImage2D(gl.TEXTURE_2D, level, gl.RGBA, size, size, 0, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
}

/** What a shader reads from each of these levels of the bound texture. */
function sampleLevels(gl, levels) {
  const program = useShader(
    gl,
    essl3('textureLod(image, vec2(0.5), lod)', 'uniform sampler2D image; uniform float lod;'),
  );
  return levels.map((level) => {
    gl.uniform1f(gl.getUniformLocation(program, 'lod'), level);
    draw(gl);
    return pixel(gl);
  });
}

test('levels that were defined in any order are sampled together, once all are there', () => {
  const gl = createContext();
  bindNewTexture(gl);
  defineLevel(gl, 2, 1, BLUE);
  defineLevel(gl, 0, 4, RED);
  assert.deepEqual(sampleLevels(gl, [0]), [BLACK]);
  defineLevel(gl, 1, 2, GREEN);
  assert.deepEqual(sampleLevels(gl, [0, 1, 2]), [RED, GREEN, BLUE]);
});

test('a level that is defined again without pixels is zeros, and the others stay', () => {
  const gl = createContext();
  bindNewTexture(gl);
  defineLevel(gl, 0, 2, RED);
  gl.generateMipmap(gl.TEXTURE_2D);
  defineLevel(gl, 0, 2, null);
  assert.deepEqual(sampleLevels(gl, [0, 1]), [CLEAR, RED]);
});

test('a framebuffer follows its image when the texture gains mipmaps', () => {
  const gl = createContext();
  const texture = bindNewTexture(gl);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
  defineLevel(gl, 0, 4, RED);
  bindNewFramebuffer(gl);
  gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0);
  useShader(gl, essl1('vec4(0, 1, 0, 1)'));
  draw(gl);
  gl.generateMipmap(gl.TEXTURE_2D);
  useShader(gl, essl1('vec4(0, 0, 1, 1)'));
  draw(gl);
  gl.bindFramebuffer(gl.FRAMEBUFFER, null);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST_MIPMAP_NEAREST);
  assert.deepEqual(sampleLevels(gl, [0, 2]), [BLUE, GREEN]);
});

test('sampling an attached level is a feedback loop, and sampling another is not', () => {
  const gl = createContext();
  const texture = bindNewTexture(gl);
  gl.texStorage2D(gl.TEXTURE_2D, 2, gl.RGBA8, 8, 8);
  gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, 0, 8, 8, gl.RGBA, gl.UNSIGNED_BYTE, solid(GREEN, 64));
  bindNewFramebuffer(gl);
  gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 1);
  assert.deepEqual(sampleLevels(gl, [0]), [CLEAR]);
  assertError(gl, 'INVALID_OPERATION');
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAX_LEVEL, 0);
  assert.deepEqual(sampleLevels(gl, [0]), [GREEN]);
});

test('a float texture is complete with linear filtering only once the extension is enabled', () => {
  const gl = createContext();
  bindNewTexture(gl);
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA32F, 1, 1, 0, gl.RGBA, gl.FLOAT, Float32Array.of(0, 1, 0, 1));
  assert.deepEqual(sampleLevels(gl, [0]), [BLACK]);
  gl.getExtension('OES_texture_float_linear');
  assert.deepEqual(sampleLevels(gl, [0]), [GREEN]);
});

test('a depth-stencil texture can be read as stencil', () => {
  const gl = createContext();
  const extension = gl.getExtension('WEBGL_stencil_texturing');
  bindNewTexture(gl);
  gl.texImage2D(
    gl.TEXTURE_2D,
    0,
    gl.DEPTH24_STENCIL8,
    1,
    1,
    0,
    gl.DEPTH_STENCIL,
    gl.UNSIGNED_INT_24_8,
    Uint32Array.of(0xabcdef2a),
  );
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl.NEAREST);
  gl.texParameteri(gl.TEXTURE_2D, extension.DEPTH_STENCIL_TEXTURE_MODE_WEBGL, extension.STENCIL_INDEX_WEBGL);
  useShader(gl, essl3('vec4(texture(image, vec2(0.5))) / 255.0', 'uniform highp usampler2D image;'));
  draw(gl);
  assert.deepEqual(pixel(gl), [0x2a, 0, 0, 1]);
  // The types must agree even when the filter leaves the texture incomplete.
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl.LINEAR);
  sampleLevels(gl, [0]);
  assertError(gl, 'INVALID_OPERATION');
});

test('a new depth renderbuffer holds the far value', () => {
  const gl = createContext();
  bindNewFramebuffer(gl);
  attachRenderbuffer(gl, gl.COLOR_ATTACHMENT0, gl.RGBA8);
  attachRenderbuffer(gl, gl.DEPTH_ATTACHMENT, gl.DEPTH_COMPONENT16);
  gl.enable(gl.DEPTH_TEST);
  useShader(gl, essl1('vec4(0, 1, 0, 1)'));
  draw(gl);
  assert.deepEqual(pixel(gl), GREEN);
});

test('a new depth texture holds the far value', () => {
  const gl = createContext();
  bindNewTexture(gl);
  gl.texStorage2D(gl.TEXTURE_2D, 1, gl.DEPTH_COMPONENT24, 2, 2);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl.NEAREST);
  assert.deepEqual(sampleLevels(gl, [0]), [RED]);
});

test('a framebuffer names the way in which it is incomplete', () => {
  const gl = createContext();
  const assertStatus = (name) => assert.equal(gl.checkFramebufferStatus(gl.FRAMEBUFFER), gl[`FRAMEBUFFER_${name}`]);
  bindNewFramebuffer(gl);
  assertStatus('INCOMPLETE_MISSING_ATTACHMENT');
  gl.clear(gl.COLOR_BUFFER_BIT);
  assertError(gl, 'INVALID_FRAMEBUFFER_OPERATION');
  attachRenderbuffer(gl, gl.COLOR_ATTACHMENT0, gl.RGBA8);
  attachRenderbuffer(gl, gl.DEPTH_ATTACHMENT, gl.RGBA8);
  assertStatus('INCOMPLETE_ATTACHMENT');
  attachRenderbuffer(gl, gl.DEPTH_ATTACHMENT, gl.DEPTH_COMPONENT16, 2);
  assertStatus('INCOMPLETE_DIMENSIONS');
  attachRenderbuffer(gl, gl.DEPTH_ATTACHMENT, gl.DEPTH_COMPONENT16, 4, 4);
  assertStatus('INCOMPLETE_MULTISAMPLE');
  gl.renderbufferStorage(gl.RENDERBUFFER, gl.DEPTH_COMPONENT16, 4, 4);
  assertStatus('COMPLETE');
  attachRenderbuffer(gl, gl.STENCIL_ATTACHMENT, gl.STENCIL_INDEX8);
  assertStatus('UNSUPPORTED');
});

test('readPixels leaves alone what lies outside the framebuffer, in a pack buffer too', () => {
  const gl = createContext();
  gl.clearColor(0, 1, 0, 1);
  gl.clear(gl.COLOR_BUFFER_BIT);
  createBuffer(gl, gl.PIXEL_PACK_BUFFER, solid(RED, 5));
  gl.readPixels(-1, 3, 2, 2, gl.RGBA, gl.UNSIGNED_BYTE, 4);
  const bytes = new Uint8Array(20);
  gl.getBufferSubData(gl.PIXEL_PACK_BUFFER, 0, bytes);
  assert.deepEqual([...bytes], [RED, RED, GREEN, RED, RED].flat());
});

test('copyTexImage2D resolves an antialiased canvas, and takes zeros from outside it', () => {
  const gl = createContext('webgl', 4, { antialias: true });
  gl.clearColor(0, 1, 0, 1);
  gl.clear(gl.COLOR_BUFFER_BIT);
  const texture = bindNewTexture(gl);
  defineLevel(gl, 0, 2, RED);
  gl.copyTexImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 3, 0, 2, 2, 0);
  bindNewFramebuffer(gl);
  gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0);
  assert.deepEqual([pixel(gl, 0), pixel(gl, 1)], [GREEN, CLEAR]);
});
