import assert from 'node:assert/strict';
import { test } from 'node:test';
import { interpret } from '../../src/compiler/interpreter/index.js';
import { Builder, link, Shader } from '../../src/compiler/ir/index.js';

test("variables carry Euclid's algorithm round a loop", () => {
  const b = new Builder('vertex');
  const [x, y] = [b.variable(b.input(0)), b.variable(b.input(1))];
  b.loop((exit) => {
    b.jumpIf(b.alu('ieq', b.get(y), b.int(0)), exit);
    const rest = b.alu('irem', b.get(x), b.get(y));
    b.set(x, b.get(y));
    b.set(y, rest);
  });
  b.output(7, b.get(x));
  assert.deepEqual([...interpret(b.finish(), { input: (slot) => [1071, 462][slot] }).outputs], [[7, 21]]);
});

test('phis that read each other swap their values', () => {
  const shader = new Shader('vertex');
  const [entry, body, exit] = [shader.addBlock(), shader.addBlock(), shader.addBlock()];
  link(entry, body);
  link(body, body);
  link(body, exit);
  const add = (block, op, args, imm = 0) =>
    block.instrs[block.instrs.push(shader.createInstr(op, args, imm, block)) - 1];
  const [left, right] = [add(body, 'phi', [shader.constant(1)]), add(body, 'phi', [shader.constant(2)])];
  left.args.push(right);
  right.args.push(left);
  body.condition = add(body, 'ieq', [left, shader.constant(1)]);
  add(exit, 'output', [left], 0);
  add(exit, 'output', [right], 1);
  assert.deepEqual([...interpret(shader).outputs.values()], [2, 1]);
});

test('indices stay inside arrays and constant buffers', () => {
  const b = new Builder('vertex');
  const array = b.array(3);
  b.storeArray(array, b.input(0), b.uniform(0, b.input(0), 8));
  b.output(0, b.loadArray(array, b.int(2)));
  const { outputs } = interpret(b.finish(), { input: () => 400, constantBuffers: [Int32Array.of(5, 6)] });
  assert.equal(outputs.get(0), 6);
});

test('a texture lookup gets its operands, and a discard is reported', () => {
  const b = new Builder('fragment');
  const texel = b.texture({ kind: 'fetch', target: '2d', unit: 3 }, { coords: [b.int(4), b.int(5)], lod: b.int(1) });
  b.if(b.input(0), () => b.discard());
  b.output(0, texel[2]);
  const shader = b.finish();
  const texture = ({ unit }, { coords, lod }) => [0, 0, unit * 1000 + coords[0] * 100 + coords[1] * 10 + lod, 0];
  assert.deepEqual(interpret(shader, { input: () => 0, texture }), { outputs: new Map([[0, 3451]]), discarded: false });
  assert.equal(interpret(shader, { input: () => -1, texture }).discarded, true);
  assert.throws(() => interpret(shader), /nothing for texture/);
});

test('an endless loop is an error', () => {
  const b = new Builder('vertex');
  b.loop(() => {});
  assert.throws(() => interpret(b.finish(), { maxBlocks: 100 }), /did not end/);
});
