import { DYNAMIC, EFFECTS, type Expression, RUNTIME, rootVariable, type UserFunction } from '../ast.js';
import { fail } from '../diagnostics.js';
import { evaluateConstant } from '../lower/constant.js';
import { SHADER_EXTENSIONS } from '../options.js';
import type { Token } from '../preprocess/scanner.js';
import { LEVEL_ARGUMENTS, TEXTURE_FUNCTIONS } from '../texture-functions.js';
import { arrayOf, asNumeric, type BasicType, type Type } from '../types.js';
import { builtinOverloads, signatureOf } from './builtin-functions.js';
import { isAvailable } from './builtin-variables.js';
import { markWritten } from './operators.js';
import type { Parser } from './parser.js';

const TEXTURE_COST = 40;
const TRANSCENDENTAL = /^(a?(sin|cos|tan)h?|pow|exp2?|log2?|inverse)$/;

export function construct(p: Parser, at: Token, named: Type, values: readonly Expression[]): Expression {
  const reject = (reason: string): never => fail(at, 'constructor', reason);
  if (values.length === 0) reject('constructor does not have any arguments');
  if (named.kind === 'void' || named.hasSampler) reject(`cannot construct '${named.name}'`);
  const type = named.kind === 'array' && named.length === 0 ? arrayOf(named.element, values.length) : named;
  if (type.kind === 'basic') checkComponents(type, values, reject);
  else if (type.kind !== 'void') {
    const count = type.kind === 'array' ? type.length : type.fields.length;
    if (values.length !== count) reject(`'${type.name}' needs ${count} arguments, not ${values.length}`);
    values.forEach((value, i) => {
      const wanted = type.kind === 'array' ? type.element : type.fields[i].type;
      if (value.type !== wanted) reject(`argument ${i + 1} is '${value.type.name}', not '${wanted.name}'`);
    });
  }
  return p.node({ kind: 'construct' }, type, values);
}

function checkComponents(type: BasicType, values: readonly Expression[], reject: (reason: string) => never): void {
  let supplied = 0;
  for (const value of values) {
    const from = asNumeric(value.type) ?? reject(`cannot convert '${value.type.name}'`);
    if (from.columns > 1 && type.columns > 1) {
      if (values.length > 1) reject('constructing a matrix from a matrix can only take one argument');
      return;
    }
    if (supplied >= type.size) reject('too many arguments');
    supplied += from.size;
  }
  if (supplied > 1 && supplied < type.size) reject('not enough data provided for construction');
}

export function findOverload(overloads: readonly UserFunction[], types: readonly Type[]): UserFunction | undefined {
  return overloads.find(
    ({ parameters }) =>
      parameters.length === types.length && parameters.every((it, i) => it.variable.type === types[i]),
  );
}

export function call(p: Parser, name: Token, values: readonly Expression[]): Expression {
  const declared = p.lookup(name.text);
  if (declared && declared.kind !== 'functions') fail(name, name.text, 'function name expected');
  const types = values.map((value) => value.type);
  const callee = declared && findOverload(declared.overloads, types);
  if (callee) return callUserFunction(p, name, callee, values);
  const signature = signatureOf(types);
  const candidates = builtinOverloads(name.text)?.get(signature) ?? [];
  const overload = candidates.find((candidate) => isAvailable(p, candidate));
  if (overload) return callBuiltin(p, name, overload.returnType, values);
  const extension = candidates.find(({ version, stage }) => isAvailable(p, { version, stage }))?.extension;
  if (extension) fail(name, name.text, `needs the extension ${SHADER_EXTENSIONS[extension].directive}`);
  return fail(name, name.text, `no matching overloaded function found for (${signature})`);
}

function callUserFunction(p: Parser, name: Token, callee: UserFunction, values: readonly Expression[]): Expression {
  // What a function that is only declared so far will do is unknown.
  const impure = callee.impure || !callee.body;
  let traits = DYNAMIC | (impure ? EFFECTS : 0);
  callee.parameters.forEach(({ direction }, i) => {
    if (direction === 'in') return;
    markWritten(p, name, values[i]);
    traits |= EFFECTS;
  });
  p.current.callees.add(callee);
  p.current.impure ||= impure;
  return p.node({ kind: 'call', callee }, callee.returnType, values, traits, callee.body ? callee.weight : 500);
}

function callBuiltin(p: Parser, at: Token, type: Type, values: readonly Expression[]): Expression {
  const name = at.text;
  let traits = 0;
  let cost = 2 * Math.max(type.size, values[0].type.size);
  if (values[0].type.hasSampler) {
    traits = DYNAMIC;
    cost = TEXTURE_COST;
    const lookup = TEXTURE_FUNCTIONS.get(name);
    if (lookup?.offset) checkTexelOffset(p, at, values[2 + LEVEL_ARGUMENTS[lookup.level]]);
  } else if (name === 'modf') {
    markWritten(p, at, values[1]);
    traits = DYNAMIC | EFFECTS;
  } else if (name.startsWith('interpolateAt')) {
    const input = rootVariable(values[0]);
    if (input?.storage !== 'in' || input.builtin || values[0].operation.kind === 'swizzle') {
      fail(at, name, 'first argument must be a fragment shader input, or an element of one');
    }
    traits = DYNAMIC;
  } else if (TRANSCENDENTAL.test(name)) cost *= 5;
  return p.node({ kind: 'builtin', name }, type, values, traits, cost);
}

function checkTexelOffset(p: Parser, at: Token, offset: Expression): void {
  if (offset.traits & RUNTIME) fail(at, at.text, 'Texture offset must be a constant expression');
  const { minProgramTexelOffset: min, maxProgramTexelOffset: max } = p.limits;
  if (evaluateConstant(offset).some((value) => value < min || value > max)) {
    fail(at, at.text, `Texture offset value out of the valid range, ${min} to ${max}`);
  }
}
