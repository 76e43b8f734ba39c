import { type CompiledShader, compileInPhases } from '../compiler/glsl/index.js';
import { GL } from './constants.js';
import type { Context } from './context.js';
import { Deferred } from './deferred.js';
import { always, command, query } from './entry.js';
import { invalidEnum } from './errors.js';
import { defineInterface, nullable, string, uint } from './idl.js';
import {
  INTERNAL,
  isDeletable,
  ObjectState,
  type Owner,
  requireLiving,
  stateOf,
  WebGLObject,
  WebGLShaderPrecisionFormat,
} from './objects.js';

export class WebGLShader extends WebGLObject<Shader> {}
defineInterface(WebGLShader, 'WebGLShader');

export class Shader extends ObjectState {
  readonly handle: WebGLShader = new WebGLShader(INTERNAL, this);
  source = '';
  /** The last compilation, and the source that it was given. */
  compilation: Deferred<CompiledShader> | null = null;
  compiledSource = '';

  constructor(
    owner: Owner,
    readonly type: number,
  ) {
    super(owner);
  }

  get compiled(): CompiledShader | undefined {
    return this.compilation?.finish();
  }
}

export const toShader = stateOf(WebGLShader);

export const reportsCompletion = (c: Context): boolean => c.features.has('KHR_parallel_shader_compile');

/** Shorter sources compile in milliseconds. Doing so at once keeps a scene's first frame the same on every run. */
const BACKGROUND_SOURCE_LENGTH = 256 << 10;

export function compilesInBackground(c: Context, shader: Shader | null): boolean {
  return reportsCompletion(c) && shader !== null && shader.compiledSource.length > BACKGROUND_SOURCE_LENGTH;
}

function requireShaderType(type: number): void {
  if (type !== GL.VERTEX_SHADER && type !== GL.FRAGMENT_SHADER) throw invalidEnum('shader type', type);
}

function getShaderParameter(c: Context, shader: Shader, pname: number): boolean | number | null {
  // So that a loop that polls for completion ends.
  if (c.lost) return pname === GL.COMPLETION_STATUS ? true : null;
  requireLiving(c.owner, shader);
  if (pname === GL.SHADER_TYPE) return shader.type;
  if (pname === GL.DELETE_STATUS) return shader.deleted;
  if (pname === GL.COMPILE_STATUS) return shader.compiled?.ok ?? false;
  if (pname === GL.COMPLETION_STATUS && reportsCompletion(c)) return shader.compilation?.isDone ?? true;
  throw invalidEnum('shader parameter', pname);
}

export const shaderMethods = {
  createShader: always([uint], (c, type): WebGLShader | null => {
    requireShaderType(type);
    return new Shader(c.newObjectOwner, type).handle;
  }),

  deleteShader: command([nullable(toShader)], (c, shader) => {
    if (isDeletable(c.owner, shader)) shader.markDeleted();
  }),

  isShader: query([nullable(toShader)], (c, shader) => shader?.owner === c.owner && !shader.gone, false),

  shaderSource: command([toShader, string], (c, shader, source) => {
    requireLiving(c.owner, shader);
    shader.source = source;
  }),

  compileShader: command([toShader], (c, shader) => {
    requireLiving(c.owner, shader);
    const stage = shader.type === GL.VERTEX_SHADER ? 'vertex' : 'fragment';
    const phases = compileInPhases(shader.source, { stage, webglVersion: c.version, extensions: [...c.features] });
    shader.compiledSource = shader.source;
    shader.compilation = new Deferred(phases, compilesInBackground(c, shader));
  }),

  getShaderParameter: always([toShader, uint], getShaderParameter),

  getShaderInfoLog: query([toShader], (c, shader) => {
    requireLiving(c.owner, shader);
    return shader.compiled?.log ?? '';
  }),

  getShaderSource: query([toShader], (c, shader) => {
    requireLiving(c.owner, shader);
    return shader.source;
  }),

  // Every precision is computed at 32 bits.
  getShaderPrecisionFormat: query([uint, uint], (_c, type, precision) => {
    requireShaderType(type);
    if (precision < GL.LOW_FLOAT || precision > GL.HIGH_INT) throw invalidEnum('precision type', precision);
    return new WebGLShaderPrecisionFormat(
      INTERNAL,
      precision < GL.LOW_INT
        ? { rangeMin: 127, rangeMax: 127, precision: 23 }
        : { rangeMin: 31, rangeMax: 30, precision: 0 },
    );
  }),
};

/** The compiler takes GLSL ES as it is, so the source that the driver got is the application's. */
export const getTranslatedShaderSource = query([toShader], (c, shader) => {
  requireLiving(c.owner, shader);
  return shader.compiled?.ok ? shader.compiledSource : '';
});
