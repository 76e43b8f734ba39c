import type { CompileOptions, LinkOptions, Stage } from './options.js';
import type { ProgramReflection } from './reflection.js';

export * from './options.js';
export type * from './reflection.js';

// biome-ignore lint/suspicious/noExplicitAny: stands in for the IR's type
type Shader = any;

export interface Diagnostic {
  severity: 'error' | 'warning';
  line: number;
  column: number;
  message: string;
}

export interface CompiledShader {
  readonly ok: boolean;
  readonly stage: Stage;
  readonly log: string;
  readonly diagnostics: readonly Diagnostic[];
}

export interface LinkedProgram extends ProgramReflection {
  ok: true;
  log: string;
  vertex: Shader;
  fragment: Shader;
}

export type LinkResult = LinkedProgram | { ok: false; log: string };

/** Takes the source as the user gave it: comments and characters outside GLSL's set are dealt with here. */
export function compileShader(_source: string, _options: CompileOptions): CompiledShader {
  throw new Error('GLSL compilation is not implemented');
}

/** A compiled shader is immutable, and may be linked into any number of programs. */
export function linkProgram(
  _vertex: CompiledShader,
  _fragment: CompiledShader,
  _options: LinkOptions = {},
): LinkResult {
  throw new Error('GLSL linking is not implemented');
}
