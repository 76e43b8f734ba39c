/**
 * Makes a control-flow graph reconverging (Wahlster, "Vectorising divergent control-flow for SIMD applications"):
 * of the two successors of each divergent branch, the later one post-dominates it. Lanes that take that one can
 * then simply wait there. Blocks are visited in order; an edge is open until its target is.
 */
import { isBackEdge } from '../analysis/order.js';
import type { Block } from '../ir/index.js';

export interface FlowEdge {
  /** The blocks that lanes on this edge are heading for. There are several only after a flow node. */
  readonly destinations: ReadonlySet<Block>;
  target: FlowNode | null;
}

export interface FlowNode {
  readonly block: Block;
  /** A flow node stands before `block`: lanes that are heading for it take the first edge, and the rest the second. */
  readonly isFlow: boolean;
  readonly divergent: boolean;
  /** For a block's own node, in the order of its successors. */
  readonly edges: readonly FlowEdge[];
  readonly position: number;
}

const isOpen = (edge: FlowEdge): boolean => edge.target === null;

/** Some of its lanes have gone on, so the others are waiting for the open edge's target. */
const isArmed = ({ divergent, edges }: FlowNode): boolean => divergent && !edges.every(isOpen);

function openEdgesBelow(roots: readonly FlowNode[]): FlowEdge[] {
  const reached = new Set(roots);
  for (const { edges } of reached) for (const { target } of edges) if (target) reached.add(target);
  return [...reached].flatMap(({ edges }) => edges.filter(isOpen));
}

/** `blocks` are in the order of `orderBlocks`, with each latch last in its loop. So are the nodes returned. */
export function reconverge(blocks: readonly Block[], divergentBranches: ReadonlySet<Block>): FlowNode[] {
  const nodes: FlowNode[] = [];
  const nodeOf: FlowNode[] = [];
  const sourcesOf = blocks.map((): FlowNode[] => []);
  const addNode = (block: Block, isFlow: boolean, destinations: ReadonlySet<Block>[]): FlowNode => {
    const edges = destinations.map((set) => ({ destinations: set, target: null }));
    const node = { block, isFlow, divergent: isFlow || divergentBranches.has(block), edges, position: nodes.length };
    nodes.push(node);
    for (const set of destinations) for (const { index } of set) sourcesOf[index].push(node);
    return node;
  };

  for (const block of blocks) {
    const leadsHere = (edge: FlowEdge): boolean => isOpen(edge) && edge.destinations.has(block);
    const waiting = sourcesOf[block.index].filter((source) => isArmed(source) && source.edges.some(leadsHere));
    const escaping = openEdgesBelow(waiting);
    const elsewhere = new Set(escaping.flatMap(({ destinations }) => [...destinations]));
    elsewhere.delete(block);
    if (elsewhere.size > 0) {
      const flow = addNode(block, true, [new Set([block]), elsewhere]);
      for (const edge of escaping) edge.target = flow;
    }

    const incoming = sourcesOf[block.index].flatMap(({ edges }) => edges.filter(leadsHere));
    const node = addNode(
      block,
      false,
      block.successors.map((successor) => new Set([successor])),
    );
    nodeOf.push(node);
    for (const edge of incoming) edge.target = node;
    block.successors.forEach((successor, i) => {
      if (isBackEdge(block, successor)) node.edges[i].target = nodeOf[successor.index];
    });
  }
  return nodes;
}
