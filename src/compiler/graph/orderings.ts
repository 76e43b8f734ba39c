/** The thesis's orders of visiting blocks. Any is correct; they differ in the flow blocks that they add. */
import { dominatorTree, type Graph, postorder, type Vertex } from './graph.js';

function depthFirst(root: Vertex, childrenOf: (vertex: Vertex) => readonly Vertex[]): Vertex[] {
  const order = new Set<Vertex>();
  for (const pending = [root]; pending.length > 0; ) {
    const vertex = pending.pop() as Vertex;
    if (order.has(vertex)) continue;
    order.add(vertex);
    pending.push(...childrenOf(vertex).toReversed());
  }
  return [...order];
}

function breadthFirst({ entry }: Graph): Vertex[] {
  const order = new Set([entry]);
  for (const { successors } of order) for (const successor of successors) order.add(successor);
  return [...order];
}

/** Takes the newest or the oldest block that has been found, but none before a found block that it post-dominates. */
function obeyingPostDominance(graph: Graph, takes: 'newest' | 'oldest'): Vertex[] {
  const order = new Set<Vertex>();
  let found = [graph.entry];
  while (found.length > 0) {
    const allowed = found.filter((vertex) => !found.some((other) => graph.postDominates(vertex, other)));
    const isReady = ({ predecessors }: Vertex): boolean => predecessors.every((source) => order.has(source));
    const next = (takes === 'oldest' && allowed.find(isReady)) || allowed[0];
    order.add(next);
    const fresh = next.successors.filter((successor) => !order.has(successor));
    const rest = found.filter((vertex) => vertex !== next);
    found = [...new Set(takes === 'newest' ? [...fresh, ...rest] : [...rest, ...fresh])];
  }
  return [...order];
}

/** Each block is followed by those that it dominates (Moll and Hack). */
function dominanceRegions({ entry }: Graph): Vertex[] {
  const parents = dominatorTree(entry, 'successors');
  const children = new Map<Vertex, Vertex[]>();
  for (const [vertex, parent] of parents) children.set(parent, [...(children.get(parent) ?? []), vertex]);
  return depthFirst(entry, (vertex) => children.get(vertex) ?? []);
}

export const ORDERINGS = {
  df: ({ entry }) => depthFirst(entry, ({ successors }) => successors),
  dfpd: (graph) => obeyingPostDominance(graph, 'newest'),
  bf: breadthFirst,
  bfpd: (graph) => obeyingPostDominance(graph, 'oldest'),
  rpot: ({ entry }) => postorder(entry).reverse(),
  domreg: dominanceRegions,
  postorder: ({ entry }) => postorder(entry),
} as const satisfies Record<string, (graph: Graph) => Vertex[]>;

export type OrderingName = keyof typeof ORDERINGS;

/** The exit is moved to the end. */
export function orderVertices(graph: Graph, ordering: OrderingName | readonly string[]): Vertex[] {
  if (typeof ordering === 'string' && !Object.hasOwn(ORDERINGS, ordering)) {
    throw new RangeError(`there is no ordering "${ordering}"; there are ${Object.keys(ORDERINGS).join(', ')}`);
  }
  const chosen =
    typeof ordering === 'string'
      ? ORDERINGS[ordering](graph)
      : ordering.map((name) => graph.find(name, ' for the ordering'));
  const order = [...chosen.filter((vertex) => vertex !== graph.exit), graph.exit];
  if (order.length !== graph.vertices.length || new Set(order).size !== order.length) {
    throw new RangeError('an ordering must name each block once');
  }
  return order;
}
