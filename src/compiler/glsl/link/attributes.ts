import type { TranslationUnit } from '../ast.js';
import { failLink } from '../diagnostics.js';
import type { AttributeInfo } from '../reflection.js';
import { type BasicType, INT } from '../types.js';

/** Gives each active attribute a location: that of its layout qualifier, its binding, or the first that is free. */
export function linkAttributes(
  unit: TranslationUnit,
  bindings: ReadonlyMap<string, number>,
  limit: number,
): AttributeInfo[] {
  const owners = new Array<string | null>(limit).fill(null);
  const claim = ({ name, type, location }: AttributeInfo): void => {
    if (location < 0 || location + type.columns > limit)
      failLink(`the attribute '${name}' does not fit in ${limit} locations`);
    for (let at = location; at < location + type.columns; at++) {
      if (owners[at]) failLink(`the attributes '${owners[at]}' and '${name}' share location ${at}`);
      owners[at] = name;
    }
  };

  const active: AttributeInfo[] = [];
  for (const variable of unit.interface) {
    if (variable.storage !== 'in') continue;
    const { name } = variable;
    const location = variable.location < 0 ? (bindings.get(name) ?? -1) : variable.location;
    const attribute = { name, type: variable.type as BasicType, location };
    const isActive = unit.active.has(variable);
    if (isActive) active.push(attribute);
    // GLSL ES 3.00 forbids aliasing even among attributes that are not used.
    if (location >= 0 && (isActive || unit.version === 300)) claim(attribute);
  }
  for (const attribute of active.filter(({ location }) => location < 0)) {
    const { columns } = attribute.type;
    attribute.location = owners.findIndex((_, at) => owners.slice(at, at + columns).every((owner) => !owner));
    claim(attribute);
  }
  for (const name of ['gl_VertexID', 'gl_InstanceID']) {
    const variable = unit.builtins.get(name);
    if (variable && unit.active.has(variable)) active.push({ name, type: INT, location: -1 });
  }
  return active;
}
