import type { Arithmetic, Value } from '../../ir/arithmetic.js';
import type { Instr, TextureOp, TextureOperands } from '../../ir/index.js';
import type { SamplerKind } from '../reflection.js';
import { coordinateCount, LEVEL_ARGUMENTS, TEXTURE_FUNCTIONS } from '../texture-functions.js';

type Lookup = Pick<TextureOp, 'kind' | 'offset'> & { readonly operands: TextureOperands<Instr> };

/** A sampler's value is its unit: a constant, or selects among constants where an array of them is indexed. */
export function lowerTextureCall(
  m: Arithmetic,
  name: string,
  sampler: SamplerKind,
  values: readonly Value[],
  size: number,
): Value {
  const { b } = m;
  const { kind, offset, operands } = describeLookup(m, name, sampler, values);
  const lookUp = (unit: Instr): Value =>
    b.texture({ kind, target: sampler.target, unit: unit.imm, offset }, operands).slice(0, size);
  const [[chosen]] = values;
  if (chosen.op !== 'select') return lookUp(chosen);

  const results = Array.from({ length: size }, () => b.variable(b.int(0)));
  const candidates = new Set([chosen]);
  for (const candidate of candidates) {
    if (candidate.op === 'select') candidates.add(candidate.args[1]).add(candidate.args[2]);
    else {
      b.if(b.alu('ieq', chosen, candidate), () => {
        for (const [i, word] of lookUp(candidate).entries()) b.set(results[i], word);
      });
    }
  }
  return results.map((result) => b.get(result));
}

function describeLookup(m: Arithmetic, name: string, sampler: SamplerKind, values: readonly Value[]): Lookup {
  const form = TEXTURE_FUNCTIONS.get(name);
  if (!form) return { kind: 'size', operands: { coords: [], lod: values[1][0] } };

  const count = coordinateCount(sampler);
  const [, position, ...rest] = values;
  let used = position.slice(0, count + Number(sampler.shadow));
  if (form.projective) used = used.map((word) => m.div(word, position[position.length - 1]));
  const place = { coords: used.slice(0, count), compare: used[count] };
  const levels = rest.splice(0, LEVEL_ARGUMENTS[form.level]);
  const offset = form.offset ? rest.shift()?.map((word) => word.imm) : undefined;

  if (form.level === 'grad') return { kind: 'grad', offset, operands: { ...place, ddx: levels[0], ddy: levels[1] } };
  if (form.level !== 'implicit') return { kind: form.level, offset, operands: { ...place, lod: levels[0][0] } };
  if (m.b.shader.stage === 'vertex') return { kind: 'lod', offset, operands: { ...place, lod: m.word(0) } };
  return { kind: rest.length > 0 ? 'bias' : 'implicit', offset, operands: { ...place, lod: rest[0]?.[0] } };
}
