const { createCanvas, installGlobals } = require('softbridge');
const draw = require('./draw.cjs');

test('softbridge draws', () => {
  installGlobals();
  expect(draw(createCanvas)).toBe('0 255 0 255 PNG data:image/png');
  expect(createCanvas(1, 1).getContext('webgl2')).toBeInstanceOf(WebGL2RenderingContext);
});
