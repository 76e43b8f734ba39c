import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Graph } from '../../src/compiler/graph/graph.js';
import { describeNodes, isReconverging, orderGraph, reconvergeGraph } from '../../src/compiler/graph/index.js';
import { ORDERINGS } from '../../src/compiler/graph/orderings.js';
import { drawGraphs } from '../../src/compiler/graph/picture.js';
import { reconverge } from '../../src/compiler/graph/reconverge.js';
import { createRandom } from '../random.js';

/** `A?BC` is a divergent branch, and `A:BC` a uniform one or a jump. */
const parse = (text) =>
  text.split(' ').map(([name, mark, ...successors]) => ({ name, successors, divergent: mark === '?' }));
const count = (blocks, kind) => blocks.filter((block) => block.kind === kind).length;
const edges = (blocks) => Object.fromEntries(blocks.map(({ name, successors }) => [name, successors.join(' ')]));

// The graphs are rebuilt from what the thesis's text says of its figures, which also gives the orders and counts.
const FIGURE_4_5 = parse('A?BC B:D C?DE D:F E?CF F');
const FIGURE_4_15 = parse('A?BC B?AD C:DE D:E E');

test('figure 4.1: a triangle, and branches that share a primary successor, are reconverging; a diamond is not', () => {
  assert.equal(reconvergeGraph(parse('A?BC B:C C'))[0].primary, 'C');
  assert.ok(isReconverging(parse('A?BD B?CD C:D D')));
  assert.ok(!isReconverging(parse('A?BC B:D C:D D')));
  assert.ok(isReconverging(parse('A:BC B:D C:D D')));
});

test('figures 4.11 and 4.15: the orderings', () => {
  const order = (graph, name) => orderGraph(graph, name).join('');
  assert.equal(order(FIGURE_4_5, 'df'), 'ABDCEF');
  assert.equal(order(FIGURE_4_5, 'bf'), 'ABCDEF');
  assert.equal(order(FIGURE_4_5, 'dfpd'), 'ABDCEF');
  assert.equal(order(FIGURE_4_15, 'dfpd'), 'ABDCE');
  assert.equal(order(FIGURE_4_15, 'bf'), 'ABCDE');
  assert.equal(order(FIGURE_4_15, 'rpot'), 'ACBDE');
});

test('figures 4.7 and 4.13: depth first adds two flow blocks, breadth first three, and bottom-up virtual ones', () => {
  const by = (ordering) => reconvergeGraph(FIGURE_4_5, { ordering });
  assert.deepEqual(
    ['df', 'dfpd', 'bf', 'bfpd'].map((ordering) => count(by(ordering), 'flow')),
    [2, 2, 3, 3],
  );
  assert.equal(count(by([...'DEBCAF']), 'virtual'), 2);
});

test('figure 4.8: an exit from the middle of a loop goes through one flow block', () => {
  const result = reconvergeGraph(parse('A?BC B:D C?AD D'), { ordering: [...'ACBD'] });
  assert.deepEqual(edges(result), { A: 'flow0 C', C: 'A flow0', flow0: 'B D', B: 'D', D: '' });
});

test('figure 4.10: visiting a post-dominator too early makes a needless back edge', () => {
  const graph = new Graph(parse('A?BC B:C C:D D'));
  const nodes = reconverge(
    [...'ACBD'].map((name) => graph.find(name)),
    new Set([graph.entry]),
  );
  assert.deepEqual(edges(describeNodes(nodes, ({ name }) => name)), {
    A: 'flow0 C',
    C: 'flow0',
    flow0: 'B D',
    B: 'C',
    D: '',
  });
});

test('figure 4.15: depth first with post-dominance keeps both uniform edges', () => {
  assert.deepEqual(reconvergeGraph(FIGURE_4_15).find(({ name }) => name === 'C').successors, ['D', 'E']);
});

/** Edges go anywhere, so many are irreducible; one edge of each block leads on, so that all reach an exit. */
function randomGraph(random) {
  const size = 3 + random.below(10);
  const name = (i) => `n${i}`;
  return Array.from({ length: size }, (_, i) => {
    const targets = i === size - 1 ? [] : [...new Set([i + 1, ...(random.chance(0.7) ? [random.below(size)] : [])])];
    if (random.chance(0.5)) targets.reverse();
    return { name: name(i), successors: targets.map(name), divergent: targets.length === 2 && random.chance(0.7) };
  });
}

const leadsToExitWithout = (blocks, from, avoided) => {
  const reached = new Set([from]);
  for (const name of reached) {
    const { successors } = blocks.find((block) => block.name === name);
    if (successors.length === 0) return true;
    for (const successor of successors) if (successor !== avoided) reached.add(successor);
  }
  return false;
};

/** The path of a lane by itself, or null if it is too long. Uniform branches go one way for all. */
function walkAlone(graph, uniformChoices, random) {
  const path = [graph[0]];
  for (let block = graph[0]; block.successors.length > 0; path.push(block)) {
    if (path.length > 60) return null;
    const choice = block.divergent ? random.below(2) : uniformChoices[graph.indexOf(block)] % block.successors.length;
    block = graph.find(({ name }) => name === block.successors[choice]);
  }
  return path.map(({ name }) => name);
}

/** The thesis's lowering: one program counter, an execution mask, and a rejoin mask for each primary successor. */
function runWave(graph, result, paths) {
  const traces = paths.map(() => []);
  const waiting = new Map();
  let active = [...paths.keys()];
  for (let block = result[0]; ; ) {
    active = [...active, ...(waiting.get(block.name) ?? [])];
    waiting.delete(block.name);
    if (block.kind === 'original') for (const lane of active) traces[lane].push(block.name);
    if (block.successors.length === 0) return traces;
    const { successors } = graph.find(({ name }) => name === block.name) ?? {};
    const targets = active.map((lane) => {
      const heading = paths[lane][traces[lane].length];
      return block.successors[successors ? successors.indexOf(heading) : +(heading !== block.selects)];
    });
    const onward = block.divergent ? (targets.find((target) => target !== block.primary) ?? block.primary) : targets[0];
    const stay = active.filter((_, i) => targets[i] !== onward);
    assert.ok(block.divergent || stay.length === 0, `lanes part at ${block.name}, which is uniform`);
    if (stay.length > 0) waiting.set(block.primary, [...(waiting.get(block.primary) ?? []), ...stay]);
    active = active.filter((lane) => !stay.includes(lane));
    block = result.find(({ name }) => name === onward);
  }
}

test('random graphs reconverge under every ordering, with each lane on its own path', () => {
  const seen = { unchanged: 0, lanes: 0, virtual: 0 };
  const flowBlocks = Object.fromEntries([...Object.keys(ORDERINGS), 'shuffled'].map((name) => [name, 0]));
  for (let seed = 0; seed < 3000; seed++) {
    const random = createRandom(seed);
    const graph = randomGraph(random);
    const choices = graph.map(() => random.word());
    const paths = Array.from({ length: 8 }, () => walkAlone(graph, choices, random)).filter(Boolean);
    const shuffled = graph
      .map(({ name }) => [random.word(), name])
      .sort()
      .map(([, name]) => name);
    for (const name of Object.keys(flowBlocks)) {
      const result = reconvergeGraph(graph, { ordering: name === 'shuffled' ? shuffled : name });
      const place = `seed ${seed}, ${name}`;
      for (const { name, divergent, successors, primary } of result.filter((block) => block.divergent)) {
        assert.ok(divergent && successors.includes(primary) && !leadsToExitWithout(result, name, primary), place);
      }
      const originals = result.filter(({ kind }) => kind === 'original');
      assert.deepEqual(originals.map((block) => block.name).sort(), graph.map((block) => block.name).sort(), place);
      for (const { name, successors, divergent } of graph) {
        const after = originals.find((block) => block.name === name);
        assert.ok(after.successors.length === successors.length && (divergent || !after.divergent), place);
      }
      if (isReconverging(graph)) assert.deepEqual(edges(result), edges(graph), place);
      if (paths.length > 0) assert.deepEqual(runWave(graph, result, paths), paths, place);
      flowBlocks[name] += count(result, 'flow');
      seen.virtual += count(result, 'virtual');
    }
    seen.unchanged += +isReconverging(graph);
    seen.lanes += paths.length;
  }
  assert.ok(
    seen.unchanged > 300 && seen.unchanged < 2700 && seen.lanes > 10_000 && seen.virtual > 1000,
    JSON.stringify(seen),
  );
  // docs/reconvergence.md compares the orderings by these totals.
  assert.deepEqual(flowBlocks, {
    df: 2983,
    dfpd: 2373,
    bf: 5281,
    bfpd: 2793,
    rpot: 2673,
    domreg: 2602,
    postorder: 3795,
    shuffled: 4074,
  });
});

test('several exits get a common one, and added names avoid those in use', () => {
  const graph = [
    { name: 'A', successors: ['exit', 'flow0'], divergent: true },
    { name: 'exit', successors: [] },
    { name: 'flow0', successors: [] },
  ];
  const added = reconvergeGraph(graph).filter(({ kind }) => kind !== 'original');
  assert.deepEqual(
    added.map(({ name, kind }) => `${kind} ${name}`),
    ["flow flow0'", "exit exit'"],
  );
});

test('a bad graph is refused with the block at fault', () => {
  assert.throws(() => reconvergeGraph(parse('A:BX B')), /no block "X", a successor of "A"/);
  assert.throws(() => reconvergeGraph(parse('A:B B C:B')), /"C" cannot be reached/);
  assert.throws(() => reconvergeGraph(parse('A:BC B:B C')), /"B" has no path to an exit/);
  assert.throws(() => reconvergeGraph(parse('A?BCD B C D')), /"A" is divergent and has 3 successors/);
  assert.throws(() => reconvergeGraph(FIGURE_4_5, { ordering: [...'ABF'] }), /name each block once/);
});

test('names stay text in a picture', () => {
  const svg = drawGraphs([{ title: 'a & b', blocks: [{ name: '<script>', successors: [] }] }]);
  assert.match(svg, />&#60;script&#62;</);
  assert.match(svg, />a &#38; b</);
});
