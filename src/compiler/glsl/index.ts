import type { TranslationUnit } from './ast.js';
import { CompileError, type Diagnostic, formatLog, LinkError } from './diagnostics.js';
import { linkUnits, type Program } from './link/program.js';
import type { CompileOptions, LinkOptions, Stage } from './options.js';
import { parseUnit } from './parse/unit.js';
import { preprocess } from './preprocess/preprocessor.js';

export type { Diagnostic } from './diagnostics.js';
export * from './options.js';
export type * from './reflection.js';

export interface CompiledShader {
  readonly ok: boolean;
  readonly stage: Stage;
  readonly log: string;
  readonly diagnostics: readonly Diagnostic[];
  /** For `linkProgram`; null unless `ok`. */
  readonly unit: TranslationUnit | null;
}

export interface LinkedProgram extends Program {
  ok: true;
  log: string;
}

export type LinkResult = LinkedProgram | { ok: false; log: string };

/** Yields between phases, so that the caller can do other things. */
type Phases<Result> = Generator<void, Result, void>;

function finish<Result>(phases: Phases<Result>): Result {
  let next = phases.next();
  while (!next.done) next = phases.next();
  return next.value;
}

/** Takes the source as the user gave it: comments and characters outside GLSL's set are dealt with here. */
export function compileShader(source: string, options: CompileOptions): CompiledShader {
  return finish(compileInPhases(source, options));
}

export function* compileInPhases(source: string, options: CompileOptions): Phases<CompiledShader> {
  const diagnostics: Diagnostic[] = [];
  let unit: TranslationUnit | null = null;
  try {
    const preprocessed = preprocess(source, options, diagnostics);
    yield;
    unit = parseUnit(preprocessed, options, diagnostics);
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
    diagnostics.push(error.diagnostic);
  }
  return { ok: unit !== null, stage: options.stage, log: formatLog(diagnostics), diagnostics, unit };
}

/** A compiled shader is immutable, and may be linked into any number of programs. */
export function linkProgram(vertex: CompiledShader, fragment: CompiledShader, options: LinkOptions = {}): LinkResult {
  return finish(linkInPhases(vertex, fragment, options));
}

export function* linkInPhases(
  vertex: CompiledShader,
  fragment: CompiledShader,
  options: LinkOptions,
): Phases<LinkResult> {
  const failure = (reason: string): LinkResult => ({ ok: false, log: `ERROR: ${reason}\n` });
  if (vertex.unit?.stage !== 'vertex') return failure('the program has no compiled vertex shader');
  if (fragment.unit?.stage !== 'fragment') return failure('the program has no compiled fragment shader');
  try {
    return { ok: true, log: '', ...(yield* linkUnits(vertex.unit, fragment.unit, options)) };
  } catch (error) {
    if (error instanceof LinkError) return failure(error.message);
    throw error;
  }
}
