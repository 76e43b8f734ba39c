import assert from 'node:assert/strict';
import { once } from 'node:events';
import { test } from 'node:test';
import { encode } from 'fast-png';
import jpeg from 'jpeg-js';
import { TextureLoader } from 'three';
import { createCanvas, installGlobals, setMessageHandler } from '../../src/index.js';

const ownNavigator = { userAgent: 'mine' };
Object.defineProperty(globalThis, 'navigator', { value: ownNavigator, configurable: true });
installGlobals();

async function load(file) {
  const image = Object.assign(new Image(), { src: URL.createObjectURL(new Blob([file])) });
  await image.decode();
  return image;
}

test('a global that exists is kept, and there is no window', () => {
  assert.equal(navigator, ownNavigator);
  assert.equal(typeof window, 'undefined');
  assert.ok(document.createElement('canvas').getContext('webgl') instanceof WebGLRenderingContext);
});

test('every kind of PNG becomes RGBA', async () => {
  // biome-ignore format: a table
  for (const [png, expected] of [
    [{ channels: 3, data: Uint8Array.of(1, 2, 3, 4, 5, 6) }, [1, 2, 3, 255, 4, 5, 6, 255]],
    [{ channels: 2, depth: 16, data: Uint16Array.of(0x8080, 0xffff, 0, 0x0101) }, [128, 128, 128, 255, 0, 0, 0, 1]],
    [{ channels: 1, depth: 2, data: Uint8Array.of(0b01100000) }, [85, 85, 85, 255, 170, 170, 170, 255]],
    [{ channels: 1, data: Uint8Array.of(1, 0), palette: [[1, 2, 3, 4], [5, 6, 7, 255]] }, [5, 6, 7, 255, 1, 2, 3, 4]],
  ]) assert.deepEqual([...(await load(encode({ width: 2, height: 1, ...png }))).data], expected);
});

test('a JPEG is a texture source', async () => {
  const image = await load(jpeg.encode({ width: 8, height: 8, data: Buffer.alloc(256, 200) }, 100).data);
  const gl = createCanvas(1, 1).getContext('webgl');
  const [texture, pixel] = [gl.createTexture(), new Uint8Array(4)];
  gl.bindTexture(gl.TEXTURE_2D, texture);
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, image);
  gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
  gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0);
  gl.readPixels(7, 7, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixel);
  assert.deepEqual([...pixel], [200, 200, 200, 255]);
});

test("three.js's loader reads a file", async () => {
  const { image } = await new TextureLoader().loadAsync(new URL('../../docs/bridge.png', import.meta.url).href);
  assert.deepEqual([image.naturalWidth, image.naturalHeight], [1280, 720]);
});

test('an image that cannot be loaded says why', async () => {
  const messages = [];
  setMessageHandler((message) => messages.push(message));
  await assert.rejects(load(Buffer.from('GIF89a')), /not a PNG, JPEG or WebP/);
  const [event] = await once(Object.assign(new Image(), { src: 'absent.png' }), 'error');
  assert.match(event.message, /cannot load absent.png: ENOENT/);
  assert.equal(messages.length, 2);
});
