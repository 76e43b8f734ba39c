import { type CompiledShader, type LinkOptions, linkInPhases } from '../compiler/glsl/index.js';
import { GL } from './constants.js';
import type { Context } from './context.js';
import { Deferred, type Steps } from './deferred.js';
import { Dirty } from './dirty.js';
import { always, command, query } from './entry.js';
import { invalidEnum, invalidOperation, invalidValue, requireIndex } from './errors.js';
import { Executable } from './executable.js';
import { defineInterface, nullable, sequence, string, uint } from './idl.js';
import { LIMITS, MAX_ATTRIBS } from './limits.js';
import { exchange, INTERNAL, isDeletable, ObjectState, requireLiving, stateOf, WebGLObject } from './objects.js';
import { compilesInBackground, reportsCompletion, type Shader, toShader } from './shader.js';

export class WebGLProgram extends WebGLObject<Program> {}
defineInterface(WebGLProgram, 'WebGLProgram');

export class Program extends ObjectState {
  readonly handle: WebGLProgram = new WebGLProgram(INTERNAL, this);
  vertex: Shader | null = null;
  fragment: Shader | null = null;
  /** The last link, which gives an executable or says why it could not. */
  linking: Deferred<Executable | string> | null = null;
  validationLog = '';
  validated = false;
  /** The number of active transform feedback objects that began with this program. */
  feedbackUses = 0;

  // These take effect at the next link.
  readonly attributeBindings = new Map<string, number>();
  feedbackVaryings: string[] = [];
  feedbackMode: number = GL.INTERLEAVED_ATTRIBS;

  /** Null unless the last link succeeded. */
  get executable(): Executable | null {
    const result = this.linking?.finish();
    return typeof result === 'object' ? result : null;
  }

  get log(): string {
    const result = this.linking?.finish() ?? '';
    return (typeof result === 'string' ? result : result.linked.log) + this.validationLog;
  }

  protected override destroy(): void {
    this.vertex = exchange(this.vertex, null);
    this.fragment = exchange(this.fragment, null);
    this.linking = null;
  }
}

export const toProgram = stateOf(WebGLProgram);
const toProgramOrNull = nullable(toProgram);

/** Outside GLSL ES's character set (WebGL 1.0, "Characters Outside the GLSL Source Character Set"). */
const FOREIGN_CHARACTER = /[^\t-\r -~]|["$'@\\`]/;

export function requireValidName(c: Context, name: string): void {
  const limit = c.version === 1 ? 256 : 1024;
  if (name.length > limit) throw invalidValue(`the name has ${name.length} characters, and the limit is ${limit}`);
  if (FOREIGN_CHARACTER.test(name))
    throw invalidValue(`the name ${JSON.stringify(name)} has a character that GLSL lacks`);
}

const stageOf = (shader: Shader) => (shader.type === GL.VERTEX_SHADER ? 'vertex' : 'fragment');

type Compilation = Deferred<CompiledShader> | null | undefined;

function* link(
  c: Context,
  vertex: Compilation,
  fragment: Compilation,
  options: LinkOptions,
): Steps<Executable | string> {
  if (!vertex || !fragment) return `ERROR: the program has no compiled ${vertex ? 'fragment' : 'vertex'} shader\n`;
  const linked = yield* linkInPhases(yield* vertex.wait(), yield* fragment.wait(), options);
  if (!linked.ok) return linked.log;
  if (c.lost) return 'ERROR: the context is lost\n';
  return new Executable(
    c.pipe,
    linked,
    options.feedbackMode === 'separate' ? GL.SEPARATE_ATTRIBS : GL.INTERLEAVED_ATTRIBS,
  );
}

function useProgram(c: Context, program: Program | null): void {
  if (program !== null) {
    if (program.owner !== c.owner || program.deleted) requireLiving(c.owner, program);
    if (program.executable === null) throw invalidOperation('the program is not linked');
  }
  if (c.feedback.isCapturing) throw invalidOperation('transform feedback is active and not paused');
  if (program === c.program) return;
  c.program = exchange(c.program, program);
  c.executable = program === null ? null : program.executable;
  c.dirty |= Dirty.Program;
}

function getProgramParameter(c: Context, program: Program, pname: number): boolean | number | null {
  // So that a loop that polls for completion ends.
  if (c.lost) return pname === GL.COMPLETION_STATUS ? true : null;
  requireLiving(c.owner, program);
  if (pname === GL.COMPLETION_STATUS && reportsCompletion(c)) return program.linking?.isDone ?? true;
  const linked = program.executable?.linked;
  switch (pname) {
    case GL.DELETE_STATUS:
      return program.deleted;
    case GL.LINK_STATUS:
      return linked !== undefined;
    case GL.VALIDATE_STATUS:
      return program.validated;
    case GL.ATTACHED_SHADERS:
      return (program.vertex ? 1 : 0) + (program.fragment ? 1 : 0);
    case GL.ACTIVE_ATTRIBUTES:
      return linked?.attributes.length ?? 0;
    case GL.ACTIVE_UNIFORMS:
      return linked?.uniforms.length ?? 0;
  }
  if (c.version === 2) {
    if (pname === GL.ACTIVE_UNIFORM_BLOCKS) return linked?.uniformBlocks.length ?? 0;
    if (pname === GL.TRANSFORM_FEEDBACK_VARYINGS) return linked?.feedbackVaryings.length ?? 0;
    if (pname === GL.TRANSFORM_FEEDBACK_BUFFER_MODE) return program.executable?.feedbackMode ?? GL.INTERLEAVED_ATTRIBS;
  }
  throw invalidEnum('program parameter', pname);
}

export const programMethods = {
  createProgram: always([], (c) => new Program(c.newObjectOwner).handle),

  deleteProgram: command([toProgramOrNull], (c, program) => {
    if (isDeletable(c.owner, program)) program.markDeleted();
  }),

  isProgram: query([toProgramOrNull], (c, program) => program?.owner === c.owner && !program.gone, false),

  attachShader: command([toProgram, toShader], (c, program, shader) => {
    requireLiving(c.owner, program);
    requireLiving(c.owner, shader);
    const stage = stageOf(shader);
    if (program[stage]) throw invalidOperation(`the program already has a ${stage} shader`);
    program[stage] = exchange(null, shader);
  }),

  detachShader: command([toProgram, toShader], (c, program, shader) => {
    requireLiving(c.owner, program);
    requireLiving(c.owner, shader);
    if (program[stageOf(shader)] !== shader) throw invalidOperation('the shader is not attached to the program');
    program[stageOf(shader)] = exchange(shader, null);
  }),

  getAttachedShaders: query([toProgram], (c, program) => {
    requireLiving(c.owner, program);
    return [program.vertex, program.fragment].flatMap((shader) => (shader ? [shader.handle] : []));
  }),

  bindAttribLocation: command([toProgram, uint, string], (c, program, index, name) => {
    requireLiving(c.owner, program);
    requireValidName(c, name);
    requireIndex('the index', index, MAX_ATTRIBS);
    if (/^(gl|_?webgl)_/.test(name)) throw invalidOperation(`the name ${name} has a reserved prefix`);
    program.attributeBindings.set(name, index);
  }),

  linkProgram: command([toProgram], (c, program) => {
    requireLiving(c.owner, program);
    if (program.feedbackUses > 0) throw invalidOperation('an active transform feedback uses the program');
    const steps = link(c, program.vertex?.compilation, program.fragment?.compilation, {
      attributeBindings: new Map(program.attributeBindings),
      feedbackVaryings: program.feedbackVaryings,
      feedbackMode: program.feedbackMode === GL.SEPARATE_ATTRIBS ? 'separate' : 'interleaved',
    });
    const inBackground = compilesInBackground(c, program.vertex) || compilesInBackground(c, program.fragment);
    program.linking = new Deferred(steps, inBackground);
    program.validationLog = '';
    program.validated = false;
    if (program !== c.program) return;
    c.executable = program.executable;
    c.dirty |= Dirty.Program;
  }),

  validateProgram: command([toProgram], (c, program) => {
    requireLiving(c.owner, program);
    const problem = program.executable ? program.executable.samplerConflict() : 'the program is not linked';
    program.validated = problem === null;
    program.validationLog = problem !== null && program.executable ? `ERROR: ${problem}\n` : '';
  }),

  useProgram: command([toProgramOrNull], useProgram),

  getProgramParameter: always([toProgram, uint], getProgramParameter),

  getProgramInfoLog: query([toProgram], (c, program) => {
    requireLiving(c.owner, program);
    return program.log;
  }),
};

export const programMethods2 = {
  transformFeedbackVaryings: command([toProgram, sequence(string), uint], (c, program, varyings, mode) => {
    requireLiving(c.owner, program);
    if (mode !== GL.INTERLEAVED_ATTRIBS && mode !== GL.SEPARATE_ATTRIBS) throw invalidEnum('buffer mode', mode);
    const limit = LIMITS.maxTransformFeedbackSeparateAttribs;
    if (mode === GL.SEPARATE_ATTRIBS && varyings.length > limit) {
      throw invalidValue(`got ${varyings.length} separate varyings, and the limit is ${limit}`);
    }
    program.feedbackVaryings = varyings;
    program.feedbackMode = mode;
  }),
};
