/** Control-flow graphs by themselves, without instructions. */

/** A graph is a list of these, with its entry first. */
export interface GraphBlock {
  readonly name: string;
  readonly successors: readonly string[];
  /** Whether lanes may take different successors. Such a block has at most two. */
  readonly divergent?: boolean;
}

export interface Vertex {
  readonly name: string;
  readonly divergent: boolean;
  readonly successors: Vertex[];
  readonly predecessors: Vertex[];
}

type Direction = 'successors' | 'predecessors';

export function postorder(root: Vertex, direction: Direction = 'successors'): Vertex[] {
  const order: Vertex[] = [];
  const seen = new Set([root]);
  for (const path = [root]; path.length > 0; ) {
    const next = path[path.length - 1][direction].find((vertex) => !seen.has(vertex));
    if (next) {
      seen.add(next);
      path.push(next);
    } else order.push(path.pop() as Vertex);
  }
  return order;
}

/** Each vertex's immediate dominator, for any graph (Cooper, Harvey and Kennedy). The root has itself. */
export function dominatorTree(root: Vertex, direction: Direction): Map<Vertex, Vertex> {
  const order = postorder(root, direction).reverse();
  const numbers = new Map(order.map((vertex, i) => [vertex, i]));
  const parents = order.map((_, i): number => (i === 0 ? 0 : -1));
  const meet = (first: number, second: number): number => {
    let [a, b] = [first, second];
    while (a !== b) [a, b] = a > b ? [parents[a], b] : [a, parents[b]];
    return a;
  };
  for (let changed = true; changed; ) {
    changed = false;
    for (let i = 1; i < order.length; i++) {
      const sources = order[i][direction === 'successors' ? 'predecessors' : 'successors'];
      const parent = sources
        .map((source) => numbers.get(source) as number)
        .filter((source) => parents[source] >= 0)
        .reduce(meet);
      changed ||= parent !== parents[i];
      parents[i] = parent;
    }
  }
  return new Map(order.map((vertex, i) => [vertex, order[parents[i]]]));
}

function link(from: Vertex, to: Vertex): void {
  from.successors.push(to);
  to.predecessors.push(from);
}

/** A checked graph with one exit, which is added if there were several. */
export class Graph {
  readonly vertices: Vertex[] = [];
  readonly entry: Vertex;
  readonly exit: Vertex;
  private readonly byName = new Map<string, Vertex>();
  private readonly postDominators: Map<Vertex, Vertex>;

  constructor(blocks: readonly GraphBlock[]) {
    if (!Array.isArray(blocks) || blocks.length === 0) throw new TypeError('a graph is a list of at least one block');
    for (const block of blocks) this.add(block);
    for (const { name, successors } of blocks) {
      for (const successor of successors) link(this.find(name), this.find(successor, `, a successor of "${name}"`));
    }
    const exits = this.vertices.filter(({ successors }) => successors.length === 0);
    if (exits.length === 0) throw new RangeError('the graph has no exit: every block has a successor');
    this.entry = this.vertices[0];
    this.exit = exits.length === 1 ? exits[0] : this.add({ name: this.unusedName('exit'), successors: [] });
    if (exits.length > 1) for (const exit of exits) link(exit, this.exit);
    this.requireAllIn(postorder(this.entry), 'cannot be reached from the entry');
    this.requireAllIn(postorder(this.exit, 'predecessors'), 'has no path to an exit');
    this.postDominators = dominatorTree(this.exit, 'predecessors');
  }

  find(name: string, role = ''): Vertex {
    const vertex = this.byName.get(name);
    if (!vertex) throw new RangeError(`there is no block "${name}"${role}`);
    return vertex;
  }

  unusedName(wanted: string): string {
    return this.byName.has(wanted) ? this.unusedName(`${wanted}'`) : wanted;
  }

  /** Whether every path from `vertex` to the exit goes on through `later`. */
  postDominates(later: Vertex, vertex: Vertex): boolean {
    for (let at = vertex; at !== this.exit; ) {
      at = this.postDominators.get(at) as Vertex;
      if (at === later) return true;
    }
    return false;
  }

  /** The successor at which a branch's lanes all meet again. If both post-dominate it, that is the later one. */
  primarySuccessor(branch: Vertex): Vertex | undefined {
    const candidates = branch.successors.filter((successor) => this.postDominates(successor, branch));
    return candidates.find((a) => candidates.every((b) => a === b || this.postDominates(a, b)));
  }

  private add(block: GraphBlock): Vertex {
    const { name, successors, divergent } = block ?? {};
    if (typeof name !== 'string' || !Array.isArray(successors)) {
      throw new TypeError(`block ${this.vertices.length} needs a name and a list of successors`);
    }
    if (this.byName.has(name)) throw new RangeError(`two blocks are named "${name}"`);
    if (divergent && successors.length > 2) {
      throw new RangeError(`"${name}" is divergent and has ${successors.length} successors; the most is two`);
    }
    const vertex = { name, divergent: !!divergent && new Set(successors).size === 2, successors: [], predecessors: [] };
    this.byName.set(name, vertex);
    this.vertices.push(vertex);
    return vertex;
  }

  private requireAllIn(reached: readonly Vertex[], complaint: string): void {
    const found = new Set(reached);
    const missing = this.vertices.find((vertex) => !found.has(vertex));
    if (missing) throw new RangeError(`block "${missing.name}" ${complaint}`);
  }
}
