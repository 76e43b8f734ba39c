import assert from 'node:assert/strict';
import { test } from 'node:test';
import { RangeAllocator } from '../../src/runtime/allocator.js';
import { allocateZeroed, copyBytes, heap, OutOfMemoryError, Storage, timeline } from '../../src/runtime/index.js';
import { createRandom } from '../random.js';

test('free neighbours merge', () => {
  const ranges = new RangeAllocator(100, 1000);
  const [a, b, c] = [10, 20, 30, 40].map((size) => ranges.allocate(size));
  for (const address of [a, c, b]) ranges.free(address);
  assert.equal(ranges.allocate(60), 100);
  assert.equal(ranges.allocate(801), 0);
  assert.equal(ranges.allocate(800), 200);
  assert.throws(() => ranges.free(b), /not allocated/);
});

test('random allocations never overlap, and freeing them all gives everything back', () => {
  const random = createRandom(1);
  const ranges = new RangeAllocator(1, 1 << 16);
  const owned = new Uint8Array(1 << 16);
  const live = [];
  for (let step = 0; step < 5000; step++) {
    if (live.length > 0 && random.chance(0.48)) {
      const [[start, size]] = live.splice(random.below(live.length), 1);
      owned.fill(0, start, start + size);
      ranges.free(start);
      continue;
    }
    const size = 1 + random.below(1 << random.below(11));
    const start = ranges.allocate(size);
    if (!start) continue;
    assert.ok(start + size <= owned.length && !owned.subarray(start, start + size).includes(1));
    owned.fill(1, start, start + size);
    live.push([start, size]);
  }
  for (const [start] of live) ranges.free(start);
  assert.deepEqual([ranges.top, ranges.usedBytes], [1, 0]);
});

test('reused memory is cleared, and its neighbour is not', () => {
  const [first, neighbour] = [heap.allocate(300_001), heap.allocate(64)];
  heap.u8.fill(7, first, neighbour + 64);
  heap.free(first);
  assert.equal(allocateZeroed(300_001), first);
  assert.ok(!heap.u8.subarray(first, first + 300_001).includes(7));
  assert.equal(heap.u8[neighbour], 7);
});

test('a copy of any length and alignment stays inside its range', () => {
  const [from, to] = [heap.allocate(128), heap.allocate(128)];
  heap.u8.set(
    Array.from({ length: 128 }, (_, i) => i + 1),
    from,
  );
  for (const length of [0, 1, 31, 32, 33, 97]) {
    heap.u8.fill(0, to, to + 128);
    copyBytes(to + 3, from + 1, length);
    const expected = Array.from({ length: 128 }, (_, i) => (i >= 3 && i < 3 + length ? i - 1 : 0));
    assert.deepEqual([...heap.u8.subarray(to, to + 128)], expected);
  }
});

test('addresses above 2 GiB work, and more than 4 GiB is an error', () => {
  const filler = heap.allocate(2 ** 31);
  const high = heap.allocate(1 << 20);
  heap.u8[high] = 5;
  copyBytes(high + 64, high, 40);
  assert.ok(high > 2 ** 31);
  assert.equal(heap.u8[high + 64], 5);
  assert.throws(() => heap.allocate(2 ** 31), OutOfMemoryError);
  for (const address of [filler, high]) heap.free(address);
});

test('a write leaves the old contents to recorded work, whose memory is freed when it is done', () => {
  timeline.finish();
  const storage = new Storage(64);
  const [old, usedBytes] = [storage.address, heap.usedBytes];
  heap.u8.set([1, 2], old);
  storage.markRead();
  storage.prepareToWrite(false);
  heap.u8[storage.address] = 9;
  assert.deepEqual([heap.u8[old], heap.u8[storage.address + 1]], [1, 2]);
  timeline.finish();
  assert.equal(heap.usedBytes, usedBytes);
});
