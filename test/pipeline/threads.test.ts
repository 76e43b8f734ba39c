import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { test } from 'node:test';
import bridge from '../../examples/bridge.js';
import { createCanvas, installGlobals } from '../../src/index.js';
import { jobQueue, setThreadCount } from '../../src/runtime/index.js';
import { createProgram } from './program.js';

/** Overlapping, blended primitives, whose picture shows any change in their order. */
function confetti(canvas) {
  const gl = canvas.getContext('webgl2');
  const vertex = `#version 300 es
    out vec4 tint;
    void main() {
      vec4 place = sin(float(gl_VertexID / 6) * vec4(1.3, 2.9, 0.7, 5.1));
      tint = sin(float(gl_VertexID) * vec4(3.1, 4.7, 6.1, 8.3)) * 0.5 + 0.5;
      gl_Position = vec4(place.xyz + (tint.xyz - 0.5) * 0.15, 1.0 + 0.2 * place.w);
      gl_PointSize = 3.0;
    }`;
  const fragment = `#version 300 es
    precision highp float;
    in vec4 tint;
    out vec4 color;
    void main() { color = tint + fwidth(tint); }`;
  gl.useProgram(createProgram(gl, vertex, fragment));
  gl.enable(gl.BLEND);
  gl.blendFunc(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA);
  return () => {
    gl.clear(gl.COLOR_BUFFER_BIT);
    for (const mode of [gl.TRIANGLES, gl.LINES, gl.POINTS]) gl.drawArrays(mode, 0, 30_000);
  };
}

installGlobals();

for (const [name, scene] of Object.entries({ bridge, confetti })) {
  test(`${name} has the same bytes on 1, 2 and 5 threads`, async () => {
    const canvas = createCanvas(427, 240);
    const draw = await scene(canvas);
    const digests = [];
    for (const threads of [1, 2, 5]) {
      setThreadCount(threads);
      jobQueue().startWorkers();
      // Several frames, as the first may be over before the workers are up.
      for (let frame = 0; frame < 4; frame++) {
        draw(1.5);
        digests.push(createHash('sha256').update(canvas.toImageData().data).digest('hex'));
      }
    }
    assert.deepEqual(digests, Array(12).fill(digests[0]));
    assert.ok(new Set(new Uint32Array(canvas.toImageData().data.buffer)).size > 1000, 'the picture is blank');
  });
}
