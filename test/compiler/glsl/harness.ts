import assert from 'node:assert/strict';
import { compileShader, linkProgram } from '../../../src/compiler/glsl/index.js';
import { interpret } from '../../../src/compiler/interpreter/index.js';
import { bitsToFloat, floatBits } from '../../../src/compiler/ir/index.js';

export const ES3 = '#version 300 es\nprecision highp float; precision highp int;\n';
export const ES1 = 'precision highp float; precision highp int;\n';

export const compile = (source, options = {}) =>
  compileShader(source, { stage: 'fragment', webglVersion: 2, ...options });

/** A stage that is null gets an empty shader of the other's version. */
export function tryLink(vertex, fragment, options = {}) {
  const empty = `${(vertex ?? fragment).startsWith('#version 300') ? ES3 : ES1}void main() {}`;
  const { extensions } = options;
  const shaders = [
    compile(vertex ?? empty, { stage: 'vertex', extensions }),
    compile(fragment ?? empty, { extensions }),
  ];
  for (const shader of shaders) assert.ok(shader.ok, shader.log);
  return linkProgram(shaders[0], shaders[1], options);
}

export function link(vertex, fragment, options = {}) {
  const program = tryLink(vertex, fragment, options);
  assert.ok(program.ok, program.log);
  return program;
}

/** Runs a program's fragment shader for one pixel. Numbers given for a float uniform are floats. */
export function shade(program, uniforms = {}, environment = {}) {
  const block = program.initialDefaultBlock.slice();
  for (const { name, type, offset } of program.uniforms) {
    const values = [uniforms[name.replace(/\[0\]$/, '')] ?? []].flat();
    if (values.length > 0) block.set(type.scalar === 'float' ? values.map(floatBits) : values, offset / 4);
  }
  const constantBuffers = [block, ...(environment.blocks ?? [])];
  const { outputs, discarded } = interpret(program.fragment, { ...environment, constantBuffers });
  return { outputs, discarded, color: [0, 1, 2, 3].map((slot) => bitsToFloat(outputs.get(slot))) };
}

/** The `color` that a GLSL ES 3.00 fragment shader writes. */
export const colorOf = (source, uniforms = {}, environment = {}) =>
  shade(link(null, `${ES3}out vec4 color;\n${source}`), uniforms, environment).color;
