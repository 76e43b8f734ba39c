import type { TranslationUnit, Variable } from '../ast.js';
import { failLink } from '../diagnostics.js';
import type { Limits, LinkOptions } from '../options.js';
import type { FeedbackVaryingInfo } from '../reflection.js';
import { elementOf, lengthOf } from '../types.js';
import type { VaryingSlots } from './varyings.js';

export interface Capture extends FeedbackVaryingInfo {
  readonly variable: Variable;
}

export function linkFeedback(
  vertex: TranslationUnit,
  options: LinkOptions,
  slots: VaryingSlots,
  limits: Limits,
): Capture[] {
  const captures = (options.feedbackVaryings ?? []).map((name) => capture(vertex, name, slots));
  const taken = new Set<number>();
  const isSeparate = options.feedbackMode === 'separate';
  const limit = isSeparate
    ? limits.maxTransformFeedbackSeparateComponents
    : limits.maxTransformFeedbackInterleavedComponents;
  for (const { name, slots: own } of captures) {
    if (own.some((slot) => taken.has(slot))) failLink(`transform feedback captures '${name}' more than once`);
    for (const slot of own) taken.add(slot);
    if ((isSeparate ? own.length : taken.size) > limit) {
      failLink(`with '${name}', transform feedback writes more than ${limit} components to a buffer`);
    }
  }
  return captures;
}

function capture(vertex: TranslationUnit, name: string, slots: VaryingSlots): Capture {
  const reject = (reason: string): never => failLink(`transform feedback cannot capture '${name}': ${reason}`);
  const [, baseName = name, subscript] = /^(\w+)\[(\d+)\]$/.exec(name) ?? [];
  const variable = vertex.builtins.get(baseName) ?? vertex.interface.find((each) => each.name === baseName);
  if (variable?.storage !== 'out') return reject('the vertex shader has no such output');
  const type = elementOf(variable.type);
  if (type.kind !== 'basic') return reject('it is a structure');
  const length = variable.builtin && variable.type.kind === 'array' ? variable.maxIndex + 1 : lengthOf(variable.type);
  const first = Number(subscript ?? 0);
  if (subscript && (variable.type.kind !== 'array' || first >= length)) reject('it has no such element');
  const size = subscript ? 1 : length;
  const own = Array.from({ length: size * type.size }, (_, i) => slots.use(variable, first * type.size + i));
  return { variable, name, type, size, slots: own };
}
