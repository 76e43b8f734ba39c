import { floatBits } from '../../ir/index.js';
import {
  DYNAMIC,
  type Expression,
  NOT_CONSTANT_INDEX,
  NOT_GLOBAL_INITIALIZER,
  RUNTIME,
  type Variable,
} from '../ast.js';
import { fail } from '../diagnostics.js';
import { evaluateConstant } from '../lower/constant.js';
import { SHADER_EXTENSIONS } from '../options.js';
import { PRECEDENCE } from '../precedence.js';
import { integerValue, type Token } from '../preprocess/scanner.js';
import { arrayOf, BOOL, FLOAT, INT, type Type, UINT } from '../types.js';
import { extensionOfBuiltinVariable } from './builtin-variables.js';
import { call, construct } from './calls.js';
import * as operators from './operators.js';
import type { Parser } from './parser.js';

/** The most scalars that any type may hold. */
export const MAX_TYPE_SIZE = 1 << 20;

const ASSIGNMENTS = new Set(['=', '+=', '-=', '*=', '/=', '%=', '<<=', '>>=', '&=', '|=', '^=']);
const PREFIXES = new Set(['+', '-', '!', '~', '++', '--']);
const FLOAT_LITERAL = /^(?:(?:\d+\.\d*|\.\d+)(?:[eE][+-]?\d+)?|\d+[eE][+-]?\d+)([fF])?$/;

export function parseExpression(p: Parser): Expression {
  let left = parseAssignment(p);
  while (p.at(',')) left = operators.sequence(p, p.advance(), left, parseAssignment(p));
  return left;
}

export function parseAssignment(p: Parser): Expression {
  p.enter();
  let result = parseConditional(p);
  if (ASSIGNMENTS.has(p.token.text)) result = operators.assign(p, p.advance(), result, parseAssignment(p));
  p.leave();
  return result;
}

function parseConditional(p: Parser): Expression {
  const test = parseBinary(p, 1);
  if (!p.at('?')) return test;
  const at = p.advance();
  const yes = parseExpression(p);
  p.expect(':');
  return operators.conditional(p, at, test, yes, parseAssignment(p));
}

function parseBinary(p: Parser, minimum: number): Expression {
  let left = parseUnary(p);
  for (;;) {
    const level = PRECEDENCE.get(p.token.text) ?? 0;
    if (level < minimum) return left;
    left = operators.binary(p, p.advance(), left, parseBinary(p, level + 1));
  }
}

function parseUnary(p: Parser): Expression {
  if (p.token.kind !== 'symbol' || !PREFIXES.has(p.token.text)) return parsePostfix(p);
  const at = p.advance();
  p.enter();
  const operand = parseUnary(p);
  p.leave();
  return at.text.length === 2 ? operators.increment(p, at, operand, false) : operators.unary(p, at, operand);
}

function parsePostfix(p: Parser): Expression {
  let base = parsePrimary(p);
  for (;;) {
    if (p.accept('.')) {
      const name = p.identifier();
      if (p.accept('(')) {
        p.expect(')');
        base = operators.arrayLength(p, name, base);
      } else base = operators.select(p, name, base);
    } else if (p.at('[')) {
      base = operators.index(p, p.advance(), base, parseExpression(p));
      p.expect(']');
    } else if (p.at('++') || p.at('--')) base = operators.increment(p, p.advance(), base, true);
    else return base;
  }
}

function parsePrimary(p: Parser): Expression {
  const { token } = p;
  if (token.kind === 'number') return parseNumber(p, p.advance());
  if (p.accept('(')) {
    const inner = parseExpression(p);
    p.expect(')');
    return inner;
  }
  const named = p.typeNamed();
  if (named) {
    p.advance();
    if (p.at('[')) p.requireVersion300(token, 'array constructors are');
    return construct(p, token, parseArraySuffix(p, named), parseArguments(p));
  }
  if (p.at('true') || p.at('false')) return operators.literal(p, BOOL, [p.advance().text === 'true' ? -1 : 0]);
  if (!p.isIdentifier()) p.unexpected('an expression');
  p.advance();
  return p.at('(') ? call(p, token, parseArguments(p)) : resolve(p, token);
}

function parseArguments(p: Parser): Expression[] {
  const values: Expression[] = [];
  p.expect('(');
  if (p.at('void') && p.peek().text === ')') p.advance();
  else if (!p.at(')')) {
    do values.push(parseAssignment(p));
    while (p.accept(','));
  }
  p.expect(')');
  return values;
}

function parseNumber(p: Parser, token: Token): Expression {
  const { text } = token;
  const float = FLOAT_LITERAL.exec(text);
  if (float) {
    if (float[1]) p.requireVersion300(token, 'floating-point suffixes are');
    return operators.literal(p, FLOAT, [floatBits(Number.parseFloat(text))]);
  }
  const value = integerValue(text);
  if (Number.isNaN(value)) fail(token, text, 'invalid number');
  const unsigned = text.endsWith('u') || text.endsWith('U');
  if (unsigned) p.requireVersion300(token, 'unsigned integers are');
  if (value > 0xffffffff) {
    if (p.version === 300) fail(token, text, 'Integer overflow');
    p.warn(token, 'Integer overflow');
  }
  return operators.literal(p, unsigned ? UINT : INT, [value > 0xffffffff ? 0x7fffffff : value | 0]);
}

function resolve(p: Parser, name: Token): Expression {
  const declared = p.lookup(name.text);
  if (!declared) {
    const extension = extensionOfBuiltinVariable(name.text);
    const hint = extension ? ` (it belongs to ${SHADER_EXTENSIONS[extension].directive})` : '';
    fail(name, name.text, `undeclared identifier${hint}`);
  }
  if (declared.kind === 'member') return operators.select(p, name, reference(p, declared.block));
  return declared.kind === 'variable' ? reference(p, declared) : fail(name, name.text, 'variable expected');
}

export function reference(p: Parser, variable: Variable): Expression {
  const { storage } = variable;
  let traits = DYNAMIC;
  if (variable.value) traits = 0;
  else if (variable.isLoopIndex) traits = RUNTIME | NOT_GLOBAL_INITIALIZER;
  else if (!variable.builtin && (storage === 'global' || storage === 'uniform')) traits = RUNTIME | NOT_CONSTANT_INDEX;
  variable.referenced = true;
  if (storage !== 'local' && !variable.value) p.current.globals.add(variable);
  return p.node({ kind: 'variable', variable }, variable.type, [], traits);
}

/** Parses `[size]` or `[]`, if one comes next. */
export function parseArraySuffix(p: Parser, element: Type): Type {
  if (!p.at('[')) return element;
  const at = p.advance();
  if (element.kind === 'array') fail(at, '[', 'cannot declare arrays of arrays');
  if (element.kind === 'void') fail(at, '[', "illegal use of type 'void'");
  let length = 0;
  if (p.at(']')) p.requireVersion300(at, 'implicitly sized arrays are');
  else {
    const size = parseConditional(p);
    if (size.traits & RUNTIME || (size.type !== INT && size.type !== UINT)) {
      fail(at, '[', 'array size must be a constant integer expression');
    }
    length = evaluateConstant(size)[0];
    if (length <= 0) fail(at, '[', 'array size must be greater than zero');
    if (length * element.size > MAX_TYPE_SIZE) fail(at, '[', 'array size too large');
  }
  p.expect(']');
  return parseArraySuffix(p, arrayOf(element, length));
}
