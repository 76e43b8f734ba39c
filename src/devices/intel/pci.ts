// The configuration space of device 2, function 0.

import { type Chip, hex, IntelError } from './chips.js';
import { gttBytes } from './memory/address-space.js';

export const APERTURE_BYTES = 256 << 20;
export const CONFIG = {
  command: 0x04,
  registerBar: 0x10,
  apertureBar: 0x18,
  messageControl: 0x90,
  reset: 0xc0,
} as const;

const INTERRUPT_STATUS = 1 << 19;
const INTERRUPT_DISABLE = 1 << 10;
const MSI_ENABLE = 1 << 16;

/** Each dword's value at reset, and its writable bits. */
function dwordsOf({ pciIds: [id], gen }: Chip): Map<number, readonly [number, number]> {
  const [memory64, prefetchable, io] = [4, 8, 1];
  return new Map([
    [0x00, [id * 0x10000 + 0x8086, 0]],
    [CONFIG.command, [0x00900000, 0x0407]],
    [0x08, [0x03000000, 0]], // A VGA-compatible display controller.
    [CONFIG.registerBar, [memory64, -2 * gttBytes(gen)]],
    [0x14, [0, 0xf]],
    [CONFIG.apertureBar, [memory64 | prefetchable, -APERTURE_BYTES]],
    [0x1c, [0, 0xf]],
    [0x20, [io, 0xffc0]],
    [0x2c, [0, ~0]], // Subsystem ids.
    [0x34, [CONFIG.messageControl, 0]],
    [0x3c, [0x0100, 0xff]], // INTA, and the line that software assigns.
    [CONFIG.messageControl, [0xd005, MSI_ENABLE]],
    [0x94, [0, ~3]],
    [0x98, [0, 0xffff]],
    [0xd0, [0x00220001, 0]], // Power management.
    [0xd4, [0, 3]],
  ]);
}

export class PciConfiguration {
  private readonly layout;
  private readonly values = new Uint32Array(64);

  constructor(chip: Chip) {
    this.layout = dwordsOf(chip);
    for (const [offset, [value]] of this.layout) this.values[offset / 4] = value;
  }

  /** Whether an interrupt reaches the processor, as a message or on the line. */
  get deliversInterrupts(): boolean {
    return (
      (this.values[CONFIG.messageControl / 4] & MSI_ENABLE) !== 0 ||
      !(this.values[CONFIG.command / 4] & INTERRUPT_DISABLE)
    );
  }

  read(offset: number, isInterrupting: boolean): number {
    return (
      (this.values[this.indexOf(offset)] | (offset === CONFIG.command && isInterrupting ? INTERRUPT_STATUS : 0)) >>> 0
    );
  }

  write(offset: number, value: number): void {
    const [, writable] = this.layout.get(offset) ?? [0, 0];
    const index = this.indexOf(offset);
    this.values[index] = (this.values[index] & ~writable) | (value & writable);
  }

  private indexOf(offset: number): number {
    if (!(offset / 4 in this.values))
      throw new IntelError(`${hex(offset, 2)} is not a dword of the configuration space`);
    return offset / 4;
  }
}
