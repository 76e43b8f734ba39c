/** Gen9's `sends` and `sendsc`, whose payload is in two runs of registers. They are only decoded. */

import { flag, readFields, uint } from '../../shared/fields.js';
import { IntelError } from '../chips.js';

const OPCODES: Partial<Record<number, 'sends' | 'sendsc'>> = { 51: 'sends', 52: 'sendsc' };
const FIELDS = {
  opcode: uint(0, 6, 0),
  channelsLog2: uint(0, 23, 21),
  unit: uint(0, 27, 24),
  hasDestination: flag(1, 3),
  hasSecond: flag(1, 4),
  second: uint(1, 19, 12),
  destination: uint(1, 28, 21),
  isExtendedIndirect: flag(1, 29),
  secondLength: uint(2, 3, 0),
  first: uint(2, 12, 5),
  isDescriptorIndirect: flag(2, 13),
  isFirstIndirect: flag(2, 15),
  extendedControl: uint(2, 31, 16),
  descriptor: uint(3, 30, 0),
  endsThread: flag(3, 31),
};

/** A register is null if it is the null register or is addressed indirectly; a descriptor, if it is in a register. */
export interface SplitSend {
  readonly opcode: 'sends' | 'sendsc';
  readonly channels: number;
  readonly unit: number;
  readonly destination: number | null;
  readonly payloads: readonly [number | null, number | null];
  readonly descriptor: number | null;
  readonly extendedDescriptor: number | null;
  readonly endsThread: boolean;
}

export function decodeSplitSend(dwords: ArrayLike<number>): SplitSend {
  const fields = readFields(dwords, FIELDS);
  const { unit, endsThread, secondLength, extendedControl } = fields;
  const opcode = OPCODES[fields.opcode];
  if (!opcode || dwords.length !== 4) throw new IntelError('these are not the four dwords of a split send');
  const extended = ((extendedControl << 16) | (secondLength << 6) | (endsThread << 5) | unit) >>> 0;
  return {
    opcode,
    channels: 1 << fields.channelsLog2,
    unit,
    destination: fields.hasDestination ? fields.destination : null,
    payloads: [fields.isFirstIndirect ? null : fields.first, fields.hasSecond ? fields.second : null],
    descriptor: fields.isDescriptorIndirect ? null : fields.descriptor,
    extendedDescriptor: fields.isExtendedIndirect ? null : extended,
    endsThread: endsThread === 1,
  };
}
