import type { TranslationUnit, Variable } from '../ast.js';
import type { FragmentOutputInfo } from '../reflection.js';
import { type BasicType, elementOf, lengthOf } from '../types.js';

export interface FragmentOutput extends FragmentOutputInfo {
  readonly variable: Variable;
}

const BUILTIN_COLORS = ['gl_FragColor', 'gl_FragData', 'gl_SecondaryFragColorEXT', 'gl_SecondaryFragDataEXT'];

export function listFragmentOutputs(unit: TranslationUnit): FragmentOutput[] {
  const builtins = BUILTIN_COLORS.flatMap((name) => unit.builtins.get(name) ?? []);
  const outputs = [...unit.interface, ...builtins].filter(({ storage, referenced }) => storage === 'out' && referenced);
  return outputs.map((variable) => {
    const { name, type, builtin } = variable;
    return {
      variable,
      name,
      type: elementOf(type) as BasicType,
      isArray: type.kind === 'array',
      size: builtin && !unit.extensions.has('WEBGL_draw_buffers') ? 1 : lengthOf(type),
      location: Math.max(variable.location, 0),
      index: name.startsWith('gl_Secondary') ? 1 : variable.blendIndex,
    };
  });
}
