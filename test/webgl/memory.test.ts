import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { createSoftScreen } from '../../src/drivers/soft/index.js';
import { Canvas } from '../../src/webgl/canvas.js';
import { assertError, createBuffer, nextTask } from './harness.js';

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

/** Gives contexts whose screen has room for so many resources. */
function limitedScreen(room) {
  const real = createSoftScreen();
  const live = new Set();
  const screen = {
    capabilities: real.capabilities,
    createContext: () => Object.assign(real.createContext(), { screen }),
    createResource(template) {
      if (live.size === room) return null;
      const resource = real.createResource(template);
      const destroy = resource.destroy.bind(resource);
      live.add(resource);
      return Object.assign(resource, { destroy: () => live.delete(resource) && destroy() });
    },
  };
  return { live, createContext: () => new Canvas(() => screen, 1, 1).getContext('webgl2') };
}

async function collectUntil(isDone) {
  for (let attempt = 0; attempt < 50 && !isDone(); attempt++) {
    await nextTask();
    collectGarbage();
  }
}

test('a buffer that is dropped is freed, and one that is bound is not', async () => {
  const { live, createContext } = limitedScreen(10);
  const gl = createContext();
  for (const size of [1, 2, 3]) createBuffer(gl, gl.ARRAY_BUFFER, size);
  await collectUntil(() => live.size === 1);
  assert.deepEqual(
    [...live].map(({ width }) => width),
    [3],
  );
  gl.getExtension('WEBGL_lose_context').loseContext();
  assert.equal(live.size, 0);
});

test('a context that is dropped frees all it holds', async () => {
  const { live, createContext } = limitedScreen(10);
  ((gl) => gl.clear(gl.COLOR_BUFFER_BIT))(createContext());
  assert.ok(live.size > 0);
  await collectUntil(() => live.size === 0);
  assert.equal(live.size, 0);
});

test('with few contexts, a lack of memory is an error', () => {
  const gl = limitedScreen(0).createContext();
  createBuffer(gl, gl.ARRAY_BUFFER, 4);
  assertError(gl, 'OUT_OF_MEMORY');
  gl.getExtension('WEBGL_lose_context').loseContext();
});

test('with many contexts, a lack of memory loses the least recently used', () => {
  const { createContext } = limitedScreen(20);
  const contexts = Array.from({ length: 22 }, () => {
    const gl = createContext();
    createBuffer(gl, gl.ARRAY_BUFFER, 4);
    assertError(gl, 'NO_ERROR');
    return gl;
  });
  assert.deepEqual(
    contexts.flatMap((gl, index) => (gl.isContextLost() ? [index] : [])),
    [0, 1],
  );
});
