// The primary planes, one to a pipe. There is no beam: a frame passes when the owner says so.

import type { FormatName } from '../../formats/index.js';
import { IntelError } from './chips.js';
import type { Interrupts } from './interrupts.js';
import type { GlobalGtt } from './memory/address-space.js';
import { isSwizzled, type Picture, readPicture } from './memory/surfaces.js';
import type { RegisterFile } from './registers/file.js';

const ENABLED = 0x80000000;
const TILED = 1 << 10;
const PLANE_FORMATS: Partial<Record<number, FormatName>> = {
  5: 'b5g6r5_unorm',
  6: 'b8g8r8x8_unorm',
  14: 'r8g8b8x8_unorm',
};

export class Plane {
  isFlipPending = false;
  private readonly letter: string;
  /** These take effect with the address. */
  private live = { control: 0, pitch: 0 };

  constructor(
    private readonly pipe: number,
    private readonly registers: RegisterFile,
    private readonly interrupts: Interrupts,
  ) {
    this.letter = 'ABC'[pipe];
    registers.watch(this.name('DSP#_SURF'), () => {
      this.isFlipPending = true;
    });
  }

  get frame(): number {
    return this.registers.get(this.name('PIPE#_FRMCOUNT'));
  }

  get isRunning(): boolean {
    return (this.registers.get(this.name('PIPE#_CONF')) & ENABLED) !== 0;
  }

  flip(address: number, pitch: number, tiled: boolean, now: boolean): void {
    this.registers.set(this.name('DSP#_STRIDE'), pitch);
    this.registers.setBits(this.name('DSP#_CNTR'), TILED, tiled);
    this.registers.set(this.name('DSP#_SURF'), address);
    this.isFlipPending = true;
    if (now) this.completeFlip();
  }

  verticalBlank(): void {
    if (!this.isRunning) return;
    this.registers.set(this.name('PIPE#_FRMCOUNT'), this.frame + 1);
    if (this.isFlipPending) this.completeFlip();
    this.interrupts.raiseDisplay?.(this.pipe, 'verticalBlank');
  }

  scanOut(gtt: GlobalGtt): Picture | null {
    const { control, pitch } = this.live;
    if (!this.isRunning || !(control & ENABLED)) return null;
    const code = (control >>> 26) & 15;
    const format = PLANE_FORMATS[code];
    if (!format) throw new IntelError(`scanning out plane ${this.letter} in pixel format ${code} is not implemented`);
    const size = this.registers.get(this.name('PIPE#_SRC'));
    const address = this.registers.get(this.name('DSP#_SURFLIVE'));
    const surface = {
      address,
      pitch,
      tiling: control & TILED ? 'x' : 'linear',
      swizzled: isSwizzled(this.registers),
    } as const;
    return readPicture(gtt, surface, format, ((size >>> 16) & 0xfff) + 1, (size & 0xfff) + 1);
  }

  private completeFlip(): void {
    const [control, pitch, address] = ['CNTR', 'STRIDE', 'SURF'].map((part) =>
      this.registers.get(this.name(`DSP#_${part}`)),
    );
    this.live = { control, pitch };
    this.registers.set(this.name('DSP#_SURFLIVE'), address);
    this.isFlipPending = false;
    this.interrupts.raiseDisplay?.(this.pipe, 'flipDone');
  }

  private name(pattern: string): string {
    return pattern.replace('#', this.letter);
  }
}
