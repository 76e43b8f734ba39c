import type { Value } from '../../ir/arithmetic.js';
import { Target } from '../../ir/index.js';
import type { Expression, UserFunction, Variable } from '../ast.js';
import { evaluate, locate } from './expressions.js';
import type { Lowering } from './lowering.js';
import { load, type Place, store, wholePlace } from './places.js';
import { lowerStatements } from './statements.js';
import { variableStorage } from './storage.js';

/**
 * Evaluates a variable's first value now, and gives the step that declares it. A struct or array that neither side
 * can change is shared, not copied, so that only the parts in use are read.
 */
export function prepareDeclaration(l: Lowering, variable: Variable, initializer: Expression): () => void {
  if (variable.writes > 0 || variable.type.kind === 'basic') {
    const value = evaluate(l, initializer);
    return () => l.declare(variable, value);
  }
  const source = locate(l, initializer);
  if (!source.storage.write && initializer.operation.kind !== 'construct') return () => l.bind(variable, source);
  const value = load(source);
  return () => l.declare(variable, value);
}

export function inlineCall(l: Lowering, callee: UserFunction, operands: readonly Expression[]): Value {
  const results: { parameter: Variable; target: Place }[] = [];
  l.enter(1);
  // An argument may call the same function, so no parameter is bound until all are evaluated.
  const declarations = callee.parameters.map(({ variable, direction }, i) => {
    if (direction === 'in') return prepareDeclaration(l, variable, operands[i]);
    const target = locate(l, operands[i]);
    const value = direction === 'inout' ? load(target) : null;
    results.push({ parameter: variable, target });
    return () => l.declare(variable, value);
  });
  for (const declare of declarations) declare();
  const value = lowerBody(l, callee);
  for (const { parameter, target } of results) store(target, load(l.placeOf(parameter)));
  l.leave();
  return value;
}

function lowerBody(l: Lowering, callee: UserFunction): Value {
  const body = callee.body ?? [];
  const last = body.at(-1);
  const returns = { target: new Target(l.b), result: wholePlace(variableStorage(l.b), callee.returnType.size) };
  const finalValue = last?.kind === 'return' ? last.value : null;
  lowerStatements(l, last?.kind === 'return' ? body.slice(0, -1) : body, { returns, breaks: null, continues: null });
  if (finalValue && l.b.reachable) {
    const value = evaluate(l, finalValue);
    if (!returns.target.used) return value;
    store(returns.result, value);
  }
  returns.target.place();
  return load(returns.result);
}
