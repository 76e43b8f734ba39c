/** Clearing and copying. JavaScript's own are many times slower on shared memory. */
import { forRange, I32, I32x4, i32x4 } from '../wasm/index.js';
import { heap } from './heap.js';
import { Routine } from './routines.js';

/** Long calls would stay in V8's baseline code. */
const BYTES_PER_CALL = 1 << 18;

const clear = new Routine('clear-bytes', (start, bytes) => {
  forRange(start, start.add(bytes), 64, (address) => {
    for (let offset = 0; offset < 64; offset += 16) i32x4(0).store(address, offset);
  });
});

const copy = new Routine('copy-bytes', (to, from, bytes) => {
  const whole = bytes.and(~31);
  forRange(0, whole, 32, (at) => {
    for (const offset of [0, 16]) I32x4.load(from.add(at), offset).store(to.add(at), offset);
  });
  forRange(whole, bytes, 1, (at) => I32.loadU8(from.add(at)).store8(to.add(at)));
});

export function allocateZeroed(bytes: number): number {
  const address = heap.allocate(bytes);
  const { staleBytes } = heap;
  for (let done = 0; done < staleBytes; done += BYTES_PER_CALL) {
    clear.run(address + done, Math.min(BYTES_PER_CALL, staleBytes - done));
  }
  return address;
}

/** The ranges must not overlap. */
export function copyBytes(to: number, from: number, bytes: number): void {
  for (let done = 0; done < bytes; done += BYTES_PER_CALL) {
    copy.run(to + done, from + done, Math.min(BYTES_PER_CALL, bytes - done));
  }
}
