import type { Expression, Operation, Statement, UserFunction, Variable } from '../ast.js';
import { abort, CompileError, type Diagnostic, diagnostic, fail, type Position } from '../diagnostics.js';
import {
  type CompileOptions,
  DEFAULT_LIMITS,
  type Limits,
  type ShaderExtension,
  type Stage,
  type Version,
} from '../options.js';
import type { Preprocessed } from '../preprocess/preprocessor.js';
import type { Token } from '../preprocess/scanner.js';
import { type Precision, type StructType, type Type, VOID } from '../types.js';
import { createBuiltinVariable, DEPTH_RANGE_PARAMETERS } from './builtin-variables.js';
import { type Keyword, keywordsOf } from './keywords.js';

const MAX_ERRORS = 20;
const MAX_NESTING = 300;
const MAX_EXPRESSION_DEPTH = 512;
const RESERVED_PREFIX = /^(?:_?web)?gl_/;

export type Declared =
  | Variable
  | StructType
  | { readonly kind: 'functions'; readonly overloads: UserFunction[] }
  /** A member of a uniform block that has no instance name. */
  | { readonly kind: 'member'; readonly block: Variable; readonly field: number }
  | { readonly kind: 'block-name' };

interface Scope {
  readonly names: Map<string, Declared>;
  /** Shared with the enclosing scope until a `precision` statement replaces it. */
  precisions: Map<string, Precision>;
}

export function newFunction(name: string, at: Position, returnType: Type): UserFunction {
  return {
    name,
    at,
    returnType,
    parameters: [],
    body: null,
    callees: new Set(),
    globals: new Set(),
    returnCount: 0,
    weight: 0,
    impure: false,
  };
}

/** The place in the tokens, and what has been declared up to there. Parsing and type checking are one pass. */
export class Parser {
  readonly stage: Stage;
  readonly version: Version;
  readonly webglVersion: 1 | 2;
  readonly limits: Limits;
  readonly extensions: ReadonlySet<ShaderExtension>;

  readonly interface: Variable[] = [];
  readonly builtins = new Map<string, Variable>();
  readonly redeclared = new Set<Variable>();
  readonly globals: Statement[] = [];
  readonly functions: UserFunction[] = [];
  readonly prototypes = new Set<UserFunction>();
  /** Stands for the initialisers of globals. */
  readonly prologue: UserFunction;
  current: UserFunction;
  defaultRowMajor = false;
  viewCount = 0;
  /** The loops and switches around the statement being parsed, and whether a jump leaves or restarts each. */
  breakables: { readonly isLoop: boolean; jumped: boolean }[] = [];

  token: Token;
  private position = 0;
  private nesting = 0;
  private errorCount = 0;
  private readonly tokens: readonly Token[];
  private readonly keywords: ReadonlyMap<string, Keyword>;
  private readonly scopes: Scope[];

  constructor(
    source: Preprocessed,
    options: CompileOptions,
    private readonly diagnostics: Diagnostic[],
  ) {
    this.stage = options.stage;
    this.webglVersion = options.webglVersion;
    this.version = source.version;
    this.extensions = source.enabled;
    const limits = { ...DEFAULT_LIMITS, ...options.limits };
    if (this.webglVersion === 1 && !source.available.has('WEBGL_draw_buffers')) limits.maxDrawBuffers = 1;
    this.limits = limits;
    this.tokens = source.tokens;
    this.token = source.tokens[0];
    this.prologue = newFunction('', this.token, VOID);
    this.current = this.prologue;

    const qualifiers: [string, Keyword][] = [];
    if (source.enabled.has('NV_shader_noperspective_interpolation')) qualifiers.push(['noperspective', 'qualifier']);
    if (source.enabled.has('OES_shader_multisample_interpolation')) qualifiers.push(['sample', 'qualifier']);
    const keywords = keywordsOf(this.version);
    this.keywords = qualifiers.length > 0 ? new Map([...keywords, ...qualifiers]) : keywords;

    const precisions = new Map<string, Precision>();
    precisions.set('sampler2D', 'lowp').set('samplerCube', 'lowp').set('int', 'mediump');
    if (this.stage === 'vertex') precisions.set('int', 'highp').set('float', 'highp');
    this.scopes = [{ names: new Map([[DEPTH_RANGE_PARAMETERS.name, DEPTH_RANGE_PARAMETERS]]), precisions }];
  }

  peek(ahead = 1): Token {
    return this.tokens[Math.min(this.position + ahead, this.tokens.length - 1)];
  }

  advance(): Token {
    const { token } = this;
    if (token.kind !== 'end') this.token = this.tokens[++this.position];
    return token;
  }

  at(text: string): boolean {
    return this.token.text === text;
  }

  accept(text: string): boolean {
    if (this.token.text !== text) return false;
    this.advance();
    return true;
  }

  expect(text: string): Token {
    return this.token.text === text ? this.advance() : this.unexpected(`'${text}'`);
  }

  unexpected(wanted: string): never {
    const { token } = this;
    if (this.keyword() === 'reserved') abort(token, token.text, 'Illegal use of reserved word');
    return abort(token, token.text, `syntax error: expected ${wanted}${token.kind === 'end' ? ' before the end' : ''}`);
  }

  keyword(token = this.token): Keyword | undefined {
    return token.kind === 'word' ? this.keywords.get(token.text) : undefined;
  }

  isIdentifier(token = this.token): boolean {
    return token.kind === 'word' && !this.keywords.has(token.text);
  }

  identifier(): Token {
    return this.isIdentifier() ? this.advance() : this.unexpected('an identifier');
  }

  /** The type that a token names in this scope. */
  typeNamed(token = this.token): Type | null {
    if (token.kind !== 'word') return null;
    const keyword = this.keywords.get(token.text);
    if (keyword) return typeof keyword === 'string' ? null : keyword;
    const declared = this.lookup(token.text);
    return declared?.kind === 'struct' ? declared : null;
  }

  /** How far ahead the token after the brackets that open `ahead` tokens on is. */
  afterBrackets(ahead: number): number {
    let next = ahead;
    for (let depth = 0; this.peek(next).kind !== 'end'; next++) {
      const { text } = this.peek(next);
      if (text === '[') depth++;
      else if (depth === 0) break;
      else if (text === ']') depth--;
    }
    return next;
  }

  get atGlobalScope(): boolean {
    return this.scopes.length === 1;
  }

  private get scope(): Scope {
    return this.scopes[this.scopes.length - 1];
  }

  pushScope(): void {
    this.scopes.push({ names: new Map(), precisions: this.scope.precisions });
  }

  popScope(): void {
    this.scopes.pop();
  }

  lookup(name: string): Declared | undefined {
    for (let i = this.scopes.length - 1; i >= 0; i--) {
      const declared = this.scopes[i].names.get(name);
      if (declared) return declared;
    }
    if (!name.startsWith('gl_')) return undefined;
    const builtin = this.builtins.get(name) ?? createBuiltinVariable(this, name);
    if (builtin) this.builtins.set(name, builtin);
    return builtin ?? undefined;
  }

  checkName(name: Token): void {
    const { text } = name;
    if (RESERVED_PREFIX.test(text)) fail(name, text, 'reserved built-in name');
    if (this.version === 100 && text.includes('__')) fail(name, text, 'two consecutive underscores are reserved');
  }

  declare(name: Token, declared: Declared): void {
    this.checkName(name);
    if (this.scope.names.has(name.text)) fail(name, name.text, 'redefinition');
    this.scope.names.set(name.text, declared);
  }

  defaultPrecision(typeName: string): Precision | undefined {
    return this.scope.precisions.get(typeName);
  }

  setDefaultPrecision(typeName: string, precision: Precision): void {
    const { scope } = this;
    if (scope.precisions === this.scopes.at(-2)?.precisions) scope.precisions = new Map(scope.precisions);
    scope.precisions.set(typeName, precision);
  }

  requireVersion300(at: Token, what: string): void {
    if (this.version === 100) fail(at, at.text, `${what} supported in GLSL ES 3.00 and above only`);
  }

  warn(at: Token, reason: string): void {
    this.diagnostics.push(diagnostic('warning', at, at.text, reason));
  }

  enter(): void {
    if (++this.nesting > MAX_NESTING) abort(this.token, this.token.text, `nested more than ${MAX_NESTING} deep`);
  }

  leave(): void {
    this.nesting--;
  }

  node(operation: Operation, type: Type, operands: readonly Expression[], ownTraits = 0, cost = 0): Expression {
    let traits = ownTraits;
    let depth = 1;
    let weight = cost;
    for (let i = 0; i < operands.length; i++) {
      const operand = operands[i];
      traits |= operand.traits;
      if (operand.depth >= depth) depth = operand.depth + 1;
      weight += operand.weight;
    }
    if (depth > MAX_EXPRESSION_DEPTH) abort(this.token, this.token.text, 'expression too complex');
    this.current.weight += cost;
    return { operation, operands, type, traits, depth, weight };
  }

  /** Parses one statement or declaration. After an error in its meaning, notes that and goes on to the next. */
  recovering(parse: () => void): void {
    const { position, nesting, current } = this;
    const scopeCount = this.scopes.length;
    const breakableCount = this.breakables.length;
    try {
      parse();
    } catch (error) {
      if (!(error instanceof CompileError && error.recoverable)) throw error;
      if (++this.errorCount >= MAX_ERRORS) throw new CompileError(error.diagnostic, false);
      this.diagnostics.push(error.diagnostic);
      this.scopes.length = scopeCount;
      this.breakables.length = breakableCount;
      this.nesting = nesting;
      this.current = current;
      this.position = position;
      this.token = this.tokens[position];
      this.skipStatement();
    }
  }

  private skipStatement(): void {
    for (let depth = 0; this.token.kind !== 'end'; ) {
      const { text } = this.advance();
      if (text === '(' || text === '{') depth++;
      else if (text === ')' || text === '}') depth--;
      const ends = text === ';' || (text === '}' && !this.at(';'));
      if (depth <= 0 && ends && !this.at('else')) return;
    }
  }
}
