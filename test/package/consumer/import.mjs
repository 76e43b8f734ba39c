import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { createCanvas, WebGL2RenderingContext } from 'softbridge';
import draw from './draw.cjs';

assert.equal(createRequire(import.meta.url)('softbridge').WebGL2RenderingContext, WebGL2RenderingContext);
assert.equal(createCanvas(1, 1).getContext('webgl2').constructor.name, 'WebGL2RenderingContext');
console.log(draw(createCanvas));
