// The render-target write message (Ivy Bridge PRM vol. 4 part 1, 3.9.11). What it carries becomes the stage's outputs.

import { FRAGMENT_SLOT } from '../../../compiler/ir/index.js';
import { I16x8, type I32, type I32x4, i32, i32x4, type Variable, variable } from '../../../wasm/index.js';
import { type Message, type MessageInfo, UNIT } from '../eu/host.js';
import { InstructionError, NotImplemented } from '../streamer/problems.js';

const RENDER_TARGET_WRITE = 12;
const [SIMD16, REPLICATED, DUAL_LOW, DUAL_HIGH, SIMD8] = [0, 1, 2, 3, 4];
/** Where the first target's alpha goes when it comes with another's colour. */
export const FIRST_ALPHA_SLOT = -1;

export const isTargetWrite = ({ unit, descriptor }: MessageInfo): boolean =>
  unit === UNIT.renderCache && ((descriptor >> 14) & 15) === RENDER_TARGET_WRITE;

export const surfaceIndexOf = ({ descriptor }: MessageInfo): number => descriptor & 0xff;

export interface WriteKey {
  readonly subspans: number;
  /** The binding table index of each colour buffer. */
  readonly targets: readonly number[];
  readonly writesDepth: boolean;
  readonly writesMask: boolean;
}

/** The register at which each part of a message begins, by its slot. */
export function layOutWrite(message: MessageInfo, { targets, writesDepth, writesMask }: WriteKey) {
  const type = (message.descriptor >> 8) & 7;
  if (type > SIMD8) throw new NotImplemented(`render target write of type ${type}`);
  const registersEach = type === SIMD16 || type === REPLICATED ? 2 : 1;
  const color = FRAGMENT_SLOT.color + 4 * targets.indexOf(surfaceIndexOf(message));
  const firsts = type === DUAL_LOW || type === DUAL_HIGH ? [color, FRAGMENT_SLOT.secondaryColor] : [color];
  const slots = firsts.flatMap((first) => [first, first + 1, first + 2, first + 3]);
  const parts = new Map<number, number>();
  let next = message.hasHeader ? 2 : 0;
  const take = (slot: number, registers: number): void => {
    parts.set(slot, next);
    next += registers;
  };
  if (type === REPLICATED) {
    for (const slot of slots) take(slot, 0);
    next++;
  } else {
    if (message.payloadLength > next + +writesMask + (slots.length + +writesDepth) * registersEach)
      take(FIRST_ALPHA_SLOT, registersEach);
    if (writesMask) take(FRAGMENT_SLOT.sampleMask, 1);
    for (const slot of [...slots, ...(writesDepth ? [FRAGMENT_SLOT.depth] : [])]) take(slot, registersEach);
  }
  if (next > message.payloadLength)
    throw new InstructionError(`a render target write needs ${next} registers, not ${message.payloadLength}`);
  const firstSubspan = type === DUAL_HIGH ? 2 : type === SIMD8 ? (message.firstChannel / 4) % 4 : 0;
  return { parts, isReplicated: type === REPLICATED, firstSubspan, subspans: 2 * registersEach };
}

export class TargetWrites {
  /** A bit for each channel that was written. */
  readonly written = variable(i32(0));
  /** By slot, then by subspan. */
  readonly values: ReadonlyMap<number, Variable<I32x4>[]>;

  constructor(
    private readonly key: WriteKey,
    slots: readonly number[],
    private readonly pixelMask: I32,
  ) {
    this.values = new Map(slots.map((slot) => [slot, Array.from({ length: key.subspans }, () => variable(i32x4(0)))]));
  }

  emit(message: Message): void {
    const { parts, isReplicated, firstSubspan, subspans } = layOutWrite(message, this.key);
    const pixels = message.hasHeader ? message.payloadWord(1, 7) : this.pixelMask;
    this.written.update((bits) => bits.or(pixels.and(message.enabled.shl(4 * firstSubspan))));
    for (const [slot, register] of parts) {
      for (let i = 0; i < subspans; i++) {
        const subspan = firstSubspan + i;
        const target = this.values.get(slot)?.[subspan];
        if (slot === FRAGMENT_SLOT.sampleMask) {
          const words = message.payload(register, subspan >> 1).as(I16x8);
          target?.set(subspan & 1 ? words.extendHighU() : words.extendLowU());
        } else {
          target?.set(
            isReplicated ? i32x4(message.payloadWord(register, slot & 3)) : message.payload(register + (i >> 1), i & 1),
          );
        }
      }
    }
  }
}
