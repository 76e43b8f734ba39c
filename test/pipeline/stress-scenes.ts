// Prints a digest of each of a few pictures that reach every optimisation, and one of the code that drew them.
import { createHash } from 'node:crypto';
import { createCanvas } from '../../src/index.js';
import { createProgram } from './program.js';

const code = createHash('sha256');
const { Module } = WebAssembly;
WebAssembly.Module = new Proxy(Module, {
  construct(_, [bytes]) {
    code.update(bytes);
    return new Module(bytes);
  },
});

const VERTEX = `#version 300 es
  uniform float size, seed;
  out vec4 tint;
  out vec2 uv;
  flat out float shade;
  void main() {
    vec4 place = sin(float(gl_VertexID / 3) * vec4(1.3, 2.9, 0.7, 5.1) + seed);
    vec2 corner = sin(float(gl_VertexID) * vec2(3.1, 4.7));
    tint = pow(sin(float(gl_VertexID) * vec4(7.1, 1.7, 6.1, 8.3)) * 0.4 + 0.5, cos(place) + seed);
    shade = place.w;
    gl_PointSize = 5.0;
    uv = corner * 3.0;
    gl_Position = vec4(place.xy + corner * size, place.z * 0.9 + corner.x * 0.05, 1.0);
  }`;
const FRAGMENT = `#version 300 es
  precision highp float;
  uniform sampler2D image;
  uniform float seed;
  uniform bool marches;
  in vec4 tint;
  in vec2 uv;
  flat in float shade;
  out vec4 color;
  void main() {
    color = tint * texture(image, uv) * cos(seed * 0.1) * cos(shade * 0.3);
    if (marches) {
      for (float t = tint.x; t < 3.0; t += 0.3 + color.y) color.xyz = abs(sin(color.yzx * 3.0 + t) * cos(color.zxy));
    }
  }`;

function render(antialias) {
  const canvas = createCanvas(200, 131);
  const gl = canvas.getContext('webgl2', { antialias, stencil: true });
  const program = createProgram(gl, VERTEX, FRAGMENT);
  gl.useProgram(program);
  gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
  const texels = Uint8Array.from({ length: 1024 }, (_, i) => 255 - ((i * 37) % 120));
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 16, 16, 0, gl.RGBA, gl.UNSIGNED_BYTE, texels);
  gl.generateMipmap(gl.TEXTURE_2D);
  let seed = 0;
  const draw = (triangles, size, marches = false) => {
    gl.uniform1f(gl.getUniformLocation(program, 'size'), size);
    gl.uniform1f(gl.getUniformLocation(program, 'seed'), 1 + (++seed % 7) / 3);
    gl.uniform1i(gl.getUniformLocation(program, 'marches'), +marches);
    gl.drawArrays(gl.TRIANGLES, 0, 3 * triangles);
  };
  const digests = [];
  const frame = (gray, depth, body) => {
    gl.clearColor(gray, gray, gray, 1);
    gl.clearDepth(depth);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT | gl.STENCIL_BUFFER_BIT);
    body();
    digests.push(createHash('sha256').update(canvas.toImageData().data).digest('hex').slice(0, 12));
  };

  gl.enable(gl.DEPTH_TEST);
  for (const gray of [0.2, 0.2, 0.6, 0.6]) frame(gray, 1, () => draw(2, 0.2));
  frame(0, 1, () => {
    for (let i = 0; i < 24; i++) draw(20, 0.9, i % 2 === 0);
    draw(9000, 0.02);
    gl.depthFunc(gl.GREATER);
    draw(200, 0.9);
    gl.depthFunc(gl.LEQUAL);
    draw(200, 0.5);
  });
  frame(0, 0, () => {
    gl.enable(gl.STENCIL_TEST);
    gl.depthFunc(gl.ALWAYS);
    for (const reference of [1, 2]) {
      gl.stencilFunc(gl.ALWAYS, reference, 255);
      gl.stencilOp(gl.KEEP, gl.KEEP, gl.REPLACE);
      draw(3, 1.2);
      gl.stencilFunc(gl.EQUAL, reference, 255);
      gl.stencilOp(gl.KEEP, gl.KEEP, gl.KEEP);
      draw(400, 0.3);
    }
    gl.disable(gl.STENCIL_TEST);
  });
  gl.enable(gl.BLEND);
  gl.blendFunc(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA);
  frame(0.5, 1, () => {
    draw(3, 9);
    gl.flush();
    draw(5, 0.4);
    gl.drawArrays(gl.POINTS, 0, 99);
  });
  return digests;
}

console.log(JSON.stringify({ pictures: [...render(false), ...render(true)], code: code.digest('hex') }));
