// The register file, as graphics work or compute work sees it.

import { hex } from '../shared/error.js';
import { type Fields, readFields } from '../shared/fields.js';
import { type Chip, fail } from './chips.js';
import { REGISTERS, type Register, type RegisterName, SAMPLER, SPACES } from './register-table.js';

const REGISTER_BYTES = 0x40000;
const CONTEXT = SPACES.CONTEXT_REG;
const NINTH_TARGET = { offset: 0x28e40, stride: 0x1c };

export type FieldsOf<Name extends RegisterName> = Readonly<Record<keyof (typeof REGISTERS)[Name]['fields'], number>>;

export function offsetOf({ isCayman }: Chip, name: RegisterName, index = 0): number {
  const { offset, caymanOffset = offset, stride = 0 }: Register = REGISTERS[name];
  if (index >= 8 && name.startsWith('CB_COLOR_'))
    return NINTH_TARGET.offset + offset - REGISTERS.CB_COLOR_BASE.offset + (index - 8) * NINTH_TARGET.stride;
  return (isCayman ? caymanOffset : offset) + index * stride;
}

/** Every register by its offset. One of an array is named as in `CB_COLOR_BASE[1]`. */
export function listRegisters(chip: Chip): Map<number, { name: string; fields: Fields }> {
  const list = new Map<number, { name: string; fields: Fields }>();
  for (const [name, { count, fields }] of Object.entries<Register>(REGISTERS)) {
    for (let index = 0; index < (count ?? 1); index++)
      list.set(offsetOf(chip, name as RegisterName, index), { name: count ? `${name}[${index}]` : name, fields });
  }
  return list;
}

export class Registers {
  /** Compute work has context registers of its own. */
  readonly context = new Uint32Array((CONTEXT.end - CONTEXT.start) / 4);
  private readonly decoded = new Map<number, { value: number; fields: Readonly<Record<string, number>> }>();

  constructor(
    private readonly chip: Chip,
    readonly shared = new Uint32Array(REGISTER_BYTES / 4),
  ) {}

  read(offset: number): number {
    return this.isContext(offset) ? this.context[(offset - CONTEXT.start) >> 2] : this.shared[offset >> 2];
  }

  write(offset: number, value: number): void {
    if (this.isContext(offset)) this.context[(offset - CONTEXT.start) >> 2] = value;
    else this.shared[offset >> 2] = value;
  }

  word(name: RegisterName, index = 0): number {
    return this.read(offsetOf(this.chip, name, index));
  }

  set(name: RegisterName, value: number, index = 0): void {
    this.write(offsetOf(this.chip, name, index), value);
  }

  /** Of a register that counts in units of 256 bytes. */
  address(name: RegisterName, index = 0): number {
    return 256 * this.word(name, index);
  }

  get<Name extends RegisterName>(name: Name, index = 0): FieldsOf<Name> {
    const offset = offsetOf(this.chip, name, index);
    const value = this.read(offset);
    let known = this.decoded.get(offset);
    if (known?.value !== value) {
      known = { value, fields: readFields<string>([value], REGISTERS[name].fields) };
      this.decoded.set(offset, known);
    }
    return known.fields as FieldsOf<Name>;
  }

  resourceWords(index: number): Uint32Array {
    const start = SPACES.RESOURCE.start + 32 * index;
    if (start >= SPACES.RESOURCE.end) fail(`there is no resource ${index}`);
    return this.shared.subarray(start / 4, start / 4 + 8);
  }

  sampler(index: number) {
    return readFields(this.shared.subarray(SPACES.SAMPLER.start / 4 + 3 * index), SAMPLER);
  }

  private isContext(offset: number): boolean {
    if (!(offset >= 0 && offset < REGISTER_BYTES && offset % 4 === 0))
      fail(`there is no register at ${hex(offset, 5)}`);
    return offset >= CONTEXT.start && offset < CONTEXT.end;
  }
}
