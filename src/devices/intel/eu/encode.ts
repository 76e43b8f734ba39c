/** Instructions to bits. Fields that an instruction does not use get the values that Mesa gives them. */
import { IntelError } from '../chips.js';
import { compact } from './compaction.js';
import {
  type Controls,
  FILES,
  formOf,
  IMMEDIATE_TYPES,
  type Instruction,
  NULL_OPERAND,
  OPCODES,
  type Operand,
  REGISTER_TYPES,
  ROW_ADDRESSES,
  TERNARY_TYPES,
} from './instruction.js';
import * as layout from './layout.js';

const codeOf = (types: readonly unknown[], type: Operand['type']): number => types.indexOf(type);
const strideCode = (stride: number): number => (stride === 0 ? 0 : Math.log2(stride) + 1);
const maskCode = ({ components }: Operand): number =>
  components.reduce((bits, component) => bits | (1 << component), 0);
const swizzleCode = ({ components }: Operand): number =>
  components.reduce((bits, from, i) => bits | (from << (2 * i)), 0);

class Encoder {
  readonly dwords = [0, 0, 0, 0];

  /** Each value goes to the field of its name, over whatever is there. */
  write<Name extends string>(fields: Record<Name, layout.Bits>, values: Partial<Record<NoInfer<Name>, number>>): void {
    for (const [name, value] of Object.entries(values) as [Name, number][]) {
      const [start, width] = fields[name];
      if (!Number.isInteger(value) || value < 0 || value >= 2 ** width)
        throw new IntelError(`the ${name} cannot be encoded`);
      for (let bit = start; bit < start + width; bit++) {
        this.dwords[bit >> 5] = (this.dwords[bit >> 5] & ~(1 << bit)) | (((value >>> (bit - start)) & 1) << bit);
      }
    }
  }

  signed(name: string, bits: layout.Bits, value: number): void {
    const limit = 2 ** (bits[1] - 1);
    this.write({ [name]: bits }, { [name]: value >= -limit && value < limit ? (value + 2 * limit) % (2 * limit) : -1 });
  }

  private place(fields: Record<keyof typeof layout.DESTINATION, layout.Bits>, operand: Operand, align16: number): void {
    const { file, type, register, offset, address } = operand;
    this.write(fields, { file: FILES.indexOf(file), type: codeOf(REGISTER_TYPES, type) });
    if (address === null)
      this.write(fields, align16 ? { register, upperHalf: offset / 16 } : { register, subregister: offset });
    else {
      this.write(fields, { isIndirect: 1, address });
      this.signed('offset', fields.indirectOffset, offset);
    }
  }

  destination(operand: Operand, align16: number): void {
    this.place(layout.DESTINATION, operand, align16);
    this.write(layout.DESTINATION, {
      horizontal: strideCode(operand.horizontal),
      ...(align16 ? { lowComponents: maskCode(operand) } : {}),
    });
  }

  source(index: number, operand: Operand, align16: number): void {
    const fields = layout.SOURCES[index];
    if (operand.file === 'immediate') {
      const type = codeOf(IMMEDIATE_TYPES, operand.type);
      this.write(layout.SOURCES[1], { type });
      this.write(
        { ...fields, immediate: layout.IMMEDIATE },
        { file: FILES.indexOf('immediate'), type, immediate: operand.bits >>> 0 },
      );
      return;
    }
    this.place(fields, operand, align16);
    const swizzle = swizzleCode(operand);
    this.write(fields, {
      absolute: Number(operand.absolute),
      negate: Number(operand.negate),
      vertical: operand.vertical === ROW_ADDRESSES ? layout.ROW_ADDRESSES_CODE : strideCode(operand.vertical),
      ...(align16
        ? { lowComponents: swizzle & 15, highComponents: swizzle >> 4 }
        : { width: Math.log2(operand.width), horizontal: strideCode(operand.horizontal) }),
    });
  }

  ternary({ destination, sources }: Instruction): void {
    const common = ({ file, address, type, register, offset }: Operand) => {
      if (file !== 'general' || address !== null) throw new IntelError('three sources need direct general registers');
      return { type: codeOf(TERNARY_TYPES, type), register, subregister: offset / 4 };
    };
    this.write(layout.TERNARY_DESTINATION, { ...common(destination), components: maskCode(destination) });
    sources.forEach((source, index) => {
      this.write(layout.TERNARY_SOURCES[index], {
        ...common(source),
        absolute: Number(source.absolute),
        negate: Number(source.negate),
        replicates: Number(source.vertical === 0),
        components: swizzleCode(source),
      });
    });
  }

  branch({ opcode, align16, jip, uip }: Instruction): void {
    const row = opcode === 'if' ? {} : { vertical: align16 ? 4 : 8, width: 8, horizontal: 1 };
    const leavesLoop = opcode === 'break' || opcode === 'cont' || opcode === 'halt';
    this.destination({ ...NULL_OPERAND, type: 'D', horizontal: 1 }, align16);
    this.source(0, { ...NULL_OPERAND, type: 'D', ...row }, align16);
    this.source(1, { ...NULL_OPERAND, file: 'immediate', type: leavesLoop ? 'D' : 'W' }, align16);
    this.signed('JIP', layout.JIP, jip / layout.JUMP_BYTES);
    this.signed('UIP', layout.UIP, uip / layout.JUMP_BYTES);
  }
}

/** Two dwords if it is compacted, and otherwise four. */
export function encodeInstruction(instruction: Instruction): number[] {
  const { opcode, destination, sources, align16 } = instruction;
  const form = formOf(opcode);
  const encoder = new Encoder();
  const fields = form === 'ternary' ? layout.TERNARY_CONTROLS : layout.CONTROLS;
  encoder.write({ opcode: layout.OPCODE }, { opcode: OPCODES[opcode][0] });
  for (const name of Object.keys(fields) as (keyof Controls)[]) encoder.write(fields, { [name]: instruction[name] });
  if (form === 'ternary') encoder.ternary(instruction);
  else if (form.startsWith('branch')) encoder.branch(instruction);
  else if (form !== 'none') {
    encoder.destination(destination, align16);
    for (const [index, source] of sources.entries()) encoder.source(index, source, align16);
    if (form === 'wait')
      encoder.source(1, { ...NULL_OPERAND, type: 'F', vertical: align16 ? 4 : 8, width: 8, horizontal: 1 }, align16);
    // With a descriptor in a register, the end of the thread is still this bit.
    if (form === 'send' && sources[1].bits < 0) encoder.dwords[3] |= 1 << 31;
  }
  // The tables' rows for a lone immediate leave the second type at zero.
  if (instruction.isCompacted && form === 'unary') encoder.write(layout.SOURCES[1], { type: 0 });
  const dwords = instruction.isCompacted ? compact(encoder.dwords) : encoder.dwords;
  if (!dwords) throw new IntelError('the instruction has no compacted form');
  return dwords;
}
