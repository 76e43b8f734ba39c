import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { assemble, decodeSplitSend, disassemble, IntelError } from '../../src/intel.js';
import { NEEDS_SHARED, SHARED } from './driver.js';

const hexOf = (bytes) => Buffer.from(bytes).toString('hex');

test("Mesa's vectors assemble to its bytes, and so do our listings of them", NEEDS_SHARED, () => {
  const folder = `${SHARED}gen7/eu/`;
  let count = 0;
  for (const name of readdirSync(folder).filter((each) => each.endsWith('.asm'))) {
    const expected = readFileSync(folder + name.replace('.asm', '.expected'), 'utf8').replace(/\s/g, '');
    const listing = disassemble(Buffer.from(expected, 'hex'));
    assert.equal(hexOf(assemble(readFileSync(folder + name, 'utf8'))), expected, name);
    assert.equal(hexOf(assemble(listing)), expected, name);
    count += listing.split(';').length - 1;
  }
  assert.equal(count, 1368);
});

test('a compacted instruction takes 8 bytes, and reads back the same', () => {
  const bytes = assemble('add(8) g2<1>F g3<8,8,1>F g4<8,8,1>F { align1 1Q compacted };');
  assert.equal(bytes.length, 8);
  assert.match(disassemble(bytes), /^add\(8\) g2<1>F g3<8,8,1>F g4<8,8,1>F \{.* compacted \};/);
});

test('bad text and bad code are refused', () => {
  for (const text of ['frob(8) g2<1>F { align1 };', 'mov(8) g2<1>F { align1 };', 'mov(7) g2<1>F 1F { align1 };']) {
    assert.throws(() => assemble(text), IntelError, text);
  }
  assert.throws(() => disassemble(new Uint8Array([1, 0, 0, 0])), /cut short/);
});

test("Gen9's split send has two payloads and an extended descriptor", () => {
  assert.deepEqual(decodeSplitSend([0x0c800033, 0x00022010, 0x12340262, 0x04025e01]), {
    opcode: 'sends',
    channels: 16,
    unit: 12,
    destination: null,
    payloads: [19, 34],
    descriptor: 0x04025e01,
    extendedDescriptor: 0x1234008c,
    endsThread: false,
  });
  assert.throws(() => decodeSplitSend([1, 0, 0, 0]), IntelError);
});
