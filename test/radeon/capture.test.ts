import assert from 'node:assert/strict';
import { test } from 'node:test';
import { decode, encode, formatListing, RadeonError, replayPm4 } from '../../src/radeon.js';

const packets = [
  ...encode('SET_CONTEXT_REG', { OFFSET: 0x8e }, [15]),
  ...encode('MEM_WRITE', { ADDRESS: 0x800, DATA_LO: 0x04030201 }),
];
const record = (type, ...dwords) => [type, 4 * dwords.length, ...dwords];
const words = [
  0x43344d50,
  1,
  0x68d8,
  0x12,
  2,
  0x1100,
  ...record(1, 0, 4096),
  ...record(2, 0x100, ...packets),
  ...record(3, 0x100, packets.length),
  ...record(4, 0x800, 1, 1, 64, 0x1a, 1),
];
const capture = new Uint8Array(Uint32Array.from(words).buffer);

test('a capture replays, and is listed with the names of its registers', () => {
  assert.deepEqual([...replayPm4(capture).picture.data], [1, 2, 3, 4]);
  assert.match(
    formatListing(decode(capture)),
    /^0x00000100 {2}SET_CONTEXT_REG\n {4}CB_TARGET_MASK {2}0x0000000f\n0x0000010c {2}MEM_WRITE {2}SWAP=0 ADDRESS=0x00000800/m,
  );
});

test('a capture that is cut within a record is refused', () => {
  for (const length of [0, 23, 26, 45, capture.length - 1])
    assert.throws(() => replayPm4(capture.subarray(0, length)), RadeonError);
});
