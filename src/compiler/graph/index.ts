/** The reconvergence transform, for any control-flow graph. */
import { Graph, type GraphBlock } from './graph.js';
import { type OrderingName, orderVertices } from './orderings.js';
import { type FlowNode, reconverge } from './reconverge.js';

export type { GraphBlock, OrderingName };

export interface ReconvergedBlock extends GraphBlock {
  /** An `exit` is added to a graph that had several. A `virtual` block branches for one with two back edges. */
  readonly kind: 'original' | 'flow' | 'virtual' | 'exit';
  /**
   * An original block keeps the number and order of its successors, and a lane that leaves it is heading for the
   * successor that it had there. At a flow or virtual block, lanes heading for this take the first successor.
   */
  readonly selects?: string;
  /** For a divergent block, the successor that post-dominates it, where lanes wait for the others. */
  readonly primary?: string;
}

export interface ReconvergeOptions {
  /** The default is 'dfpd'. A list names every block. */
  readonly ordering?: OrderingName | readonly string[];
}

/** Whether every divergent branch has a successor that post-dominates it. */
export function isReconverging(blocks: readonly GraphBlock[]): boolean {
  const graph = new Graph(blocks);
  return graph.vertices.every((vertex) => !vertex.divergent || graph.primarySuccessor(vertex) !== undefined);
}

/** The names of the blocks in the order in which the transform visits them. */
export function orderGraph(blocks: readonly GraphBlock[], ordering: OrderingName): string[] {
  return orderVertices(new Graph(blocks), ordering).map(({ name }) => name);
}

export function describeNodes<Block>(
  nodes: readonly FlowNode<Block>[],
  nameOf: (block: Block) => string,
  unusedName: (wanted: string) => string = String,
): ReconvergedBlock[] {
  let added = 0;
  const names = nodes.map(({ kind, block }) => (kind === 'original' ? nameOf(block) : unusedName(`${kind}${added++}`)));
  return nodes.map(({ kind, block, divergent, edges, position }) => {
    const successors = edges.map(({ target }) => names[(target as FlowNode<Block>).position]);
    const described = {
      name: names[position],
      kind,
      successors,
      divergent: divergent && successors[0] !== successors[1],
    };
    return kind === 'original' ? described : { ...described, selects: nameOf(block) };
  });
}

/** Adds flow blocks until the graph is reconverging. The entry stays first, and no block is copied. */
export function reconvergeGraph(blocks: readonly GraphBlock[], options: ReconvergeOptions = {}): ReconvergedBlock[] {
  const graph = new Graph(blocks);
  const ordering = orderVertices(graph, options.ordering ?? 'dfpd');
  const isDone = isReconverging(blocks);
  const branches = new Set(isDone ? [] : graph.vertices.filter(({ divergent }) => divergent));
  const nodes = reconverge(isDone ? graph.vertices : ordering, branches);
  const described = describeNodes(
    nodes,
    ({ name }) => name,
    (wanted) => graph.unusedName(wanted),
  )
    .map((block) => (isDone ? { ...block, divergent: graph.find(block.name).divergent } : block))
    .sort((a, b) => +(b.name === graph.entry.name) - +(a.name === graph.entry.name));

  const result = new Graph(described);
  const isAddedExit = (name: string): boolean => name === graph.exit.name && graph.vertices.length > blocks.length;
  return described.map((block) => {
    if (isAddedExit(block.name)) return { ...block, kind: 'exit' };
    return block.divergent ? { ...block, primary: result.primarySuccessor(result.find(block.name))?.name } : block;
  });
}
