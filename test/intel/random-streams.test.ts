import assert from 'node:assert/strict';
import { test } from 'node:test';
import { findChip } from '../../src/devices/intel/chips.js';
import { commandsOf } from '../../src/devices/intel/commands/index.js';
import { registersOf } from '../../src/devices/intel/registers/table.js';
import { decode } from '../../src/intel.js';
import { createRandom } from '../random.js';
import { BATCH, boot, MAPPED_BYTES } from './driver.js';

for (const [seed, chip] of ['g45', 'snb', 'ivb', 'chv', 'bxt', 'tgl'].entries()) {
  test(`${chip}: random commands end in a reported problem or not at all, and stay in mapped memory`, () => {
    const random = createRandom(seed);
    const commands = commandsOf(findChip(chip)).all.filter(({ command }) => command);
    const offsets = registersOf(findChip(chip)).map(({ offset }) => offset);
    const operand = () =>
      random.pick([
        random.word(),
        random.below(MAPPED_BYTES) & ~3,
        random.word() & 0x3ff003f,
        random.pick(offsets),
        0,
        0,
      ]);
    for (let round = 0; round < 40; round++) {
      const { device, poke, submit, call, end } = boot(chip);
      const { header, lengthBits, dwords, engines } = random.pick(commands);
      const length = lengthBits ? Math.max(dwords + random.pick([0, 0, 0, 2, -1]), 2) : 1;
      const flags = random.word() & (header >>> 29 === 3 ? 0xff00 : lengthBits ? 0x3ffc00 : 0x7fffff);
      const batch = [header + flags + Math.max(length - 2, 0), ...Array.from({ length: length - 1 }, operand), ...end];
      poke(BATCH, batch);
      submit({ render: 'RCS', video: 'VCS', blitter: 'BCS' }[engines[0]], call(BATCH));
      for (const { message } of device.problems) assert.match(message, /^\w+ engine, .* 0x[\da-f]{8,}: \w/);
      assert.ok(Buffer.from(device.readMemory(MAPPED_BYTES, MAPPED_BYTES)).equals(Buffer.alloc(MAPPED_BYTES)));
      assert.equal(
        decode(new Uint8Array(Uint32Array.from(batch).buffer), { chip }).buffers[0].commands[0].dwords.length,
        length,
      );
      device.destroy();
    }
  });
}
