import { bitsToFloat, floatBits } from '../../ir/index.js';
import { type Expression, RUNTIME, type Statement, type Variable } from '../ast.js';
import { fail } from '../diagnostics.js';
import { evaluateConstant } from '../lower/constant.js';
import type { Token } from '../preprocess/scanner.js';
import { FLOAT, INT, UINT } from '../types.js';
import { parseVariable, startsDeclaration } from './declarations.js';
import { parseExpression, reference } from './expressions.js';
import { requireBoolean } from './operators.js';
import type { Parser } from './parser.js';
import { parseQualifiers } from './qualifiers.js';
import { parseType } from './specifiers.js';
import { parseBody, parseParenthesized, parseScopedBody, parseSimpleStatement } from './statements.js';

const MAX_UNROLLED_TRIPS = 32;
const MAX_UNROLLED_WEIGHT = 2000;
/** A loop that can end early gains less, as each copy keeps its branch. */
const MAX_UNROLLED_WEIGHT_WITH_JUMPS = 200;
/** Keeps a function with a loop from being called when its result is not needed. */
const LOOP_WEIGHT = 50;

const COMPARISONS: Record<string, ((a: number, b: number) => boolean) | undefined> = {
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
};

/** The header of a loop in the form of GLSL ES 1.00 appendix A, section 4. */
interface CountedLoop {
  readonly index: Variable;
  readonly start: Expression;
  readonly limit: Expression;
  readonly stride: Expression;
  readonly descends: boolean;
  readonly holds: (index: number, limit: number) => boolean;
}

function parseLoopBody(p: Parser, parse: (p: Parser) => Statement): { body: Statement; jumped: boolean } {
  const breakable = { isLoop: true, jumped: false };
  p.breakables.push(breakable);
  const body = parse(p);
  p.breakables.pop();
  p.current.weight += LOOP_WEIGHT;
  return { body, jumped: breakable.jumped };
}

function parseCondition(p: Parser, at: Token): { prelude: Statement | null; condition: Expression } {
  if (!startsDeclaration(p)) return { prelude: null, condition: requireBoolean(at, parseExpression(p)) };
  const q = parseQualifiers(p);
  const type = parseType(p);
  const name = p.identifier();
  if (!p.at('=')) p.unexpected("'='");
  const prelude = parseVariable(p, q, name, type);
  return { prelude, condition: requireBoolean(at, reference(p, p.lookup(name.text) as Variable)) };
}

function rejectInVersion100(p: Parser, at: Token): void {
  if (p.version === 100) fail(at, at.text, 'This type of loop is not allowed');
}

export function parseWhile(p: Parser, at: Token): Statement {
  rejectInVersion100(p, at);
  p.expect('(');
  p.pushScope();
  const test = parseCondition(p, at);
  p.expect(')');
  const { body } = parseLoopBody(p, parseBody);
  p.popScope();
  return { kind: 'loop', ...test, step: null, body, testsFirst: true };
}

export function parseDoWhile(p: Parser, at: Token): Statement {
  rejectInVersion100(p, at);
  const { body } = parseLoopBody(p, parseScopedBody);
  const condition = requireBoolean(p.expect('while'), parseParenthesized(p));
  p.expect(';');
  return { kind: 'loop', prelude: null, condition, step: null, body, testsFirst: false };
}

export function parseFor(p: Parser, at: Token): Statement {
  p.expect('(');
  p.pushScope();
  const start = parseSimpleStatement(p);
  const test = p.at(';') ? { prelude: null, condition: null } : parseCondition(p, at);
  p.expect(';');
  const step = p.at(')') ? null : parseExpression(p);
  p.expect(')');
  const header = matchCountedLoop(start, test.condition, step);
  const counted = typeof header === 'string' ? null : header;
  if (p.version === 100) (counted ?? fail(at, 'for', header as string)).index.isLoopIndex = true;

  const weightBefore = p.current.weight;
  const { body, jumped } = parseLoopBody(p, parseBody);
  p.popScope();
  const bodyWeight = p.current.weight - weightBefore - LOOP_WEIGHT;
  // The step is the index's one write.
  const values = counted && counted.index.writes === 1 ? indexValues(counted) : null;
  const maxWeight = jumped ? MAX_UNROLLED_WEIGHT_WITH_JUMPS : MAX_UNROLLED_WEIGHT;
  if (counted && values && (values.length <= 1 || values.length * (bodyWeight + 1) <= maxWeight)) {
    counted.index.isUnrolled = true;
    p.current.weight = weightBefore + values.length * (bodyWeight + 1);
    return { kind: 'unrolled', index: counted.index, values, body };
  }
  return { kind: 'block', body: [start, { kind: 'loop', ...test, step, body, testsFirst: true }] };
}

/** Gives the reason if the header is not of that form. */
function matchCountedLoop(
  start: Statement,
  condition: Expression | null,
  step: Expression | null,
): CountedLoop | string {
  if (start.kind !== 'declare' || !start.initializer) return 'Invalid init declaration';
  const index = start.variable;
  if (index.type !== INT && index.type !== UINT && index.type !== FLOAT) return 'Invalid type for loop index';
  if (start.initializer.traits & RUNTIME) return 'Loop index cannot be initialized with non-constant expression';
  const isIndex = ({ operation }: Expression): boolean => operation.kind === 'variable' && operation.variable === index;

  const holds = condition?.operation.kind === 'binary' ? COMPARISONS[condition.operation.operator] : undefined;
  if (!condition || !holds || !isIndex(condition.operands[0]))
    return 'Invalid condition: it must compare the loop index';
  const limit = condition.operands[1];
  if (limit.traits & RUNTIME) return 'Loop index cannot be compared with non-constant expression';

  const operator = step?.operation.kind === 'assign' ? step.operation.operator : '';
  if (!step || (operator !== '+' && operator !== '-') || !isIndex(step.operands[0])) {
    return 'Invalid expression: it must add to or subtract from the loop index';
  }
  const stride = step.operands[1];
  if (stride.traits & RUNTIME) return 'Loop index cannot be modified by non-constant expression';
  return { index, start: start.initializer, limit, stride, descends: operator === '-', holds };
}

/** The bits of the index on each trip; null if there are too many trips to unroll. */
function indexValues(loop: CountedLoop): number[] | null {
  const { type } = loop.index;
  const decode = (bits: number): number => (type === FLOAT ? bitsToFloat(bits) : type === UINT ? bits >>> 0 : bits);
  const limit = decode(evaluateConstant(loop.limit)[0]);
  const stride = decode(evaluateConstant(loop.stride)[0]) * (loop.descends ? -1 : 1);
  const values: number[] = [];
  for (let [bits] = evaluateConstant(loop.start); loop.holds(decode(bits), limit); ) {
    if (values.push(bits) > MAX_UNROLLED_TRIPS) return null;
    const next = decode(bits) + stride;
    bits = type === FLOAT ? floatBits(next) : next | 0;
  }
  return values;
}
