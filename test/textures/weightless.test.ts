import assert from 'node:assert/strict';
import { test } from 'node:test';
import { passDebugging } from '../../src/compiler/passes/pass.js';
import { createContext, draw, essl3, useShader } from '../webgl/harness.js';

passDebugging.validate = true;

/** The red bytes of a row of 16 pixels, where the texture reads 200 and `w` is 0 in the left half and then 1/4. */
function row(red, body = '') {
  const gl = createContext('webgl2', 16);
  gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 1, 1, 0, gl.RGBA, gl.UNSIGNED_BYTE, Uint8Array.of(200, 40, 0, 255));
  const shade = `uniform sampler2D image; uniform int zero;
    float shade() {
      vec4 t = texture(image, gl_FragCoord.xy);
      float w = clamp(gl_FragCoord.x - 9.0, 0.0, 0.25), sum = 0.0;
      ${body}
      return ${red};
    }`;
  useShader(gl, essl3('vec4(shade())', shade));
  draw(gl);
  const pixels = new Uint8Array(64);
  gl.readPixels(0, 0, 16, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
  return [0, 8, 9, 15].map((x) => pixels[4 * x]);
}

test('a lookup is made wherever some lane gives it weight', () => {
  assert.deepEqual(row('mix(t.r, 0.0, 1.0 - w)'), [0, 0, 50, 50]);
  assert.deepEqual(row('mix(0.4, t.r, w) + t.g * w + 0.001'), [102, 102, 137, 137]);
  assert.deepEqual(row('t.r * w + t.g'), [40, 40, 90, 90]);
  assert.deepEqual(row('(t.r * w + t.g) * w * 2.0'), [0, 0, 45, 45]);
});

test('a weighted lookup works inside a loop that lanes leave at different times', () => {
  const loop = 'for (int i = zero; i < int(gl_FragCoord.x) / 5; i++) sum += texture(image, vec2(i)).r * w;';
  assert.deepEqual(row('sum', loop), [0, 0, 50, 150]);
});
