import { VARYING_SLOT } from '../../ir/index.js';
import type { TranslationUnit, Variable } from '../ast.js';
import { failLink } from '../diagnostics.js';
import type { Limits } from '../options.js';
import { leavesOf } from '../types.js';
import { findDifference, rejectDifference } from './matching.js';
import { fitsInVectors } from './packing.js';

const BUILTIN_SLOTS: Record<string, number> = {
  gl_Position: VARYING_SLOT.position,
  gl_PointSize: VARYING_SLOT.pointSize,
  gl_ClipDistance: VARYING_SLOT.clipDistance,
  gl_CullDistance: VARYING_SLOT.cullDistance,
};

/** Hands out a slot to each scalar of a varying when something first needs it. */
export class VaryingSlots {
  /** What the vertex shader has to put in each slot. */
  readonly used = new Map<number, { readonly name: string; readonly offset: number }>();
  private readonly generics = new Map<string, number>();

  constructor(vertex: TranslationUnit) {
    for (const variable of vertex.builtins.values()) {
      if (variable.storage !== 'out' || (variable.name === 'gl_PointSize' && variable.writes === 0)) continue;
      const size = variable.type.kind === 'array' ? variable.maxIndex + 1 : variable.type.size;
      for (let offset = 0; offset < size; offset++) this.use(variable, offset);
    }
  }

  use({ name, builtin }: Pick<Variable, 'name' | 'builtin'>, offset: number): number {
    const key = `${name} ${offset}`;
    if (!builtin && !this.generics.has(key)) this.generics.set(key, VARYING_SLOT.generic + this.generics.size);
    const slot = this.generics.get(key) ?? BUILTIN_SLOTS[name] + offset;
    this.used.set(slot, { name, offset });
    return slot;
  }
}

/** The number of clip or cull distances that a shader has. */
export function distanceCount(unit: TranslationUnit, name: string): number {
  return (unit.builtins.get(name)?.maxIndex ?? -1) + 1;
}

/** `captured` are the vertex shader's outputs that transform feedback takes. */
export function checkVaryings(
  vertex: TranslationUnit,
  fragment: TranslationUnit,
  captured: Iterable<Variable>,
  limits: Limits,
): void {
  const outputs = new Map(vertex.interface.filter(({ storage }) => storage === 'out').map((each) => [each.name, each]));
  const needed = new Set(captured);
  for (const input of fragment.interface) {
    if (input.storage !== 'in') continue;
    const output = outputs.get(input.name);
    if (output) {
      rejectDifference('varying', input.name, differenceOf(vertex, output, input));
      if (input.referenced) needed.add(output);
    } else if (input.referenced) {
      failLink(`the fragment shader reads the varying '${input.name}', which the vertex shader does not declare`);
    }
  }
  const leaves = [...needed].filter(({ builtin }) => !builtin).flatMap(({ name, type }) => leavesOf(name, type));
  if (!fitsInVectors(leaves, limits.maxVaryingVectors)) {
    failLink(`the varyings do not fit in ${limits.maxVaryingVectors} vectors`);
  }
  checkBuiltinVaryings(vertex, fragment);
}

function differenceOf(vertex: TranslationUnit, output: Variable, input: Variable): string | null {
  if (output.interpolation !== input.interpolation) return 'interpolation';
  if (vertex.version === 100 && (output.invariant || vertex.invariantAll) !== input.invariant) return 'invariance';
  return findDifference(output.type, input.type, false);
}

function checkBuiltinVaryings(vertex: TranslationUnit, fragment: TranslationUnit): void {
  for (const [input, output] of [
    ['gl_FragCoord', 'gl_Position'],
    ['gl_PointCoord', 'gl_PointSize'],
  ]) {
    if (fragment.builtins.get(input)?.invariant && !vertex.builtins.get(output)?.invariant && !vertex.invariantAll) {
      failLink(`${input} can be invariant only if ${output} is`);
    }
  }
  for (const name of ['gl_ClipDistance', 'gl_CullDistance']) {
    const read = distanceCount(fragment, name);
    if (read > 0 && read !== distanceCount(vertex, name)) rejectDifference('varying', name, 'size');
  }
}
