import { Builder } from '../../ir/index.js';
import type { Expression } from '../ast.js';
import { evaluate } from './expressions.js';
import { Lowering, type Surroundings } from './lowering.js';

function unreachable(): never {
  throw new Error('a constant expression depends on the running shader');
}

const NOTHING: Surroundings = { storageOf: unreachable, interpolated: unreachable, table: unreachable };

/** The bits of a constant expression. The IR builder folds it, so it means what it would at run time. */
export function evaluateConstant(expression: Expression): readonly number[] {
  const { operation } = expression;
  if (operation.kind === 'literal') return operation.bits;
  if (operation.kind === 'variable' && operation.variable.value) return operation.variable.value;
  return evaluate(new Lowering(new Builder('vertex'), NOTHING), expression).map((word) => word.imm);
}
