import assert from 'node:assert/strict';
import { test } from 'node:test';
import { greet } from '../../examples/intel-greeting.js';
import { surfaceOffset } from '../../src/devices/intel/memory/tiling.js';
import * as intel from '../../src/intel.js';
import { BATCH, boot, DATA, MAPPED_BYTES } from './driver.js';

const { createDevice, encode } = intel;
const writeAll = (device, values) => {
  for (const [name, value] of Object.entries(values)) device.write(name, value);
};

test('the configuration space names the chip, and its BARs tell their sizes', () => {
  const device = createDevice({ chip: 0x0162, memoryBytes: 4096 });
  assert.deepEqual([device.readConfig(0), device.readConfig(8) >>> 16], [0x01628086, 0x0300]);
  for (const bar of [0x10, 0x18]) device.writeConfig(bar, 0xffffffff);
  assert.deepEqual([device.readConfig(0x10), device.readConfig(0x18)], [0xffc00004, 0xf000000c]);
});

test('bad requests are refused by name', () => {
  assert.throws(() => createDevice({ chip: 'haswell' }), /"haswell" is not a known chip/);
  assert.throws(() => createDevice({ chip: 'Ironlake' }), /can be decoded, but running them is not implemented/);
  assert.throws(() => encode('ivb', 'MI_MATH'), /Ivy Bridge has no command MI_MATH/);
  assert.throws(() => encode('ivb', 'XY_COLOR_BLT', { x2: 40000 }), /XY_COLOR_BLT.x2 takes 16 bits, not 40000/);
  const { device } = boot('ivb');
  assert.throws(() => device.read(2), /not a dword of the register space/);
  assert.throws(() => device.readMemory(2 * MAPPED_BYTES - 1, 2), /outside the .* physical memory/);
  device.write(device.gttOffset, 2 * MAPPED_BYTES + 1);
  assert.throws(() => device.readAperture(0, 1), /GTT address 0x00000000 is not mapped/);
});

test('tiles have the known shapes', () => {
  assert.equal(surfaceOffset('x', false, 1024, 513, 9), 3 * 4096 + 513);
  assert.equal(surfaceOffset('x', true, 1024, 1, 1), 512 + 64 + 1);
  assert.equal(surfaceOffset('y', false, 256, 17, 2), 512 + 32 + 1);
  assert.deepEqual(
    [
      [1, 0],
      [0, 1],
      [2, 0],
      [0, 8],
      [8, 0],
    ].map(([x, y]) => surfaceOffset('w', false, 64, x, y)),
    [1, 2, 4, 64, 512],
  );
});

test('a fence shows a tiled surface as linear', () => {
  for (const [chip, low, high] of [
    ['ivb', 3, 1],
    ['g45', 3 + 4, 0],
  ]) {
    const { device, poke, peek } = boot(chip);
    writeAll(device, { FENCE2: DATA + low, FENCE2_UPPER: DATA + 0x3000 + high });
    poke(DATA + 2 * 256 + 140, 5, 6);
    device.write('FENCE2', 0);
    assert.deepEqual([peek(DATA + 4096 + 32 + 12), peek(DATA + 4096 + 512 + 32)], [[5], [6]]);
  }
});

test('per-process tables translate a non-secure batch, and a missing directory faults', () => {
  const [tables, page] = [MAPPED_BYTES, MAPPED_BYTES + 0x8000];
  const setUp = {
    ivb(device, entry) {
      device.write(device.gttOffset + 64 * 0x100 + 4, tables + 1);
      entry(tables + 4 * 3, page);
      writeAll(device, { RCS_PP_DIR_BASE: 0x100 << 16, RCS_PP_DCLV: 1, RCS_MODE: 0x2000200 });
    },
    bxt(device, entry) {
      for (const [level, index] of [0, 0, 2].entries())
        entry(tables + 4096 * level + 8 * index, tables + 4096 * (level + 1));
      entry(tables + 4096 * 3 + 8 * 3, page);
      writeAll(device, { RCS_PDP0: tables, RCS_MODE: 0x2800280 });
    },
  };
  for (const [chip, prepare] of Object.entries(setUp)) {
    const { device, submit, store, call, end } = boot(chip);
    prepare(device, (address, target) => device.writeMemory(address, Uint32Array.of(target + 1)));
    device.writeMemory(page, Uint32Array.from([store(0x403100, 42), store(BATCH, 1), end].flat()));
    submit('RCS', call(0x403000, { nonSecure: true }));
    assert.equal(device.readMemory(page + 0x100, 1)[0], 42);
    assert.match(device.problems[0].message, /at 0x00403010: per-process address 0x00010000 is not mapped/);
    assert.equal(device.read('RCS_FAULT') & 0x807, 3);
  }
});

const USER_INTERRUPTS = {
  g45: ['RCS', { IMR: 0, IER: 2 }, 'IIR', 2],
  ivb: ['BCS', { BCS_IMR: 0, GT_IMR: 0, GT_IER: 1 << 22, DE_IER: 2 ** 31 }, 'GT_IIR', 1 << 22],
  bxt: ['BCS', { BCS_IMR: 0, GT0_IMR: 0, GT0_IER: 1 << 16, MASTER_IRQ: 2 ** 31 }, 'GT0_IIR', 1 << 16],
  tgl: ['BCS', { BCS_INTR_MASK: 0, RENDER_COPY_INTR_ENABLE: 1, MASTER_IRQ: 2 ** 31 }, 'GT_INTR_DW0', 1 << 15],
};

for (const [chip, [engine, enables, identity, bit]] of Object.entries(USER_INTERRUPTS)) {
  test(`${chip}: an unmasked interrupt raises the line once, until it is acknowledged`, () => {
    let rises = 0;
    const { device, command, submit } = boot(chip, { onInterrupt: () => rises++ });
    submit(engine, command('MI_USER_INTERRUPT'));
    writeAll(device, enables);
    assert.equal(rises, 0);
    for (const _ of [1, 2]) submit(engine, command('MI_USER_INTERRUPT'));
    assert.deepEqual([rises, device.read(identity)], [1, bit]);
    if (chip === 'tgl') {
      device.write('IIR_SELECTOR0', bit);
      assert.equal(device.read('INTR_IDENTITY0'), 0x80030001);
    }
    device.write(identity, bit);
    assert.equal(device.interruptPending, false);
  });
}

test('force wake is acknowledged bit by bit', () => {
  const { device } = boot('bxt');
  for (const value of [0x10001, 0x20002, 0x10000]) device.write(0xa278, value);
  assert.equal(device.read(0xd84), 2);
});

test('a wait for a flip holds the engine until the vertical blank', () => {
  const { device, command, peek, submit, store } = boot('snb');
  writeAll(device, { PIPEB_CONF: 2 ** 31, DE_IMR: 0 });
  submit(
    'RCS',
    command('MI_DISPLAY_FLIP', { plane: 1, address: DATA }),
    command('MI_WAIT_FOR_EVENT', { planeBFlip: true }),
    store(DATA, 1),
  );
  assert.deepEqual([device.problems[0].kind, device.read('DSPB_SURFLIVE'), peek(DATA)], ['waiting', 0, [0]]);
  device.verticalBlank();
  assert.deepEqual([device.problems, device.read('DSPB_SURFLIVE'), peek(DATA)], [[], DATA, [1]]);
  assert.equal(device.read('DE_IIR'), (1 << 27) | (1 << 15));
});

test('the example boots, draws text, flips and takes the interrupt', () => {
  const { picture, interrupts } = greet(intel);
  const row = (y) =>
    Array.from({ length: 32 }, (_, x) => (picture.data[4 * (y * picture.width + x)] === 255 ? '#' : '.')).join('');
  assert.deepEqual([row(4), row(7)], ['.........#...#.....#............', '.........#####.....#............']);
  assert.equal(interrupts, 1);
});
