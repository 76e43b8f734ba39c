// Runs under Jest and Vitest, on jsdom and happy-dom, with softbridge/register as the set-up file.

const fs = require('node:fs');
const { toMatchPicture } = require('softbridge/testing');

expect.extend({ toMatchPicture });

function fill(gl, ...color) {
  gl.clearColor(...color);
  gl.clear(gl.COLOR_BUFFER_BIT);
}

test('a canvas element has WebGL, and follows its size', () => {
  const canvas = document.body.appendChild(document.createElement('canvas'));
  const gl = canvas.getContext('webgl2');
  expect(gl).toBeInstanceOf(WebGL2RenderingContext);
  expect(gl.canvas).toBe(canvas);
  canvas.width = 5;
  canvas.setAttribute('height', '3');
  expect([gl.drawingBufferWidth, gl.drawingBufferHeight]).toEqual([5, 3]);
  expect(canvas.toDataURL()).toMatch(/^data:image\/png;base64,iVBOR/);
  expect(require('node:util').inspect(gl).split('\n').length).toBeLessThan(4);
});

test('the element hears of a lost context, and can have it restored', async () => {
  const canvas = document.createElement('canvas');
  const extension = canvas.getContext('webgl').getExtension('WEBGL_lose_context');
  canvas.addEventListener('webglcontextlost', (event) => {
    event.preventDefault();
    setTimeout(() => extension.restoreContext());
  });
  extension.loseContext();
  await new Promise((resolve) => canvas.addEventListener('webglcontextrestored', resolve));
  expect(canvas.getContext('webgl').isContextLost()).toBe(false);
});

test('a picture that changes fails, and leaves a diff', () => {
  const canvas = Object.assign(document.createElement('canvas'), { width: 4, height: 2 });
  const gl = canvas.getContext('webgl');
  fs.rmSync('__pictures__', { recursive: true, force: true });
  fill(gl, 1, 0, 0, 1);
  expect(canvas).toMatchPicture('red');
  expect(canvas).toMatchPicture('red');
  fill(gl, 0.99, 0, 0, 1);
  expect(canvas).toMatchPicture('red', { tolerance: 3 });
  expect(() => expect(canvas).toMatchPicture('red')).toThrow(/8 of 8 pixels differ/);
  expect(fs.readdirSync('__pictures__').sort()).toEqual(['red.actual.png', 'red.diff.png', 'red.png']);
});
