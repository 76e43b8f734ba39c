import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as wasm from '../../src/wasm/index.js';
import { instantiate, memory, table } from './instantiate.js';

const { block, callRoutine, callSubroutine, forRange, I32, i32, i32x4, struct, variable, when, whileLoop } = wasm;
const words = new Int32Array(memory.buffer);

function run(body, ...args) {
  instantiate((...params) => body(...params).store(0))(...args);
  return words[0];
}

test('loops count, nest and leave early', () => {
  const sumBelowDiagonal = (size) => {
    const sum = variable(i32(0));
    forRange(0, size, 1, (row) =>
      forRange(0, size, 1, (column, exit) => {
        exit.jumpIf(column.eq(row));
        sum.update((value) => value.add(row.mul(10).add(column)));
      }),
    );
    return sum.get();
  };
  assert.equal(run(sumBelowDiagonal, 3), 10 + 20 + 21);
  assert.equal(run(sumBelowDiagonal, 0), 0);
});

test('a while loop with a branch counts Collatz steps', () => {
  const collatz = (start) => {
    const [value, steps] = [variable(start), variable(i32(0))];
    whileLoop(
      () => value.get().ne(1),
      () => {
        const now = value.get();
        when(
          now.and(1),
          () => value.set(now.mul(3).add(1)),
          () => value.set(now.shrU(1)),
        );
        steps.update((count) => count.add(1));
      },
    );
    return steps.get();
  };
  assert.equal(run(collatz, 27), 111);
});

test('a value read from a variable survives a later write', () => {
  const fibonacci = (count) => {
    const [a, b] = [variable(i32(0)), variable(i32(1))];
    forRange(0, count, 1, () => {
      const [first, second] = [a.get(), b.get()];
      a.set(second);
      b.set(first.add(second));
    });
    return a.get();
  };
  assert.equal(run(fibonacci, 10), 55);
});

test('a local made before a loop is not reused inside it', () => {
  const body = (seed) => {
    const [step, sum] = [seed.add(1), variable(i32(0))];
    forRange(0, 3, 1, (index) => {
      sum.update((value) => value.add(step));
      const temporaries = [100, 200, 300].map((offset) => index.add(offset));
      for (const temporary of temporaries) temporary.store(8);
    });
    return sum.get();
  };
  assert.equal(run(body, 4), 15);
});

test('a jump leaves several blocks', () => {
  const body = (flag) => {
    const result = variable(i32(1));
    block((outer) => {
      block(() => when(flag, () => outer.jump()));
      result.set(i32(2));
    });
    return result.get();
  };
  assert.deepEqual([run(body, 1), run(body, 0)], [1, 2]);
});

test('a value that nothing needs is not computed', () => {
  const body = () => {
    I32.load(-4);
    return i32(1);
  };
  assert.equal(run(body), 1);
});

test('a subroutine is emitted once, and gives several results', () => {
  let emitted = 0;
  const divide = (a, b) =>
    callSubroutine('divide', [a, b], ([x, y]) => {
      emitted++;
      return [x.divU(y), i32x4(x.remU(y))];
    });
  const body = (a, b) => {
    const [quotient, remainder] = divide(a, b);
    return divide(quotient, remainder.lane(3))[0];
  };
  assert.equal(run(body, 102, 5), 10);
  assert.equal(emitted, 1);
});

test('a routine is called through the table', () => {
  table.set(
    2,
    instantiate((a, b, c) => a.mul(b).sub(c).store(4)),
  );
  instantiate((slot) => callRoutine(slot, 6, 7, 2))(2);
  assert.equal(words[1], 40);
});

test('a struct aligns its vectors, and JavaScript and generated code agree on it', () => {
  const record = struct({ count: 'i32', color: 'v128', scale: 'f32', list: 20 });
  assert.deepEqual([record.offsets, record.size], [{ count: 0, color: 16, scale: 32, list: 48 }, 80]);
  words[16 + record.words.list + 2] = 9;
  instantiate((address) => record.at(address).store('color', record.at(address).splatI32('list', 8)))(64);
  assert.deepEqual([...words.subarray(20, 24)], [9, 9, 9, 9]);
});

test('misuse is an error while building', () => {
  assert.throws(() => i32(1).add(2), /inside buildModule/);
  assert.throws(() => instantiate(() => I32.load(0, -4)), /cannot be negative/);
  for (const capture of [(a) => a.add(1), (a) => a]) {
    const body = (a) => {
      const outer = capture(a);
      callSubroutine('captures', [i32(1)], ([x]) => [x.add(outer)])[0].store(0);
    };
    assert.throws(() => instantiate(body), /another function/);
  }
});
