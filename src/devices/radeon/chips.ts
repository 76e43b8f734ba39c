import { DeviceError, hex } from '../shared/error.js';

export interface Chip {
  readonly name: string;
  readonly isCayman: boolean;
  /** The first and last PCI id of the family. */
  readonly pciIds: readonly [number, number];
  /** In the Linux driver's form: the lowest nibble is the logarithm of the pipes, and the third gives the group. */
  readonly tilingConfig: number;
  readonly backends: number;
}

const evergreen = (name: string, first: number, last: number, pipes: number, backends: number): Chip => ({
  name,
  isCayman: name === 'cayman',
  pciIds: [first, last],
  tilingConfig: 0x10 | Math.log2(pipes),
  backends,
});

const CHIPS: readonly Chip[] = [
  evergreen('cedar', 0x68e0, 0x68ff, 2, 1),
  evergreen('redwood', 0x68c0, 0x68df, 4, 2),
  evergreen('juniper', 0x68a0, 0x68bf, 4, 4),
  evergreen('cypress', 0x6880, 0x689f, 8, 8),
  evergreen('caicos', 0x6760, 0x677f, 2, 1),
  evergreen('turks', 0x6740, 0x675f, 4, 2),
  evergreen('barts', 0x6720, 0x673f, 8, 8),
  evergreen('cayman', 0x6700, 0x671f, 8, 8),
];

/** By name or by PCI id. */
export function findChip(choice: string | number): Chip {
  const id = typeof choice === 'number' ? choice : /^(0x)?[\da-f]{4}$/i.test(choice) ? Number.parseInt(choice, 16) : -1;
  const chip = CHIPS.find(
    ({ name, pciIds: [first, last] }) => name === String(choice).toLowerCase() || (id >= first && id <= last),
  );
  if (chip) return chip;
  const shown = typeof choice === 'number' ? hex(choice, 4) : JSON.stringify(choice);
  throw new DeviceError(`${shown} is not a known chip; the chips are ${CHIPS.map(({ name }) => name).join(', ')}`);
}

export function fail(problem: string): never {
  throw new DeviceError(problem);
}

export const notImplemented = (feature: string): never => fail(`${feature} is not implemented`);
