import { hex, DeviceError as IntelError } from '../shared/error.js';

export type EngineName = 'render' | 'video' | 'blitter';
export const ENGINE_NAMES: readonly EngineName[] = ['render', 'video', 'blitter'];

export interface Chip {
  readonly name: string;
  readonly title: string;
  /** The generation. G45 is 4.5. */
  readonly gen: number;
  /** The first is the one that a device made by name reports. */
  readonly pciIds: readonly number[];
  /** Its streams can be decoded, but there is no model of it. */
  readonly decodeOnly?: boolean;
}

export const CHIPS: readonly Chip[] = [
  { name: '965', title: '965', gen: 4, pciIds: [0x29a2, 0x2972, 0x2982, 0x2992, 0x2a02, 0x2a12], decodeOnly: true },
  { name: 'g45', title: 'G45', gen: 4.5, pciIds: [0x2e22, 0x2a42, 0x2e02, 0x2e12, 0x2e32, 0x2e42, 0x2e92] },
  { name: 'ilk', title: 'Ironlake', gen: 5, pciIds: [0x0042, 0x0046], decodeOnly: true },
  { name: 'snb', title: 'Sandy Bridge', gen: 6, pciIds: [0x0126, 0x0102, 0x0106, 0x010a, 0x0112, 0x0116, 0x0122] },
  { name: 'ivb', title: 'Ivy Bridge', gen: 7, pciIds: [0x0166, 0x0152, 0x0156, 0x015a, 0x0162, 0x016a] },
  { name: 'chv', title: 'Cherry View', gen: 8, pciIds: [0x22b0, 0x22b1, 0x22b2, 0x22b3] },
  { name: 'bxt', title: 'Broxton', gen: 9, pciIds: [0x5a84, 0x5a85, 0x0a84, 0x1a84, 0x1a85] },
  { name: 'tgl', title: 'Tiger Lake', gen: 12, pciIds: [0x9a49, 0x9a40, 0x9a59, 0x9a60, 0x9a68, 0x9a70, 0x9a78] },
];

export { hex, IntelError };

const squeeze = (text: string): string => text.toLowerCase().replace(/[\s_-]/g, '');

/** By PCI id, as a number or in hexadecimal, or by its short or full name. */
export function findChip(choice: string | number): Chip {
  const id =
    typeof choice === 'number' ? choice : /^(0x)?[\da-f]{3,4}$/i.test(choice) ? Number.parseInt(choice, 16) : -1;
  const name = squeeze(String(choice));
  const chip = CHIPS.find((each) => each.name === name || squeeze(each.title) === name || each.pciIds.includes(id));
  if (!chip) {
    const shown = typeof choice === 'number' ? hex(choice, 4) : JSON.stringify(choice);
    throw new IntelError(`${shown} is not a known chip; the chips are ${CHIPS.map((each) => each.name).join(', ')}`);
  }
  return chip.pciIds.includes(id) ? { ...chip, pciIds: [id] } : chip;
}

/** Before Sandy Bridge, blits run on the render engine. */
export const enginesOf = ({ gen }: Chip): readonly EngineName[] => ENGINE_NAMES.slice(0, gen >= 6 ? 3 : 2);
