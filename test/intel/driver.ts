import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { createDevice, encode } from '../../src/intel.js';

export const SHARED = fileURLToPath(new URL('../../../shared/', import.meta.url));
/** Options for a test that reads the reference files, which are no part of the repository. */
export const NEEDS_SHARED = { skip: !existsSync(`${SHARED}gen7`) && '../shared is absent' };

export const MAPPED_BYTES = 1 << 20;
export const [STATUS_PAGE, BATCH, DATA] = [0x8000, 0x10000, 0x20000];
const RINGS = { RCS: 0x1000, VCS: 0x2000, BCS: 0x3000 };

/** A device whose first MiB is mapped, onto pages in reverse order, with a ring of one page for each engine. */
export function boot(chip, options = {}) {
  const device = createDevice({ chip, memoryBytes: 2 * MAPPED_BYTES, ...options });
  for (let page = 0; page < MAPPED_BYTES / 4096; page++) {
    device.write(device.gttOffset + page * device.gttEntryBytes, MAPPED_BYTES - 4096 * (page + 1) + 1);
  }
  const startRing = (engine) => {
    device.write(`${engine}_HWS_PGA`, STATUS_PAGE);
    device.write(`${engine}_START`, RINGS[engine]);
    device.write(`${engine}_EMR`, 0);
    device.write(`${engine}_CTL`, 1);
  };
  for (const engine of chip === 'g45' ? ['RCS', 'VCS'] : Object.keys(RINGS)) startRing(engine);

  const command = (name, fields) => encode(chip, name, fields);
  const poke = (address, ...dwords) => device.writeAperture(address, Uint32Array.from(dwords.flat()));
  const peek = (address, count = 1) => [...new Uint32Array(device.readAperture(address, 4 * count).buffer)];
  const submit = (engine, ...commands) => {
    const dwords = commands.flat();
    let tail = device.read(`${engine}_TAIL`);
    for (const dword of dwords.length % 2 ? [...dwords, 0] : dwords) {
      poke(RINGS[engine] + tail, dword);
      tail = (tail + 4) % 4096;
    }
    device.write(`${engine}_TAIL`, tail);
  };
  const store = (address, value) => command('MI_STORE_DATA_IMM', { globalGtt: true, address, data: [value] });
  const load = (register, value) =>
    command('MI_LOAD_REGISTER_IMM', { register: [device.offsetOf(register)], data: [value] });
  const call = (address, more = {}) =>
    command('MI_BATCH_BUFFER_START', { address, ...(chip === 'g45' && { inGtt: true }), ...more });
  return { device, startRing, command, poke, peek, submit, store, load, call, end: command('MI_BATCH_BUFFER_END') };
}

export const bytesOf = (...dwords) => new Uint8Array(Uint32Array.from(dwords.flat()).buffer);

/** One batch on Ivy Bridge's blitter ring, and a picture of 2x1 pixels at 0x3000. */
export function aubOf(batch) {
  const block = (kind, address, dwords) => [0xe0c10003, kind, 0, address, 4 * dwords.length, ...dwords];
  const comment = [...new Uint32Array(Uint8Array.from(Buffer.from('PCI-ID=0x0166\0\0\0')).buffer)];
  return bytesOf(
    [0xe085000f, 0x04000000, ...Array(10).fill(0), 13, ...comment],
    block(0x40001, 4, [0x5003, 0x6003, 0x7003]),
    block(0x101, 0x2000, batch),
    block(0x402, 0x1000, [0x18800000, 0x2000]),
    [0xe09e0004, 0, (7 << 24) | (4 << 19) | 2, 0x10002, 0x3000, 0],
  );
}
