/**
 * Makes a control-flow graph reconverging (Wahlster, "Vectorising Divergent Control-Flow for SIMD Applications"):
 * one of the two successors of each divergent branch post-dominates it, so lanes that take it can wait there.
 *
 * Blocks are visited in any order that ends with the exit, and an edge is open until its target is visited. The
 * thesis keeps an open tree to know which open edges a block reaches. Here they are found by a search, which is
 * exact, so its second condition, which only keeps the tree's invariant, never adds a block.
 */

export interface Branching<Block> {
  readonly successors: readonly Block[];
}

export interface FlowEdge<Block> {
  /** The blocks that lanes on this edge are heading for. */
  readonly destinations: ReadonlySet<Block>;
  target: FlowNode<Block> | null;
}

export interface FlowNode<Block> {
  /** At a flow node or a virtual one, lanes that are heading for `block` take the first edge, and the rest the second. */
  readonly kind: 'original' | 'flow' | 'virtual';
  readonly block: Block;
  readonly divergent: boolean;
  /** For an original, in the order of its successors. */
  readonly edges: readonly FlowEdge<Block>[];
  readonly position: number;
}

const isOpen = <Block>(edge: FlowEdge<Block>): boolean => edge.target === null;

/** Some of its lanes have gone on, so the others are waiting for the open edge's target. */
const isArmed = <Block>({ divergent, edges }: FlowNode<Block>): boolean => divergent && !edges.every(isOpen);

function openEdgesBelow<Block>(roots: readonly FlowNode<Block>[]): FlowEdge<Block>[] {
  const reached = new Set(roots);
  for (const { edges } of reached) for (const { target } of edges) if (target) reached.add(target);
  return [...reached].flatMap(({ edges }) => edges.filter(isOpen));
}

/** Returns the nodes in the order of their visits. */
export function reconverge<Block extends Branching<Block>>(
  ordering: readonly Block[],
  divergentBranches: ReadonlySet<Block>,
): FlowNode<Block>[] {
  const nodes: FlowNode<Block>[] = [];
  const visited = new Map<Block, FlowNode<Block>>();
  const sourcesOf = new Map(ordering.map((block): [Block, FlowNode<Block>[]] => [block, []]));
  const addNode = (
    kind: FlowNode<Block>['kind'],
    block: Block,
    destinations: ReadonlySet<Block>[],
  ): FlowNode<Block> => {
    const edges = destinations.map((set) => ({ destinations: set, target: null }));
    const node = {
      kind,
      block,
      divergent: kind !== 'original' || divergentBranches.has(block),
      edges,
      position: nodes.length,
    };
    nodes.push(node);
    for (const set of destinations) for (const destination of set) sourcesOf.get(destination)?.push(node);
    return node;
  };
  const edgesOf = ({ successors }: Block): Set<Block>[] => successors.map((successor) => new Set([successor]));

  // A divergent branch with two back edges would have none left open, so a node at the front branches for it.
  const positions = new Map(ordering.map((block, position) => [block, position]));
  const virtuals = new Map<Block, FlowNode<Block>>();
  ordering.forEach((block, position) => {
    if (
      divergentBranches.has(block) &&
      block.successors.every((target) => (positions.get(target) as number) <= position)
    ) {
      virtuals.set(block, addNode('virtual', block.successors[0], edgesOf(block)));
    }
  });

  for (const block of ordering) {
    const leadsHere = (edge: FlowEdge<Block>): boolean => isOpen(edge) && edge.destinations.has(block);
    const sources = sourcesOf.get(block) as FlowNode<Block>[];
    const escaping = openEdgesBelow(sources.filter((source) => isArmed(source) && source.edges.some(leadsHere)));
    const elsewhere = new Set(escaping.flatMap(({ destinations }) => [...destinations]));
    elsewhere.delete(block);
    if (elsewhere.size > 0) {
      const flow = addNode('flow', block, [new Set([block]), elsewhere]);
      for (const edge of escaping) edge.target = flow;
    }

    const incoming = sources.flatMap(({ edges }) => edges.filter(leadsHere));
    const node = addNode('original', block, edgesOf(block));
    visited.set(block, node);
    for (const edge of incoming) edge.target = node;
    for (const [i, edge] of node.edges.entries())
      edge.target = virtuals.get(block) ?? visited.get(block.successors[i]) ?? null;
  }
  return nodes;
}
