import type { Shader } from '../../ir/index.js';
import type { TranslationUnit } from '../ast.js';
import { lowerFragmentShader, lowerVertexShader } from '../lower/stages.js';
import { DEFAULT_LIMITS } from '../options.js';
import { linkAttributes } from './attributes.js';
import { DefaultBlock } from './default-block.js';
import { listFragmentOutputs } from './outputs.js';
import { UniformBlocks } from './uniform-blocks.js';
import { VaryingSlots } from './varyings.js';

/** One stage without the other. Every varying gets slots, in the order of its declarations. Throws `LinkError`. */
export function linkAlone(unit: TranslationUnit): Shader {
  const isVertex = unit.stage === 'vertex';
  const absent: TranslationUnit = { ...unit, interface: [], builtins: new Map() };
  const [vertex, fragment] = isVertex ? [unit, absent] : [absent, unit];
  const varyings = new VaryingSlots(vertex);
  for (const variable of unit.interface.filter(({ storage }) => storage === (isVertex ? 'out' : 'in'))) {
    for (let offset = 0; offset < variable.type.size; offset++) varyings.use(variable, offset);
  }
  const attributes = linkAttributes(vertex, new Map(), DEFAULT_LIMITS.maxVertexAttribs);
  return (isVertex ? lowerVertexShader : lowerFragmentShader)(unit, {
    defaultBlock: new DefaultBlock(vertex, fragment, DEFAULT_LIMITS),
    blocks: new UniformBlocks(vertex, fragment, DEFAULT_LIMITS, []),
    attributeLocations: new Map(attributes.map(({ name, location }) => [name, location])),
    varyings,
    capturedSlots: new Set(),
    outputs: listFragmentOutputs(fragment),
  });
}
