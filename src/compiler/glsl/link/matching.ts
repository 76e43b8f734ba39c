/** Whether the two stages declare something alike. */
import type { Variable } from '../ast.js';
import { failLink } from '../diagnostics.js';
import type { Type } from '../types.js';

/** Names the first difference between two types, if they have one. */
export function findDifference(a: Type, b: Type, comparePrecision: boolean): string | null {
  if (a.kind === 'array' && b.kind === 'array' && a.length === b.length) {
    return findDifference(a.element, b.element, comparePrecision);
  }
  if (a.name !== b.name) return `type ('${a.name}' and '${b.name}')`;
  if (a.kind !== 'struct' || b.kind !== 'struct') return null;
  if (a.fields.length !== b.fields.length) return `the number of fields of '${a.name}'`;
  for (const [i, field] of a.fields.entries()) {
    const other = b.fields[i];
    if (field.name !== other.name) return `the name of a field ('${field.name}' and '${other.name}')`;
    if (comparePrecision && field.precision !== other.precision) return `the precision of '${field.name}'`;
    if (field.rowMajor !== other.rowMajor) return `the matrix layout of '${field.name}'`;
    const difference = findDifference(field.type, other.type, comparePrecision);
    if (difference) return difference;
  }
  return null;
}

export function rejectDifference(what: string, name: string, difference: string | null): void {
  if (difference) failLink(`the ${what} '${name}' differs between the vertex and fragment shaders in ${difference}`);
}

export function requireSameUniform(a: Variable, b: Variable): void {
  const precision = a.precision === b.precision ? null : `precision (${a.precision} and ${b.precision})`;
  rejectDifference('uniform', a.name, findDifference(a.type, b.type, true) ?? precision);
}
