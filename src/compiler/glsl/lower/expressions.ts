import { isConstant, type Value } from '../../ir/arithmetic.js';
import type { Instr } from '../../ir/index.js';
import { EFFECTS, type Expression, rootVariable, type Variable } from '../ast.js';
import type { BasicType, StructType } from '../types.js';
import { BUILTINS } from './builtins.js';
import { inlineCall } from './functions.js';
import type { InterpolationOp, Lowering } from './lowering.js';
import { binaryOperator, constructBasic, unaryOperator } from './operators.js';
import { indexed, load, type Place, partOf, store, swizzled, wholePlace } from './places.js';
import { variableStorage } from './storage.js';
import { lowerTextureCall } from './textures.js';

/** Lighter operands of `&&`, `||` and `?:` are computed whether they are needed or not, which saves a branch. */
const MAX_SPECULATED_WEIGHT = 32;

const INTERPOLATIONS: Record<string, InterpolationOp | undefined> = {
  interpolateAtCentroid: 'inputAtCentroid',
  interpolateAtSample: 'inputAtSample',
  interpolateAtOffset: 'inputAtOffset',
};

const canSpeculate = ({ traits, weight }: Expression): boolean =>
  !(traits & EFFECTS) && weight <= MAX_SPECULATED_WEIGHT;
const typesOf = (operands: readonly Expression[]): BasicType[] => operands.map(({ type }) => type as BasicType);

export function evaluate(l: Lowering, expression: Expression): Value {
  l.enter(expression.type.size);
  const value = compute(l, expression);
  l.leave();
  return value;
}

function compute(l: Lowering, expression: Expression): Value {
  const { operation, operands, type } = expression;
  const first = operands[0];
  const second = operands[1];
  switch (operation.kind) {
    case 'literal':
      return operation.bits.map((bits) => l.b.int(bits));
    case 'variable':
    case 'field':
    case 'swizzle':
    case 'index':
      return load(locate(l, expression));
    case 'unary':
      return unaryOperator(l.m, operation.operator, type as BasicType, evaluate(l, first));
    case 'binary': {
      const { operator } = operation;
      if (operator === '&&' || operator === '||') return shortCircuit(l, operator === '&&', first, second);
      return binaryOperator(l.m, operator, first.type, second.type, evaluate(l, first), evaluate(l, second));
    }
    case 'assign': {
      const target = locate(l, first);
      const old = operation.operator ? load(target) : null;
      const operand = evaluate(l, second);
      const value = old ? binaryOperator(l.m, operation.operator, type, second.type, old, operand) : operand;
      store(target, value);
      return old && operation.yieldsOld ? old : value;
    }
    case 'conditional':
      return conditional(l, expression);
    case 'sequence':
      evaluate(l, first);
      return evaluate(l, second);
    case 'construct': {
      const values = evaluateAll(l, operands);
      return type.kind === 'basic' ? constructBasic(l.m, type, typesOf(operands), values) : values.flat();
    }
    case 'builtin':
      return callBuiltin(l, operation.name, expression);
    case 'call':
      return inlineCall(l, operation.callee, operands);
  }
}

function evaluateAll(l: Lowering, expressions: readonly Expression[]): Value[] {
  return expressions.map((expression) => evaluate(l, expression));
}

export function locate(l: Lowering, expression: Expression): Place {
  if (expression.operation.kind === 'variable') return l.placeOf(expression.operation.variable);
  l.enter(1);
  const place = locatePart(l, expression);
  l.leave();
  return place;
}

function locatePart(l: Lowering, expression: Expression): Place {
  const { operation, operands, type } = expression;
  const base = operands[0];
  switch (operation.kind) {
    case 'field':
      return partOf(locate(l, base), (base.type as StructType).fields[operation.field].offset, type.size);
    case 'swizzle':
      return swizzled(locate(l, base), operation.components);
    case 'index':
      return indexed(l.b, locate(l, base), evaluate(l, operands[1])[0], type.size);
    default:
      return l.temporary(evaluate(l, expression));
  }
}

function branchForValue(l: Lowering, test: Instr, size: number, yes: () => Value, no: () => Value): Value {
  const result = wholePlace(variableStorage(l.b), size);
  l.b.if(
    test,
    () => store(result, yes()),
    () => store(result, no()),
  );
  return load(result);
}

function shortCircuit(l: Lowering, isAnd: boolean, left: Expression, right: Expression): Value {
  const [test] = evaluate(l, left);
  const settled = (): Value => [l.b.bool(!isAnd)];
  const rest = (): Value => evaluate(l, right);
  const [yes, no] = isAnd ? [rest, settled] : [settled, rest];
  if (isConstant(test)) return test.imm ? yes() : no();
  if (canSpeculate(right)) return [l.b.alu(isAnd ? 'and' : 'or', test, rest()[0])];
  return branchForValue(l, test, 1, yes, no);
}

function conditional(l: Lowering, { operands: [condition, yes, no], type }: Expression): Value {
  const [test] = evaluate(l, condition);
  if (isConstant(test)) return evaluate(l, test.imm ? yes : no);
  if (!canSpeculate(yes) || !canSpeculate(no)) {
    return branchForValue(
      l,
      test,
      type.size,
      () => evaluate(l, yes),
      () => evaluate(l, no),
    );
  }
  const [ifTrue, ifFalse] = evaluateAll(l, [yes, no]);
  return ifTrue.map((word, i) => l.m.select(test, word, ifFalse[i]));
}

function callBuiltin(l: Lowering, name: string, { operands, type }: Expression): Value {
  const { m } = l;
  const types = typesOf(operands);
  const interpolation = INTERPOLATIONS[name];
  if (interpolation) {
    const place = locate(l, operands[0]);
    const input = rootVariable(operands[0]) as Variable;
    const where = evaluateAll(l, operands.slice(1)).flat();
    return load({ ...place, storage: l.surroundings.interpolated(input, interpolation, where) });
  }
  if (name === 'modf') {
    const value = evaluate(l, operands[0]);
    const whole = value.map((word) => m.unary('ftrunc', word));
    store(locate(l, operands[1]), whole);
    return value.map((word, i) => m.keepIf(m.binary('fne', word, whole[i]), m.sub(word, whole[i])));
  }
  const values = evaluateAll(l, operands);
  const { sampler } = types[0];
  return sampler ? lowerTextureCall(m, name, sampler, values, type.size) : BUILTINS[name](m, values, types);
}
