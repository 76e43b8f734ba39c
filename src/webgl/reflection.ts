// Questions about the attributes, uniforms, blocks and outputs of a linked program.

import type { UniformBlockInfo, UniformInfo, ValueType } from '../compiler/glsl/index.js';
import { GL } from './constants.js';
import type { Context } from './context.js';
import { Dirty } from './dirty.js';
import { command, query } from './entry.js';
import { invalidOperation, invalidValue, lookUp, requireIndex } from './errors.js';
import type { Executable } from './executable.js';
import { sequence, string, uint } from './idl.js';
import { LIMITS } from './limits.js';
import { INTERNAL, requireLiving, WebGLActiveInfo } from './objects.js';
import { type Program, requireValidName, toProgram } from './program.js';
import { UniformSlot, WebGLUniformLocation } from './uniform-location.js';
import { typeEnum } from './value-types.js';

function requireLinked(c: Context, program: Program, name?: string): Executable {
  requireLiving(c.owner, program);
  if (name !== undefined) requireValidName(c, name);
  if (!program.executable) throw invalidOperation('the program is not linked');
  return program.executable;
}

/** For the questions to which a program that is not linked answers that it has nothing. */
function linkedOrEmpty(c: Context, program: Program) {
  requireLiving(c.owner, program);
  return program.executable?.linked;
}

function itemAt<T>(list: readonly T[] | undefined, index: number, what: string): T {
  const item = list?.[index];
  if (item === undefined) throw invalidValue(`the index is ${index}, but the program has ${list?.length ?? 0} ${what}`);
  return item;
}

function activeInfo({ name, type, size = 1 }: { name: string; type: ValueType; size?: number }): WebGLActiveInfo {
  return new WebGLActiveInfo(INTERNAL, { name, type: typeEnum(type), size });
}

/** Splits "a[2]" into "a" and 2. The element is -1 if there is no subscript. */
function splitSubscript(name: string): [base: string, element: number] {
  const match = /^(.*)\[(\d+)\]$/.exec(name);
  return match ? [match[1], Number(match[2])] : [name, -1];
}

function getUniformLocation(executable: Executable, name: string): WebGLUniformLocation | null {
  const [base, subscript] = splitSubscript(name);
  const whole = executable.findUniform(name);
  const info = whole ?? (subscript < 0 ? undefined : executable.findUniform(`${base}[0]`));
  const element = whole ? 0 : subscript;
  if (!info || info.blockIndex >= 0 || element >= info.size || name.startsWith('gl_')) return null;
  return new WebGLUniformLocation(INTERNAL, new UniformSlot(executable, info, element));
}

export const reflectionMethods = {
  getActiveAttrib: query([toProgram, uint], (c, program, index) =>
    activeInfo(itemAt(linkedOrEmpty(c, program)?.attributes, index, 'active attributes')),
  ),

  getActiveUniform: query([toProgram, uint], (c, program, index) =>
    activeInfo(itemAt(linkedOrEmpty(c, program)?.uniforms, index, 'active uniforms')),
  ),

  getAttribLocation: query(
    [toProgram, string],
    (c, program, name) =>
      requireLinked(c, program, name).linked.attributes.find((a) => a.name === name)?.location ?? -1,
    -1,
  ),

  getUniformLocation: query([toProgram, string], (c, program, name) =>
    getUniformLocation(requireLinked(c, program, name), name),
  ),
};

const inBlock = (read: (info: UniformInfo) => number) => (info: UniformInfo) => (info.blockIndex < 0 ? -1 : read(info));

const UNIFORM_PARAMETERS = new Map<number, (info: UniformInfo) => number | boolean>([
  [GL.UNIFORM_TYPE, (info) => typeEnum(info.type)],
  [GL.UNIFORM_SIZE, (info) => info.size],
  [GL.UNIFORM_BLOCK_INDEX, (info) => info.blockIndex],
  [GL.UNIFORM_OFFSET, inBlock((info) => info.offset)],
  [GL.UNIFORM_ARRAY_STRIDE, inBlock((info) => info.arrayStride)],
  [GL.UNIFORM_MATRIX_STRIDE, inBlock((info) => info.matrixStride)],
  [GL.UNIFORM_IS_ROW_MAJOR, (info) => info.rowMajor],
]);

const BLOCK_PARAMETERS = new Map<number, (block: UniformBlockInfo, binding: number) => number | boolean | Uint32Array>([
  [GL.UNIFORM_BLOCK_BINDING, (_, binding) => binding],
  [GL.UNIFORM_BLOCK_DATA_SIZE, (block) => block.byteSize],
  [GL.UNIFORM_BLOCK_ACTIVE_UNIFORMS, (block) => block.uniformIndices.length],
  [GL.UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES, (block) => Uint32Array.from(block.uniformIndices)],
  [GL.UNIFORM_BLOCK_REFERENCED_BY_VERTEX_SHADER, (block) => block.inVertex],
  [GL.UNIFORM_BLOCK_REFERENCED_BY_FRAGMENT_SHADER, (block) => block.inFragment],
]);

export const reflectionMethods2 = {
  getFragDataLocation: query(
    [toProgram, string],
    (c, program, name) => {
      const [base, element] = splitSubscript(name);
      const output = requireLinked(c, program, name).linked.fragmentOutputs.find((o) => o.name === base);
      if (!output || name.startsWith('gl_') || element >= (output.isArray ? output.size : 0)) return -1;
      return output.location + Math.max(element, 0);
    },
    -1,
  ),

  getUniformIndices: query([toProgram, sequence(string)], (c, program, names) => {
    const uniforms = linkedOrEmpty(c, program)?.uniforms ?? [];
    return names.map((name) => uniforms.indexOf(program.executable?.findUniform(name) as UniformInfo) >>> 0);
  }),

  getActiveUniforms: query([toProgram, sequence(uint), uint], (c, program, indices, pname) => {
    const uniforms = linkedOrEmpty(c, program)?.uniforms;
    const read = lookUp(UNIFORM_PARAMETERS, 'uniform parameter', pname);
    return indices.map((index) => read(itemAt(uniforms, index, 'active uniforms')));
  }),

  getUniformBlockIndex: query(
    [toProgram, string],
    (c, program, name) => {
      const blocks = linkedOrEmpty(c, program)?.uniformBlocks ?? [];
      requireValidName(c, name);
      return blocks.findIndex((block) => block.name === name || block.name === `${name}[0]`) >>> 0;
    },
    0,
  ),

  getActiveUniformBlockParameter: query([toProgram, uint, uint], (c, program, index, pname) => {
    const { linked, blockBindings } = requireLinked(c, program);
    const block = itemAt(linked.uniformBlocks, index, 'uniform blocks');
    return lookUp(BLOCK_PARAMETERS, 'uniform block parameter', pname)(block, blockBindings[index]);
  }),

  getActiveUniformBlockName: query(
    [toProgram, uint],
    (c, program, index) => itemAt(requireLinked(c, program).linked.uniformBlocks, index, 'uniform blocks').name,
  ),

  uniformBlockBinding: command([toProgram, uint, uint], (c, program, index, binding) => {
    itemAt(linkedOrEmpty(c, program)?.uniformBlocks, index, 'uniform blocks');
    requireIndex('the binding', binding, LIMITS.maxUniformBufferBindings);
    requireLinked(c, program).blockBindings[index] = binding;
    c.dirty |= Dirty.UniformBlocks;
  }),

  getTransformFeedbackVarying: query([toProgram, uint], (c, program, index) =>
    activeInfo(itemAt(requireLinked(c, program).linked.feedbackVaryings, index, 'transform feedback varyings')),
  ),
};
