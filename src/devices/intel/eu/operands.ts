/** Reads and writes four channels of an operand. Narrow integers are widened to 32 bits. */
import { floatBits } from '../../../compiler/ir/index.js';
import { type I32, type I32x4, i32x4, when } from '../../../wasm/index.js';
import { GRF_BYTES } from './host.js';
import { type Controls, type DataType, isNull, type Operand, ROW_ADDRESSES, TYPE_BYTES } from './instruction.js';
import { ARCHITECTURE_BYTES, destinationOffset, extentOf, sourceOffset } from './regions.js';
import { CHUNK_BYTES, type Registers } from './registers.js';

const BYTES = Array.from({ length: CHUNK_BYTES }, (_, byte) => byte);
const ADDRESS_WORDS = 16;

export const isFloat = (type: DataType): boolean => type === 'F' || type === 'VF';
export const isSigned = (type: DataType): boolean => !type.startsWith('U');

/** VF has a sign, three bits of exponent with a bias of 3, and four of fraction. */
export function restrictedFloat(byte: number): number {
  const magnitude = byte & 0x7f ? 2 ** (((byte >> 4) & 7) - 3) * (1 + (byte & 15) / 16) : 0;
  return byte & 0x80 ? -magnitude : magnitude;
}

function immediateOf({ type, bits }: Operand, channel: number): number {
  if (type === 'VF') return floatBits(restrictedFloat((bits >> (8 * (channel % 4))) & 0xff));
  const isPacked = type === 'V' || type === 'UV';
  const spare = isPacked ? 28 : 32 - 8 * TYPE_BYTES[type];
  const onTop = bits << (isPacked ? 28 - 4 * (channel % 8) : spare);
  return isSigned(type) ? onTop >> spare : onTop >>> spare;
}

/** From the top of each lane. */
export function widen(onTop: I32x4, type: DataType): I32x4 {
  const spare = 32 - 8 * TYPE_BYTES[type];
  return isSigned(type) ? onTop.shrS(spare) : onTop.shrU(spare);
}

export class Operands {
  constructor(
    private readonly registers: Registers,
    private readonly thread: I32,
  ) {}

  /** `channels` has four numbers. */
  readSource(controls: Controls, operand: Operand, channels: readonly number[]): I32x4 {
    if (operand.file === 'immediate') return i32x4(channels.map((channel) => immediateOf(operand, channel)));
    return this.read(operand, channels, (channel) => sourceOffset(controls, operand, channel));
  }

  /** Writes the lanes that `channels` has a number for, and of those only the ones in `mask`. */
  write(operand: Operand, channels: readonly (number | null)[], value: I32x4, mask: I32x4 | null): void {
    const present = channels.find((channel) => channel !== null);
    if (isNull(operand) || present === undefined) return;
    const offsetOf = (channel: number): number => destinationOffset(operand, channel);
    const size = TYPE_BYTES[operand.type];
    if (operand.address !== null) {
      channels.forEach((channel, lane) => {
        if (channel === null) return;
        const address = this.addressOf(operand, channel, offsetOf(channel));
        const store = (): void => value.storeLane((8 * size) as 8 | 16 | 32, (4 * lane) / size, address);
        if (mask) when(mask.lane(lane), store);
        else store();
      });
      this.registers.forget();
      return;
    }
    const start = extentOf(operand)?.start ?? 0;
    const starts = channels.map((channel) => (channel === null ? Number.NaN : start + offsetOf(channel)));
    for (const chunk of new Set(starts.filter((at) => at >= 0).map((at) => Math.floor(at / CHUNK_BYTES)))) {
      // For each byte of the chunk, the byte of the value that it takes, or -1.
      const taken = BYTES.map((byte) => {
        const at = chunk * CHUNK_BYTES + byte;
        const lane = starts.findLastIndex((first) => first <= at && at < first + size);
        return lane < 0 ? -1 : 4 * lane + at - starts[lane];
      });
      this.registers.write(chunk, this.merge(chunk, taken, value, mask));
    }
  }

  private merge(chunk: number, taken: readonly number[], value: I32x4, mask: I32x4 | null): I32x4 {
    const isInPlace = taken.every((from, byte) => from === byte);
    if (isInPlace && !mask) return value;
    const old = this.registers.read(chunk);
    const onto = (base: I32x4, source: I32x4): I32x4 =>
      isInPlace
        ? source
        : base.shuffle(
            source,
            taken.map((from, byte) => (from < 0 ? byte : CHUNK_BYTES + from)),
          );
    return mask ? onto(mask, mask).select(onto(old, value), old) : onto(old, value);
  }

  private read(operand: Operand, channels: readonly number[], offsetOf: (channel: number) => number): I32x4 {
    const { type } = operand;
    const size = TYPE_BYTES[type];
    if (isNull(operand)) return i32x4(0);
    if (operand.address === null) {
      const start = extentOf(operand)?.start ?? 0;
      return widen(
        this.gather(
          channels.map((channel) => start + offsetOf(channel)),
          size,
        ),
        type,
      );
    }
    const onTop = channels.reduce(
      (lanes, channel, lane) =>
        lanes.loadLane(
          (8 * size) as 8 | 16 | 32,
          (4 * (lane + 1)) / size - 1,
          this.addressOf(operand, channel, offsetOf(channel)),
        ),
      i32x4(0),
    );
    return widen(onTop, type);
  }

  /** Puts the element that starts at each byte at the top of its lane. */
  gather(starts: readonly number[], size: number): I32x4 {
    const { registers } = this;
    const [first] = starts;
    if (size === 4 && starts.every((at) => at === first)) return registers.splat(first);
    const wanted = BYTES.map((byte) => starts[byte >> 2] + Math.max((byte & 3) - (4 - size), 0));
    const chunkOf = (byte: number): number => Math.floor(wanted[byte] / CHUNK_BYTES);
    const [head, ...others] = new Set(BYTES.map(chunkOf));
    const source = registers.read(head);
    const isInPlace = wanted.every((at, byte) => at === head * CHUNK_BYTES + byte);
    return others.reduce(
      (lanes, chunk) =>
        lanes.shuffle(
          registers.read(chunk),
          BYTES.map((byte) => (chunkOf(byte) === chunk ? CHUNK_BYTES + (wanted[byte] & 15) : byte)),
        ),
      isInPlace ? source : source.permute(wanted.map((at) => at & 15)),
    );
  }

  /** An address beyond the GRF wraps round. */
  private addressOf({ address, vertical, width }: Operand, channel: number, offset: number): I32 {
    const row = vertical === ROW_ADDRESSES ? Math.floor(channel / width) : 0;
    const at = ARCHITECTURE_BYTES.a + 2 * (((address ?? 0) + row) % ADDRESS_WORDS);
    const base = this.gather([at, at, at, at], 2).lane(0).shrU(16);
    return this.thread.add(base.add(offset).and(GRF_BYTES - 1));
  }
}
