import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createCanvas } from '../../src/index.js';
import { createProgram } from '../pipeline/program.js';

function createTexture() {
  const gl = createCanvas(1, 1).getContext('webgl2');
  const texture = gl.createTexture();
  gl.bindTexture(gl.TEXTURE_2D, texture);
  gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
  gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0);
  return gl;
}

test('an upload without pixels ignores the unpack parameters', () => {
  const gl = createTexture();
  gl.pixelStorei(gl.UNPACK_SKIP_PIXELS, 2);
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 2, 2, 0, gl.RGBA, gl.UNSIGNED_BYTE, null);
  assert.equal(gl.getError(), gl.NO_ERROR);
});

test('an image is premultiplied into an integer texture too', () => {
  const gl = createTexture();
  gl.pixelStorei(gl.UNPACK_PREMULTIPLY_ALPHA_WEBGL, true);
  const image = { width: 1, height: 1, data: Uint8Array.of(255, 100, 0, 51) };
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RG8UI, gl.RG_INTEGER, gl.UNSIGNED_BYTE, image);
  const pixel = new Uint32Array(4);
  gl.readPixels(0, 0, 1, 1, gl.RGBA_INTEGER, gl.UNSIGNED_INT, pixel);
  assert.deepEqual([...pixel], [51, 20, 0, 1]);
});

test('a type that no image can have is an invalid enum', () => {
  const gl = createTexture();
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGB10_A2UI, gl.RGBA_INTEGER, gl.UNSIGNED_INT_2_10_10_10_REV, createCanvas(1, 1));
  assert.equal(gl.getError(), gl.INVALID_ENUM);
});

test('a base level above the maximum level cannot be rendered to', () => {
  const gl = createTexture();
  gl.texImage2D(gl.TEXTURE_2D, 1, gl.RGBA, 2, 2, 0, gl.RGBA, gl.UNSIGNED_BYTE, null);
  gl.framebufferTexture2D(
    gl.FRAMEBUFFER,
    gl.COLOR_ATTACHMENT0,
    gl.TEXTURE_2D,
    gl.getParameter(gl.TEXTURE_BINDING_2D),
    1,
  );
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_BASE_LEVEL, 1);
  assert.equal(gl.checkFramebufferStatus(gl.FRAMEBUFFER), gl.FRAMEBUFFER_COMPLETE);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAX_LEVEL, 0);
  assert.equal(gl.checkFramebufferStatus(gl.FRAMEBUFFER), gl.FRAMEBUFFER_INCOMPLETE_ATTACHMENT);
});

test('in WebGL 1 too, a cube can be rendered to only when it has all its faces', () => {
  const gl = createCanvas(1, 1).getContext('webgl');
  const [cube, first] = [gl.createTexture(), gl.TEXTURE_CUBE_MAP_POSITIVE_X];
  gl.bindTexture(gl.TEXTURE_CUBE_MAP, cube);
  gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
  gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, first, cube, 0);
  for (let face = 0; face < 6; face++) {
    assert.equal(gl.checkFramebufferStatus(gl.FRAMEBUFFER), gl.FRAMEBUFFER_INCOMPLETE_ATTACHMENT);
    gl.texImage2D(first + face, 0, gl.RGBA, 2, 2, 0, gl.RGBA, gl.UNSIGNED_BYTE, null);
  }
  assert.equal(gl.checkFramebufferStatus(gl.FRAMEBUFFER), gl.FRAMEBUFFER_COMPLETE);
});

test('compressed storage starts as blocks of zeros, which in DXT1 are opaque', () => {
  const gl = createCanvas(1, 1).getContext('webgl2');
  gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
  gl.texStorage2D(
    gl.TEXTURE_2D,
    1,
    gl.getExtension('WEBGL_compressed_texture_s3tc').COMPRESSED_RGBA_S3TC_DXT1_EXT,
    4,
    4,
  );
  const vertex = 'void main() { gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 1.0; }';
  const fragment = 'uniform sampler2D map; void main() { gl_FragColor = texture2D(map, vec2(0)); }';
  gl.useProgram(createProgram(gl, vertex, fragment));
  gl.drawArrays(gl.POINTS, 0, 1);
  assert.deepEqual([...gl.canvas.toImageData().data], [0, 0, 0, 255]);
});
