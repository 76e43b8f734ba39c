/** Reads and writes at indices that a shader computes. Each is kept inside its buffer or array. */
import { forRange, type I32, I32x4, i32x4, transpose, type V128, when } from '../../wasm/index.js';
import type { Shader } from '../ir/index.js';
import type { ShaderHost } from './host.js';

export const MAX_PRIVATE_BYTES = 1 << 20;

const LANES = [0, 1, 2, 3];

/** Where four lanes index: at one place, or each at its own. */
export type Index = number | I32 | I32x4;

/** Four consecutive words for each lane, from `offsets + skip`. */
export function emitConstantGather(buffer: I32, bufferBytes: number, offsets: I32x4, skip: number): I32x4[] {
  const bounded = offsets.minU(bufferBytes - 4 - skip);
  return transpose(LANES.map((lane) => I32x4.load(buffer.add(bounded.lane(lane)), skip)));
}

export const privateBytes = ({ arrayLengths }: Shader, vectors: number): number =>
  arrayLengths.reduce((sum, length) => sum + length, 0) * 16 * vectors;

/** A shader's local arrays. Each element holds all the lanes. */
export class LocalArrays {
  private readonly starts: number[] = [];
  private readonly elementBytes: number;
  private readonly base: I32;

  /** Emits their clearing. */
  constructor(
    private readonly shader: Shader,
    host: ShaderHost,
  ) {
    this.elementBytes = 16 * host.vectors;
    let end = 0;
    for (const length of shader.arrayLengths) {
      this.starts.push(end);
      end += length * this.elementBytes;
    }
    if (end > MAX_PRIVATE_BYTES) {
      throw new RangeError(
        `the ${shader.stage} shader's local arrays need ${end} bytes; the limit is ${MAX_PRIVATE_BYTES}`,
      );
    }
    this.base = host.privateMemory();
    if (!host.keepsPrivateMemory) forRange(this.base, this.base.add(end), 16, (address) => i32x4(0).store(address));
  }

  load(array: number, index: Index, vector: number): V128 {
    const start = this.starts[array] + 16 * vector;
    if (!(index instanceof I32x4)) return I32x4.load(this.address(array, index), start);
    const addresses = this.laneAddresses(array, index);
    return LANES.reduce((value, lane) => value.loadLane(32, lane, addresses[lane], start + 4 * lane), i32x4(0));
  }

  store(array: number, index: Index, vector: number, value: V128, mask: V128 | null): void {
    const start = this.starts[array] + 16 * vector;
    if (!(index instanceof I32x4)) {
      const address = this.address(array, index);
      (mask ? mask.select<V128>(value, I32x4.load(address, start)) : value).store(address, start);
      return;
    }
    this.laneAddresses(array, index).forEach((address, lane) => {
      const store = (): void => value.storeLane(32, lane, address, start + 4 * lane);
      if (mask) when(mask.as(I32x4).lane(lane), store);
      else store();
    });
  }

  private address(array: number, index: number | I32): I32 {
    const last = this.shader.arrayLengths[array] - 1;
    if (typeof index === 'number') return this.base.add(Math.min(index >>> 0, last) * this.elementBytes);
    return this.base.add(index.minU(last).mul(this.elementBytes));
  }

  private laneAddresses(array: number, index: I32x4): I32[] {
    const offsets = index.minU(this.shader.arrayLengths[array] - 1).mul(this.elementBytes);
    return LANES.map((lane) => this.base.add(offsets.lane(lane)));
  }
}
