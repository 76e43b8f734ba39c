/** The vector constants of all routines. They stay for good, so when the pool is full new ones stay in the code. */
import { heap, POOL_BYTES, ZERO_BYTES } from './heap.js';

const addresses = new Map<string, number>();

export function poolConstant(bytes: readonly number[]): number | null {
  const key = String.fromCharCode(...bytes);
  let address = addresses.get(key);
  if (address === undefined) {
    if (16 * addresses.size === POOL_BYTES) return null;
    address = ZERO_BYTES + 16 * addresses.size;
    heap.u8.set(bytes, address);
    addresses.set(key, address);
  }
  return address;
}
