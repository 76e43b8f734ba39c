import type { TranslationUnit, UserFunction, Variable } from '../ast.js';
import { abort, type Diagnostic, LinkError } from '../diagnostics.js';
import type { CompileOptions } from '../options.js';
import type { Preprocessed } from '../preprocess/preprocessor.js';
import { lengthOf } from '../types.js';
import { parseDeclaration } from './declarations.js';
import { Parser } from './parser.js';

const MAX_CALL_DEPTH = 256;

/** Gives null after errors that it has added to `diagnostics`, and throws one that parsing cannot go on from. */
export function parseUnit(
  source: Preprocessed,
  options: CompileOptions,
  diagnostics: Diagnostic[],
): TranslationUnit | null {
  const p = new Parser(source, options, diagnostics);
  const parseOne = (): void => {
    try {
      for (const statement of parseDeclaration(p)) p.globals.push(statement);
    } catch (error) {
      // Constants are evaluated by the code that lowers shaders, under its limits.
      if (error instanceof LinkError) abort(p.token, p.token.text, 'constant expression too complex');
      throw error;
    }
  };
  while (p.token.kind !== 'end') if (!p.accept(';')) p.recovering(parseOne);
  if (diagnostics.some(({ severity }) => severity === 'error')) return null;

  const main = p.functions.find(({ name, body }) => name === 'main' && body) ?? abort(p.token, '', 'Missing main()');
  checkCallGraph(p.functions);
  checkBuiltins(p);
  // Transform feedback can capture these whether or not the shader names them.
  for (const name of ['gl_Position', 'gl_PointSize']) p.lookup(name);
  if (p.stage === 'fragment') checkOutputLocations(p);

  const reached = new Set([p.prologue, main]);
  const active = new Set<Variable>();
  for (const { callees, globals } of reached) {
    for (const callee of callees) reached.add(callee);
    for (const variable of globals) active.add(variable);
  }
  const { stage, version, extensions, builtins, globals, viewCount } = p;
  const { invariantAll } = source;
  return {
    stage,
    version,
    extensions,
    invariantAll,
    interface: p.interface,
    builtins,
    globals,
    main,
    active,
    viewCount,
  };
}

function checkCallGraph(functions: readonly UserFunction[]): void {
  const heights = new Map<UserFunction, number>();
  const path: UserFunction[] = [];
  const heightOf = (caller: UserFunction): number => {
    const { at, name } = caller;
    let height = heights.get(caller);
    if (height === undefined) {
      if (!caller.body) abort(at, name, 'function is called but never defined');
      if (path.includes(caller)) {
        const chain = [...path.slice(path.indexOf(caller)), caller].map((each) => each.name).join(' -> ');
        abort(at, name, `Recursive function call in the following call chain: ${chain}`);
      }
      height = 1;
      if (path.push(caller) <= MAX_CALL_DEPTH) {
        for (const callee of caller.callees) height = Math.max(height, heightOf(callee) + 1);
      }
      path.pop();
      heights.set(caller, height);
    }
    if (height + path.length > MAX_CALL_DEPTH) abort(at, name, `calls are nested more than ${MAX_CALL_DEPTH} deep`);
    return height;
  };
  for (const each of functions) if (each.body) heightOf(each);
}

function checkBuiltins(p: Parser): void {
  const firstUsed = (...names: string[]): string | undefined => names.find((name) => p.builtins.get(name)?.referenced);
  const single = firstUsed('gl_FragColor', 'gl_SecondaryFragColorEXT');
  const multiple = firstUsed('gl_FragData', 'gl_SecondaryFragDataEXT');
  if (single && multiple) abort(p.token, single, `cannot be used together with ${multiple}`);
  const count = (name: string): number => (p.builtins.get(name)?.maxIndex ?? -1) + 1;
  const limit = p.limits.maxCombinedClipAndCullDistances;
  if (count('gl_ClipDistance') + count('gl_CullDistance') > limit) {
    abort(p.token, 'gl_ClipDistance', `together with gl_CullDistance, has more than ${limit} elements`);
  }
}

function checkOutputLocations(p: Parser): void {
  const outputs = p.interface.filter(({ storage }) => storage === 'out');
  const taken = new Map<number, string>();
  for (const { name, type, location, blendIndex } of outputs) {
    if (location < 0 && outputs.length > 1) {
      abort(p.token, name, 'must explicitly specify all locations when using multiple fragment outputs');
    }
    const first = Math.max(location, 0);
    const limit = blendIndex === 0 ? p.limits.maxDrawBuffers : p.limits.maxDualSourceDrawBuffers;
    if (first + lengthOf(type) > limit) abort(p.token, name, `output locations must be less than ${limit}`);
    for (let i = 0; i < lengthOf(type); i++) {
      const key = 2 * (first + i) + blendIndex;
      if (taken.has(key)) abort(p.token, name, `conflicting output locations with '${taken.get(key)}'`);
      taken.set(key, name);
    }
  }
}
