import assert from 'node:assert/strict';
import { test } from 'node:test';
import { tessellate } from '../../src/core/tessellator.js';
import { createRandom } from '../random.js';

const run = (domain, spacing, outer, inner, clockwise = false) =>
  tessellate({ domain, spacing, clockwise }, outer, inner);
const pointsOf = ({ points }) =>
  Array.from({ length: points.length / 2 }, (_, i) => [points[2 * i], points[2 * i + 1]]);
const bottomEdge = (mesh) =>
  pointsOf(mesh)
    .filter(([, v]) => v === 0)
    .map(([u]) => Math.round(1000 * u))
    .sort((a, b) => a - b);

function areas(mesh) {
  const points = pointsOf(mesh);
  return Array.from({ length: mesh.indices.length / 3 }, (_, i) => {
    const [a, b, c] = [0, 1, 2].map((corner) => points[mesh.indices[3 * i + corner]]);
    return ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;
  });
}

test('levels of 1 give the domain itself, and a level of 0 or NaN nothing', () => {
  assert.deepEqual(areas(run('triangles', 'equal', [1, 1, 1], [1])), [0.5]);
  assert.deepEqual(areas(run('quads', 'fractional_odd', [1, 1, 1, 1], [1, 1], true)), [-0.5, -0.5]);
  for (const level of [0, Number.NaN]) assert.equal(run('quads', 'equal', [4, level, 4, 4], [4, 4]).points.length, 0);
});

test('each spacing cuts an edge as the specification says', () => {
  const edge = (spacing, level) => bottomEdge(run('quads', spacing, [1, level, 1, 1], [2, 2]));
  assert.deepEqual(edge('equal', 3.2), [0, 250, 500, 750, 1000]);
  assert.deepEqual(edge('fractional_even', 2.5), [0, 400, 500, 600, 1000]);
  assert.deepEqual(edge('fractional_odd', 4), [0, 250, 375, 625, 750, 1000]);
  assert.equal(edge('equal', 900).length, 65);
  assert.equal(edge('fractional_odd', 900).length, 64);
});

test('a triangle of level 4 has rings of 12, 6 and 1 points, the last at its centre', () => {
  const mesh = run('triangles', 'equal', [4, 4, 4], [4]);
  assert.equal(mesh.points.length / 2, 19);
  assert.equal(mesh.indices.length / 3, 24);
  assert.ok(pointsOf(mesh).some((point) => point.every((at) => Math.abs(at - 1 / 3) < 1e-4)));
});

test('isolines leave out v = 1', () => {
  const mesh = run('isolines', 'equal', [2, 2], []);
  assert.deepEqual(pointsOf(mesh).flat(), [0, 0, 0.5, 0, 1, 0, 0, 0.5, 0.5, 0.5, 1, 0.5]);
  assert.deepEqual([...mesh.indices], [0, 1, 1, 2, 3, 4, 4, 5]);
});

test('any levels fill the domain exactly once, without a crack', () => {
  const random = createRandom(7);
  const level = () => random.pick([1, 2, 3, 1 + random.below(900) / 100, 1 + random.below(7000) / 100]);
  for (let round = 0; round < 300; round++) {
    const [domain, spacing] = [
      random.pick(['triangles', 'quads']),
      random.pick(['equal', 'fractional_odd', 'fractional_even']),
    ];
    const levels = [
      [level(), level(), level(), level()],
      [level(), level()],
    ];
    const mesh = run(domain, spacing, ...levels);
    const place = `${domain} ${spacing} ${levels}`;
    assert.ok(
      areas(mesh).every((area) => area > -1e-5),
      place,
    );
    assert.ok(Math.abs(areas(mesh).reduce((a, b) => a + b) - (domain === 'quads' ? 1 : 0.5)) < 1e-9, place);
    const edges = [...mesh.indices].map((from, i) => [from, mesh.indices[i - (i % 3) + ((i + 1) % 3)]]);
    const names = new Set(edges.map(String));
    const points = pointsOf(mesh);
    const borders = ([u, v]) =>
      domain === 'quads' ? [u === 0, v === 0, u === 1, v === 1] : [u === 0, v === 0, u + v === 1];
    for (const [from, to] of edges.filter(([a, b]) => !names.has(`${b},${a}`))) {
      assert.ok(
        borders(points[from]).some((isOn, side) => isOn && borders(points[to])[side]),
        place,
      );
    }
  }
});
