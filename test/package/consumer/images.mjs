import assert from 'node:assert/strict';
import * as napi from '@napi-rs/canvas';
import createGL, { loadImage } from 'softbridge';

const canvas = napi.createCanvas(2, 1);
Object.assign(canvas.getContext('2d'), { fillStyle: '#ff8000' }).fillRect(1, 0, 1, 1);

const gl = createGL(1, 1);
const texture = gl.createTexture();
gl.bindTexture(gl.TEXTURE_2D, texture);
gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0);

const webp = await loadImage(canvas.toBuffer('image/webp', 100));
for (const source of [canvas, await napi.loadImage(canvas.toBuffer('image/png')), webp]) {
  const pixels = new Uint8Array(8);
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, source);
  gl.readPixels(0, 0, 2, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
  assert.deepEqual([...pixels], [0, 0, 0, 0, 255, 128, 0, 255]);
}
assert.throws(
  () => gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, { width: 1, height: 1 }),
  TypeError,
);
assert.equal(typeof ImageData, 'undefined');
