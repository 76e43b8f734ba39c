// Generates fragment shaders whose lanes take different ways through nested control flow.

import { createRandom } from '../random.js';

const VARIABLES = ['s.x', 's.y', 's.z', 's.w', 'a', 'b'];

class Generator {
  constructor(seed) {
    this.random = createRandom(seed);
    this.counters = 0;
  }

  /** Picks one of several ways to build something, and builds only that. */
  oneOf(...makers) {
    return this.random.pick(makers.filter(Boolean))();
  }

  /** The same in every lane, but for loop counters that lanes leave at different times. */
  uniformValue({ indices }) {
    const { below, pick } = this.random;
    return pick([`${below(20)}u`, `u[${below(4)}]`, ...indices, ...indices.map((index) => `u[${index} & 3u]`)]);
  }

  value(scope, depth = 2) {
    const { pick, below } = this.random;
    if (depth === 0) return this.random.chance(0.3) ? this.uniformValue(scope) : pick(VARIABLES);
    const inner = () => this.value(scope, depth - 1);
    return this.oneOf(
      () => `(${inner()} ${pick(['+', '-', '*', '^'])} ${inner()})`,
      () => `(${inner()} * 2654435761u >> ${below(12)})`,
      () => `(${inner()} ${pick(['/', '%'])} (${inner()} % 7u + 1u))`,
      () => `(${this.condition(scope, 0)} ? ${inner()} : ${inner()})`,
      () => `uint(float(${inner()} & 1023u) * 0.75)`,
      () => `table[${inner()} & 3u]`,
      inner,
    );
  }

  condition(scope, depth = 1) {
    const { pick, below } = this.random;
    const inner = () => this.condition(scope, depth - 1);
    return this.oneOf(
      () => `${pick(VARIABLES)} % ${2 + below(4)}u ${pick(['==', '!='])} 0u`,
      () => `(${pick(VARIABLES)} & 255u) < ${below(256)}u`,
      () => `(${this.uniformValue(scope)} & ${1 << below(2)}u) == 0u`,
      depth > 0 && (() => `(${inner()} ${pick(['&&', '||'])} ${inner()})`),
      depth > 0 && (() => `(${inner()} ${pick(['&&', '||'])} (++${pick(VARIABLES)} & 2u) == 0u)`),
    );
  }

  jump(scope) {
    return this.oneOf(
      scope.canBreak && (() => 'break;'),
      scope.canBreak && (() => 'break;'),
      scope.indices.length > 0 && (() => 'continue;'),
      scope.indices.length > 0 && (() => 'continue;'),
      () => (scope.isMain ? '{ result = s; return; }' : `return ${this.value(scope, 1)};`),
      () => `if ((${this.random.pick(VARIABLES)} & 56u) == 8u) discard;`,
    );
  }

  loop(scope, depth) {
    const index = `i${this.counters++}`;
    const limit = this.oneOf(
      () => `${1 + this.random.below(4)}u`,
      () => `(${this.uniformValue(scope)} & 3u)`,
      () => `(${this.random.pick(VARIABLES)} & 3u)`,
    );
    const body = this.block({ ...scope, canBreak: true, indices: [...scope.indices, index] }, depth - 1);
    const use = `s.w += ${index};`;
    return this.oneOf(
      () => `for (uint ${index} = 0u; ${index} < ${limit}; ${index}++) ${body}`,
      () => `uint ${index} = 0u; while (${index}++ < ${limit}) ${body} ${use}`,
      () => `uint ${index} = 0u; do ${body} while (++${index} < ${limit}); ${use}`,
      () => `uint ${index} = 0u; for (;;) { if (++${index} > 4u) break; ${body} } ${use}`,
    );
  }

  switch(scope, depth) {
    const { chance, pick } = this.random;
    const labels = pick([
      ['case 0u', 'case 2u', 'default'],
      ['case 1u', 'default', 'case 3u'],
      ['case 3u', 'case 0u'],
    ]);
    const cases = labels.map(
      (label) => `${label}: ${this.block({ ...scope, canBreak: true }, depth - 1)}${chance(0.6) ? ' break;' : ''}`,
    );
    return `switch (${this.value(scope, 0)} & 3u) {\n${cases.join('\n')}\n}`;
  }

  statement(scope, depth) {
    const { pick } = this.random;
    const nests = depth > 0;
    const block = () => this.block(scope, depth - 1);
    return this.oneOf(
      () => `${pick(VARIABLES)} ${pick(['+=', '^=', '='])} ${this.value(scope)};`,
      () => `s.${pick(['x', 'y', 'z'])} += ${this.value(scope, 1)};`,
      () => `table[${this.value(scope, 0)} & 3u] += ${this.value(scope, 0)};`,
      () => `if (${this.condition(scope)}) { ${this.jump(scope)} }`,
      scope.callees.length > 0 && (() => `a = ${pick(scope.callees)}(${this.value(scope, 0)}, b);`),
      nests && (() => `if (${this.condition(scope)}) ${block()}`),
      nests && (() => `if (${this.condition(scope)}) ${block()} else ${block()}`),
      nests && (() => this.loop(scope, depth)),
      nests && (() => this.loop(scope, depth)),
      nests && (() => this.switch(scope, depth)),
    );
  }

  block(scope, depth, count = 1 + this.random.below(3)) {
    const statements = Array.from({ length: count }, () => this.statement(scope, depth));
    if (scope.canBreak && this.random.chance(0.1)) statements.push(this.jump(scope));
    return `{\n${statements.join('\n')}\n}`;
  }
}

/** The shader reads `gl_FragCoord` and `uniform uvec4 u`, and writes a `uvec4`. */
export function randomShader(seed) {
  const generator = new Generator(seed);
  const body = (callees, isMain, depth, count) =>
    generator.block({ callees, isMain, canBreak: false, indices: [] }, depth, count);
  return `#version 300 es
precision highp float;
precision highp int;
uniform uvec4 u;
out uvec4 result;
uvec4 s;
uint table[4];
uint inner(uint a, inout uint b) { ${body([], false, 1, 2)} return a; }
uint outer(uint a, inout uint b) { ${body(['inner'], false, 2, 2)} return a + b; }
void main() {
  uint a = uint(gl_FragCoord.x), b = uint(gl_FragCoord.y);
  s = (uvec4(a + 64u * b + 1u) * uvec4(2654435761u, 2246822519u, 3266489917u, 668265263u)) >> 11;
  table = uint[](u.x, a, b, 5u);
  ${body(['inner', 'outer'], true, 3, 4)}
  result = s + uvec4(table[0] + a, table[1] + b, table[2], table[3]);
}`;
}
