import { heap, OutOfMemoryError, Storage } from '../../runtime/index.js';
import { DeviceError, hex } from './error.js';

export const PAGE_BYTES = 4096;

/** The system memory that a device can reach. It lies in the heap, so that generated code can work on it. */
export class PhysicalMemory {
  private readonly storage: Storage;

  constructor(
    readonly bytes: number,
    allocate = (): Storage => new Storage(bytes),
  ) {
    if (!Number.isInteger(bytes / PAGE_BYTES) || bytes <= 0) {
      throw new DeviceError(`the memory must be a whole number of 4 KiB pages, not ${bytes} bytes`);
    }
    try {
      this.storage = allocate();
    } catch (cause) {
      if (cause instanceof OutOfMemoryError)
        throw new DeviceError(`there is no room for ${bytes} bytes of device memory`);
      throw cause;
    }
  }

  contains(address: number, length: number): boolean {
    return (
      Number.isInteger(address) &&
      Number.isInteger(length) &&
      address >= 0 &&
      length >= 0 &&
      address + length <= this.bytes
    );
  }

  heapAddress(address: number, length: number): number {
    if (!this.storage.address) throw new DeviceError('the device has been destroyed');
    if (!this.contains(address, length)) {
      throw new DeviceError(
        `${length} bytes at ${hex(address)} are outside the ${hex(this.bytes)} bytes of physical memory`,
      );
    }
    return this.storage.address + address;
  }

  /** Valid until the heap next grows. */
  view(address: number, length: number): Uint8Array {
    const start = this.heapAddress(address, length);
    return heap.u8.subarray(start, start + length);
  }

  read32(address: number): number {
    return heap.i32[this.heapAddress(address, 4) >>> 2] >>> 0;
  }

  write32(address: number, value: number): void {
    heap.i32[this.heapAddress(address, 4) >>> 2] = value;
  }

  release(): void {
    this.storage.release();
  }
}
