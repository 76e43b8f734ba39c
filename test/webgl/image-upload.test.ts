import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createCanvas } from '../../src/index.js';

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
