// Times one pixel shader on the Radeon model and through WebGL. Run it with `node --import tsx`.

import { createCanvas } from '../src/index.js';
import { encode } from '../src/radeon.js';
import { alu, bits, exportOf, group } from '../test/radeon/assembler.js';
import { boot } from '../test/radeon/driver.js';

const [SIZE, LAYERS, STEPS, ROUNDS] = [1024, 8, 8, 15];
const CORNERS = Array.from({ length: LAYERS }, () => [
  [0, 0],
  [2 * SIZE, 0],
  [0, 2 * SIZE],
]).flat();

function radeonFrame() {
  const gpu = boot('redwood', { memoryBytes: 16 << 20 });
  const each = (instruction) => group(...[...'xyzw'].map(instruction));
  const interpolate = group(['INTERP_XY', 'R2.x', 'R0.y', 'Param0.x'], ['INTERP_XY', 'R2.y', 'R0.x', 'Param0.x']);
  const start = each((c, i) => ['MUL_IEEE', `R1.${c}`, `R2.${'xy'[i % 2]}`, bits((i + 1) / SIZE)]);
  const step = [
    each((c) => ['MULADD_IEEE', `R1.${c}`, `R1.${c}`, `R1.${c}`, 'R2.x']),
    each((c) => ['FRACT', `R1.${c}`, `R1.${c}`]),
  ];
  gpu.shader('PS', [alu('ALU', interpolate, start, ...new Array(STEPS).fill(step).flat()), exportOf(0, 0, 1)]);
  gpu.set({
    VGT_PRIMITIVE_TYPE: 4,
    PA_SC_WINDOW_SCISSOR_BR: { X: SIZE, Y: SIZE },
    CB_COLOR_BASE: 0x1000,
    CB_COLOR_PITCH: SIZE / 8 - 1,
    CB_COLOR_SLICE: SIZE ** 2 / 64 - 1,
    CB_COLOR_INFO: { FORMAT: 26, ARRAY_MODE: 1 },
    CB_BLEND_CONTROL: { ENABLE: 1, COLOR_SRCBLEND: 4, COLOR_DESTBLEND: 5 },
  });
  gpu.vertices(...CORNERS);
  return () => gpu.run(encode('DRAW_INDEX_AUTO', { INDEX_COUNT: CORNERS.length }));
}

function webglFrame() {
  const gl = createCanvas(SIZE, SIZE).getContext('webgl2', { antialias: false, depth: false });
  const program = gl.createProgram();
  const sources = {
    VERTEX_SHADER: `out vec2 at; void main() {
      at = ${2 * SIZE}.0 * vec2(gl_VertexID % 3 == 1, gl_VertexID % 3 == 2);
      gl_Position = vec4(at / ${SIZE / 2}.0 - 1.0, 0, 1); }`,
    FRAGMENT_SHADER: `precision highp float; in vec2 at; out vec4 color; void main() {
      color = at.xyxy * (vec4(1, 2, 3, 4) / ${SIZE}.0); ${'color = fract(color * color + at.x);'.repeat(STEPS)} }`,
  };
  for (const [type, source] of Object.entries(sources)) {
    const shader = gl.createShader(gl[type]);
    gl.shaderSource(shader, `#version 300 es\n${source}`);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  gl.useProgram(program);
  gl.enable(gl.BLEND);
  gl.blendFunc(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA);
  return () => {
    gl.drawArrays(gl.TRIANGLES, 0, CORNERS.length);
    gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
    if (gl.getError()) throw new Error('the WebGL frame failed');
  };
}

function time(frame) {
  const start = performance.now();
  frame();
  return performance.now() - start;
}

const frames = [radeonFrame(), webglFrame()];
const rounds = Array.from({ length: ROUNDS }, () => frames.map(time)).sort((a, b) => a[0] / a[1] - b[0] / b[1]);
const [radeon, webgl] = rounds[ROUNDS >> 1];
console.log(`Radeon ${radeon.toFixed(1)} ms, WebGL ${webgl.toFixed(1)} ms, ratio ${(radeon / webgl).toFixed(2)}`);
