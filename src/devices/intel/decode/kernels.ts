// Finds the kernels that Ivy Bridge's draws and walkers run, by following the state commands.

import { readField } from '../../shared/fields.js';
import { hex, IntelError } from '../chips.js';
import { listInstructions } from '../eu/disassemble.js';
import { type Placed, walkKernel } from '../eu/kernel.js';
import type { AddressSpace } from '../memory/address-space.js';
import { DESCRIPTOR_BYTES, INTERFACE_DESCRIPTOR } from '../render/walker.js';
import { type DecodedCommand, type DecodedKernel, fieldOf } from './commands.js';

const PIXEL_WIDTHS = [8, 16, 32];
/** Which of the PS's three pointers each width has, unless it is the only one. */
const PIXEL_POINTERS = [0, 2, 1];

export class KernelFinder {
  private readonly latest = new Map<string, DecodedCommand>();
  private readonly bases = { instructionBaseAddress: 0, dynamicStateBaseAddress: 0 };
  private readonly listed = new Set<string>();

  constructor(private readonly space: AddressSpace) {}

  /** Call for each command in turn. A kernel's code is listed only where it is first used. */
  visit(command: DecodedCommand): void {
    this.latest.set(command.name, command);
    if (command.name === 'STATE_BASE_ADDRESS') {
      for (const base of Object.keys(this.bases) as (keyof typeof this.bases)[]) {
        if (fieldOf(command, `${base}Modify`)) this.bases[base] = fieldOf(command, base);
      }
    } else if (command.name === '3DPRIMITIVE') command.kernels = this.drawKernels();
    else if (command.name === 'GPGPU_WALKER') command.kernels = this.walkerKernels(command);
  }

  private field(command: string, name: string): number {
    const latest = this.latest.get(command);
    return latest ? fieldOf(latest, name) : 0;
  }

  private drawKernels(): DecodedKernel[] {
    const stages = ['VS', 'HS', 'DS', 'GS'].filter((stage) => this.field(`3DSTATE_${stage}`, 'enable'));
    const widths = PIXEL_WIDTHS.filter((width) => this.field('3DSTATE_PS', `${width}PixelDispatch`));
    return [
      ...stages.map((stage) => this.list(stage, this.field(`3DSTATE_${stage}`, 'kernelStartPointer'))),
      ...widths.map((width) => {
        const pointer = widths.length === 1 ? 0 : PIXEL_POINTERS[PIXEL_WIDTHS.indexOf(width)];
        return this.list(`SIMD${width} PS`, this.field('3DSTATE_PS', `kernelStartPointer${pointer}`));
      }),
    ];
  }

  private walkerKernels(walker: DecodedCommand): DecodedKernel[] {
    const first = this.field('MEDIA_INTERFACE_DESCRIPTOR_LOAD', 'interfaceDescriptorDataStartAddress');
    const offset = first + DESCRIPTOR_BYTES * fieldOf(walker, 'interfaceDescriptorOffset');
    try {
      const dword = this.space.read32(this.bases.dynamicStateBaseAddress + offset);
      return [this.list('CS', readField([dword], INTERFACE_DESCRIPTOR.kernel))];
    } catch (error) {
      if (!(error instanceof IntelError)) throw error;
      walker.notes.push('the interface descriptor is not mapped');
      return [];
    }
  }

  private list(stage: string, offset: number): DecodedKernel {
    const address = this.bases.instructionBaseAddress + offset;
    const instructions: Placed[] = [];
    const problems: string[] = [];
    try {
      walkKernel(
        (at) => this.space.read32(address + at),
        (instruction) => instructions.push(instruction),
      );
    } catch (error) {
      if (!(error instanceof IntelError)) throw error;
      problems.push(`// ${error.message}`);
    }
    const lines = [...listInstructions(instructions), ...problems];
    const key = [hex(address), ...lines].join();
    const isNew = !this.listed.has(key);
    this.listed.add(key);
    return { stage, address, lines: isNew ? lines : [] };
  }
}
