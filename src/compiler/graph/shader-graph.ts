import { Uniformity } from '../analysis/uniformity.js';
import { type Block, cloneShader, type Shader } from '../ir/index.js';
import { canonicalizeLoops } from '../passes/canonicalize-loops.js';
import { optimize } from '../pipeline.js';
import { describeNodes } from './index.js';
import { drawGraphs } from './picture.js';
import { reconverge } from './reconverge.js';

/** An SVG of a shader's control flow, as the back end gets it, before and after reconvergence. */
export function drawShaderGraph(source: Shader): string {
  const shader = cloneShader(source);
  optimize(shader);
  canonicalizeLoops(shader);
  const { divergentBranches } = new Uniformity(shader);
  const nameOf = ({ index }: Block): string => `b${index}`;
  const before = shader.blocks.map((block) => ({
    name: nameOf(block),
    successors: block.successors.map(nameOf),
    divergent: divergentBranches.has(block),
  }));
  const after = describeNodes(reconverge(shader.blocks, divergentBranches), nameOf);
  return drawGraphs([
    { title: 'Before reconvergence', blocks: before },
    { title: 'After reconvergence', blocks: after },
  ]);
}
