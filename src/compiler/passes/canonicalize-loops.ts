/** Gives each loop one block that only enters it and one that only repeats it, where all its lanes can meet. */
import { isBackEdge, orderBlocks } from '../analysis/order.js';
import { type Block, funnelEdges } from '../ir/index.js';
import { definePass } from './pass.js';

export const canonicalizeLoops = definePass('canonicalize-loops', (shader) => {
  const funnels: [Block[], Block][] = [];
  for (const header of shader.blocks) {
    const latches = header.predecessors.filter((source) => isBackEdge(source, header));
    if (latches.length === 0) continue;
    for (const sources of [latches, header.predecessors.filter((source) => !latches.includes(source))]) {
      funnels.push([sources, header]);
    }
  }
  if (funnels.length === 0) return false;
  for (const [sources, header] of funnels) funnelEdges(shader, sources, header);
  orderBlocks(shader);
  return true;
});
