import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as wasm from '../../src/wasm/index.js';
import { instantiate, memory } from './instantiate.js';

const { atomic, F32, F32x4, F64x2, I8x16, I16x8, I32, I32x4, f32, f32x4, i8x16, i16x8, i32, i32x4 } = wasm;
const ARRAYS = new Map([
  [I32, Int32Array],
  [F32, Float32Array],
  [I8x16, Int8Array],
  [I16x8, Int16Array],
  [I32x4, Int32Array],
  [F32x4, Float32Array],
  [F64x2, Float64Array],
]);
const [RESULT, DATA] = [64, 256];

/** The lanes of what `emit` gives, with the bytes 0x80, 0x81, … at DATA. */
function evaluate(emit) {
  new Uint8Array(memory.buffer, DATA, 32).set(Array.from({ length: 32 }, (_, i) => 0x80 + i));
  let kind = I32;
  instantiate(() => {
    const value = emit();
    kind = value.constructor;
    value.store(RESULT);
  })();
  const Lanes = ARRAYS.get(kind);
  const lanes = [...new Lanes(memory.buffer, RESULT, 16 / Lanes.BYTES_PER_ELEMENT)];
  return kind === I32 || kind === F32 ? lanes[0] : lanes;
}

/** A list of answers may give the first lanes only. */
function check(emit, expected, name = String(emit)) {
  const actual = evaluate(emit);
  assert.deepEqual(Array.isArray(expected) ? actual.slice(0, expected.length) : actual, expected, name);
}

function checkMethods(receiver, operand, answers) {
  for (const [method, expected] of Object.entries(answers))
    check(() => receiver()[method](operand()), expected, method);
}

const padded = (make, length) => (lanes) => () => make([...lanes, ...Array(length - lanes.length).fill(0)]);
const [bytes, halves, words, floats] = [padded(i8x16, 16), padded(i16x8, 8), padded(i32x4, 4), padded(f32x4, 4)];

test('32-bit integers', () => {
  // biome-ignore format: a table
  checkMethods(() => i32(-14), () => 3, {
    add: -11, sub: -17, mul: -42, divS: -4, divU: 1431655760, remS: -2, remU: 2, and: 2, or: -13, xor: -15,
    shl: -112, shrS: -2, shrU: 536870910, eq: 0, ne: 1, ltS: 1, ltU: 0, gtS: 0, gtU: 1, leS: 1, leU: 0, geS: 0, geU: 1,
    minS: -14, maxS: 3, minU: 3, maxU: -14, eqz: 0, clz: 0, ctz: 1, popcnt: 29, toF32: -14,
  });
  // biome-ignore format: a table
  checkMethods(() => i32(5), () => 5, { eq: 1, ltS: 0, ltU: 0, gtS: 0, gtU: 0, leS: 1, leU: 1, geS: 1, geU: 1, clz: 29 });
  for (const value of [63, 64, -64, -65, 8191, 8192, 2 ** 31 - 1, -(2 ** 31)]) check(() => i32(value), value);
  check(() => i32(0xffffffff), -1);
  check(() => i32(0x3fc00000).asF32(), 1.5);
});

test('32-bit floats', () => {
  // biome-ignore format: a table
  checkMethods(() => f32(-2.5), () => 2, {
    add: -0.5, sub: -4.5, mul: -5, div: -1.25, min: -2.5, max: 2, eq: 0, ne: 1, lt: 1, gt: 0, le: 1, ge: 0,
    abs: 2.5, neg: 2.5, ceil: -2, floor: -3, nearest: -2, truncSat: -2, asI32: 0xc0200000 | 0,
  });
  // biome-ignore format: a table
  checkMethods(() => f32(6.25), () => 6.25, { sqrt: 2.5, neg: -6.25, ceil: 7, nearest: 6, lt: 0, le: 1, gt: 0, ge: 1 });
  check(() => f32(1e20).truncSat(), 2 ** 31 - 1);
});

for (const [name, make, bits] of [
  ['bytes', bytes, 8],
  ['halves', halves, 16],
  ['words', words, 32],
]) {
  test(`vectors of ${name} compare, add and shift`, () => {
    // biome-ignore format: a table
    checkMethods(make([-6, 5, 7, 1]), make([2, 5, -1, 3]), {
      eq: [0, -1, 0, 0], ne: [-1, 0, -1, -1], ltS: [-1, 0, 0, -1], ltU: [0, 0, -1, -1], gtS: [0, 0, -1, 0],
      gtU: [-1, 0, 0, 0], leS: [-1, -1, 0, -1], leU: [0, -1, -1, -1], geS: [0, -1, -1, 0], geU: [-1, -1, 0, 0],
      add: [-4, 10, 6, 4], sub: [-8, 0, 8, -2], minS: [-6, 5, -1, 1], minU: [2, 5, 7, 1], maxS: [2, 5, 7, 3],
      maxU: [-6, 5, -1, 3], abs: [6, 5, 7, 1], neg: [6, -5, -7, -1], and: [2, 5, 7, 1], or: [-6, 5, -1, 3],
      xor: [-8, 0, -8, 2], andNot: [-8, 0, 0, 0], not: [5, -6, -8, -2], bitmask: 1, anyTrue: 1,
      allTrue: bits === 32 ? 1 : 0,
    });
    checkMethods(make([-6, 5]), () => 1, { shl: [-12, 10], shrS: [-3, 2], shrU: [2 ** (bits - 1) - 3, 2], lane: 5 });
    check(() => make([1, 2, 3])().withLane(1, 9), [1, 9, 3]);
    check(() => make([-1])().lane(0), (2 ** bits - 1) | 0);
  });
}

test('narrow integers saturate, multiply, widen and narrow', () => {
  checkMethods(bytes([200, 10]), bytes([100, 21]), { addSatU: [-1, 31], subSatU: [100, 0], averageU: [-106, 16] });
  // biome-ignore format: a table
  checkMethods(bytes([-2, 0, 0, 0, 0, 0, 0, 0, -3]), () => 0, {
    extendLowS: [-2], extendLowU: [254], extendHighS: [-3], extendHighU: [253],
  });
  // biome-ignore format: a table
  checkMethods(halves([30000, -30000, 3, 0, -5]), halves([16384, 10000, 4]), {
    mul: [0, 23808, 12], q15MulRound: [15000, -9155, 0], addSatS: [32767, -20000, 7], addSatU: [-19152, -20000, 7],
    subSatS: [13616, -32768, -1], subSatU: [13616, 25536, 0], averageU: [23192, 22768, 4], dot: [191520000, 12],
    narrowS: [127, -128, 3, 0, -5, 0, 0, 0, 127], narrowU: [-1, 0, 3, 0, 0, 0, 0, 0, -1],
    extendLowS: [30000, -30000], extendLowU: [30000, 35536], extendHighS: [-5], extendHighU: [65531],
  });
  // biome-ignore format: a table
  checkMethods(words([70000, -256, 3]), words([2, 3, -4]), {
    mul: [140000, -768, -12], narrowS: [32767, -256, 3, 0, 2, 3, -4], narrowU: [-1, 0, 3, 0, 2, 3, 0],
    toF32x4: [70000, -256, 3], unsignedToF32x4: [70000, 4294967040, 3], lowToF64x2: [70000, -256],
  });
});

test('vectors of floats', () => {
  // biome-ignore format: a table
  checkMethods(floats([-2.5, 3.5, 4, NaN]), floats([2, 0.5, 4, 1]), {
    add: [-0.5, 4, 8, NaN], sub: [-4.5, 3, 0], mul: [-5, 1.75, 16], div: [-1.25, 7, 1], min: [-2.5, 0.5, 4, NaN],
    max: [2, 3.5, 4, NaN], abs: [2.5, 3.5], neg: [2.5, -3.5], ceil: [-2, 4], floor: [-3, 3], trunc: [-2, 3],
    nearest: [-2, 4], eq: [0, 0, -1, 0], ne: [-1, -1, 0, -1], lt: [-1, 0, 0, 0], gt: [0, -1, 0, 0], le: [-1, 0, -1, 0],
    ge: [0, -1, -1, 0], truncSat: [-2, 3, 4, 0], truncSatUnsigned: [0, 3, 4, 0], roundToI32x4: [-2, 4, 4],
    lowToF64x2: [-2.5, 3.5],
  });
  check(() => f32x4([9, 0.25, 0, 1]).sqrt(), [3, 0.5, 0, 1]);
  check(() => f32x4([-1, 0.5, 2, Number.NaN]).clamp(0, 1), [0, 0.5, 1, 0]);
  check(() => f32x4(1).withLane(2, f32x4([5, 6, 7, 8]).lane(3)), [1, 1, 8, 1]);
  check(() => wasm.canonicalNaN(i32x4([-1, 0x7f800001, 1, 0]).asF32x4()).asI32x4(), [0x7fc00000, 0x7fc00000, 1, 0]);
  // biome-ignore format: a table
  checkMethods(() => floats([-2.5, 3])().lowToF64x2(), () => 2, {
    add: [-0.5, 5], sub: [-4.5, 1], mul: [-5, 6], div: [-1.25, 1.5], min: [-2.5, 2], max: [2, 3], abs: [2.5, 3],
    floor: [-3, 3], toF32x4: [-2.5, 3, 0, 0],
  });
});

test('splats, shuffles and selections', () => {
  check(() => i8x16(i32(7)), Array(16).fill(7));
  check(() => i16x8(i32(7)), Array(8).fill(7));
  check(() => i32x4(i32(7)), [7, 7, 7, 7]);
  check(() => f32x4(f32(7)), [7, 7, 7, 7]);
  check(() => i32x4([1, 2, 3, 4]).shuffle(i32x4([5, 6, 7, 8]), [7, 0, 4, 2]), [8, 1, 5, 3]);
  check(() => i32x4([1, 2, 3, 4]).permute([1, 0]), [3, 4, 1, 2]);
  check(() => bytes([10, 11, 12])().swizzle(bytes([2, 16, 1])()), [12, 0, 11, 10]);
  check(() => i32x4([-1, 0, 12, 0]).select(i32x4(5), i32x4(10)), [5, 10, 6, 10]);
  check(() => i32(0).select(f32x4(1), f32x4(2)), [2, 2, 2, 2]);
  const rows = () => [0, 10, 20, 30].map((row) => i32x4([row, row + 1, row + 2, row + 3]));
  for (const i of [0, 1, 2, 3]) check(() => wasm.transpose(rows())[i], [i, 10 + i, 20 + i, 30 + i]);
});

test('loads', () => {
  // biome-ignore format: a table
  checkMethods(() => I32, () => DATA, { load: 0x83828180 | 0, loadS8: -128, loadU8: 128, loadS16: -32384, loadU16: 0x8180 });
  const [first, second] = [0x83828180 | 0, 0x87868584 | 0];
  // biome-ignore format: a table
  checkMethods(() => I32x4, () => DATA, {
    load: [first, second, 0x8b8a8988 | 0], loadSplat: [first, first], loadSplat16: [0x81808180 | 0],
    loadSplat64: [first, second, first, second], load32Zero: [first, 0], load64Zero: [first, second, 0, 0],
    load8x8U: [0x810080, 0x830082], load16x4U: [0x8180, 0x8382, 0x8584, 0x8786],
  });
  check(() => i32x4(0).loadLane(8, 5, 1, DATA), [0, 0x8100, 0, 0]);
  check(() => i32x4(0).loadLane(16, 2, DATA), [0, 0x8180, 0, 0]);
  check(() => i32x4(0).loadLane(32, 3, DATA, 4), [0, 0, 0, second]);
  check(() => i32x4(0).loadLane(64, 1, DATA), [0, 0, first, second]);
});

test('stores write only their own bytes', () => {
  const after = (store) => () => {
    store();
    return I32x4.load(DATA);
  };
  const lanes = () => i32x4([0x04030201, 0x08070605, 9, 10]);
  const second = 0x87868584 | 0;
  // biome-ignore format: a table
  for (const [store, expected] of [
    [() => i32(0x1234).store8(DATA, 3), [0x34828180, second]],
    [() => i32(0x1234).store16(DATA, 2), [0x12348180, second]],
    [() => lanes().storeLane(8, 5, DATA, 3), [0x06828180, second]],
    [() => lanes().storeLane(16, 1, DATA, 2), [0x04038180, second]],
    [() => lanes().storeLane(32, 2, DATA), [9, second]],
    [() => lanes().storeLane(64, 1, DATA), [9, 10, 0x8b8a8988 | 0]],
    [() => wasm.fillMemory(DATA + 1, 7, 3), [0x07070780, second]],
    [() => wasm.copyMemory(DATA, DATA + 4, 4), [second, second]],
  ]) check(after(store), expected, String(store));
});

test('atomics give the old value', () => {
  const oldAndNew = (change) => () => {
    i32(12).store(DATA);
    return i32x4(change()).withLane(1, atomic.load(DATA));
  };
  // biome-ignore format: a table
  for (const [change, expected] of [
    [() => atomic.add(DATA, 5), [12, 17]],
    [() => atomic.or(DATA, 5), [12, 13]],
    [() => atomic.exchange(DATA, 5), [12, 5]],
    [() => atomic.compareExchange(DATA, 12, 5), [12, 5]],
    [() => atomic.compareExchange(DATA, 11, 5), [12, 12]],
    [() => atomic.notify(DATA, 1), [0, 12]],
  ]) check(oldAndNew(change), expected, String(change));
});
