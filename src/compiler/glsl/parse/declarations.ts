import {
  type Expression,
  NOT_GLOBAL_INITIALIZER,
  newVariable,
  RUNTIME,
  type Statement,
  type Variable,
} from '../ast.js';
import { fail } from '../diagnostics.js';
import { evaluateConstant } from '../lower/constant.js';
import type { Token } from '../preprocess/scanner.js';
import { FLOAT, INT, type Type } from '../types.js';
import { parseArraySuffix, parseAssignment } from './expressions.js';
import { parseFunction } from './functions.js';
import {
  declareDefaults,
  parseInvariantList,
  parseUniformBlock,
  qualifyInputOrOutput,
  redeclareBuiltin,
} from './interface.js';
import { checkAssignable } from './operators.js';
import type { Parser } from './parser.js';
import { allowOnly, parseQualifiers, precisionOf, type Qualifiers, storageOf } from './qualifiers.js';
import { parseType, requireComplete } from './specifiers.js';

/** The most scalars in a variable that each invocation has its own copy of: 64 KiB. */
const MAX_PRIVATE_SIZE = 16384;

export function startsDeclaration(p: Parser): boolean {
  if (p.keyword() === 'qualifier' || p.at('struct') || p.at('precision')) return true;
  return p.typeNamed() !== null && p.peek(p.afterBrackets(1)).text !== '(';
}

/** Parses a declaration of any kind, and gives the statements that initialise its variables. */
export function parseDeclaration(p: Parser): Statement[] {
  if (p.accept('precision')) {
    parseDefaultPrecision(p);
    return [];
  }
  const q = parseQualifiers(p);
  const qualified = p.token !== q.at;
  if (qualified && p.accept(';')) declareDefaults(p, q);
  else if (qualified && p.isIdentifier() && p.peek().text === '{') parseUniformBlock(p, q);
  else if (q.words.invariant && p.isIdentifier() && !p.typeNamed()) parseInvariantList(p, q);
  else {
    const type = parseType(p);
    if (p.peek().text !== '(' || !p.isIdentifier()) return parseVariables(p, q, type);
    parseFunction(p, q, type);
  }
  return [];
}

function parseDefaultPrecision(p: Parser): void {
  const q = parseQualifiers(p);
  allowOnly(q, 'a precision statement', ['precision']);
  const precision = q.words.precision ?? p.unexpected('a precision qualifier');
  const at = p.token;
  const type = parseType(p);
  if (type !== FLOAT && type !== INT && !(type.kind === 'basic' && type.sampler)) {
    fail(at, type.name, 'illegal type argument for default precision qualifier');
  }
  p.setDefaultPrecision(type.name, precision);
  p.expect(';');
}

function parseVariables(p: Parser, q: Qualifiers, base: Type): Statement[] {
  const statements: Statement[] = [];
  if (base.kind === 'array') p.requireVersion300(q.at, 'array types are');
  if (p.at(';') || p.at(',')) {
    // The first declarator may be empty.
    if (base.kind !== 'void') requireComplete(q.at, base);
    if (q.layout.size > 0) allowOnly(q, 'an empty declaration', []);
    storageOf(p, q);
    precisionOf(p, q, base);
    if (p.advance().text === ';') return statements;
  }
  do {
    const name = p.identifier();
    const type = parseArraySuffix(p, base);
    if (name.text.startsWith('gl_')) redeclareBuiltin(p, q, name, type);
    else {
      const statement = parseVariable(p, q, name, type);
      if (statement) statements.push(statement);
    }
  } while (p.accept(','));
  p.expect(';');
  return statements;
}

/** Declares one variable, with the initialiser that may follow. */
export function parseVariable(p: Parser, q: Qualifiers, name: Token, type: Type): Statement | null {
  const storage = storageOf(p, q);
  const variable = newVariable(name.text, type, storage);
  let initializer: Expression | null = null;
  try {
    variable.precision = precisionOf(p, q, type);
    if (type.hasSampler && storage !== 'uniform') fail(name, name.text, 'samplers must be uniform');
    if (storage === 'in' || storage === 'out') qualifyInputOrOutput(p, q, name, variable);
    else allowOnly(q, `a ${storage} variable`, ['constant', 'storage', 'precision']);
    if (p.at('=')) initializer = parseInitializer(p, q, variable);
    else if (q.words.constant) fail(name, name.text, "variables with qualifier 'const' must be initialized");
  } finally {
    // Its scope starts after the initialiser. It is declared after an error too, so that its uses add no more.
    p.declare(name, variable);
  }
  requireComplete(name, variable.type);
  if (storage !== 'uniform') checkPrivateSize(name, variable.type);
  if (storage === 'local' || storage === 'global')
    return variable.value ? null : { kind: 'declare', variable, initializer };
  p.interface.push(variable);
  return null;
}

export function checkPrivateSize(name: Token, type: Type): void {
  if (type.size > MAX_PRIVATE_SIZE) fail(name, name.text, `variable is larger than ${4 * MAX_PRIVATE_SIZE} bytes`);
}

function parseInitializer(p: Parser, q: Qualifiers, variable: Variable): Expression {
  const at = p.advance();
  if (q.words.storage) fail(at, q.words.storage, 'cannot initialize this type of qualifier');
  const value = parseAssignment(p);
  const { type } = variable;
  if (
    type.kind === 'array' &&
    type.length === 0 &&
    value.type.kind === 'array' &&
    value.type.element === type.element
  ) {
    variable.type = value.type;
  }
  checkAssignable(p, at, variable.type, value.type);
  if (q.words.constant) {
    if (value.traits & RUNTIME) fail(at, '=', `assigning non-constant to 'const ${type.name}'`);
    checkPrivateSize(at, value.type);
    variable.value = evaluateConstant(value);
    variable.readOnly = true;
  } else if (variable.storage === 'global' && value.traits & RUNTIME) {
    if (p.version === 300 || value.traits & NOT_GLOBAL_INITIALIZER) {
      fail(at, '=', 'global variable initializers must be constant expressions');
    }
    p.warn(at, 'global variable initializers should be constant expressions');
  }
  return value;
}
