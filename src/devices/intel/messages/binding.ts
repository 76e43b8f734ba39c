import type { I32 } from '../../../wasm/index.js';
import type { Message, MessageInfo } from '../eu/host.js';
import type { AddressSpace } from '../memory/address-space.js';
import { InstructionError } from '../streamer/problems.js';
import type { StatePointers, SurfaceCache } from '../surfaces/index.js';
import type { KeptCommands } from '../surfaces/sampler-tables.js';

export interface BindContext {
  readonly surfaces: SurfaceCache;
  readonly space: AddressSpace;
  readonly pointers: StatePointers;
  readonly kept: KeptCommands;
}

/** One kind of message, with the state that it names. */
export interface Binding {
  /** With the message's descriptor, this fixes the code. */
  readonly key: string;
  /** The heap address of its run-time data, which `emit` gets as `data`. */
  readonly data: number;
  emit(message: Message, data: I32, sharedMemory?: I32): void;
}

export const bitsOf = (value: number, high: number, low: number): number =>
  (value >>> low) & (2 ** (high - low + 1) - 1);

export function checkLengths({ payloadLength, responseLength }: MessageInfo, payload: number, response: number): void {
  if (payloadLength < payload || responseLength < response) {
    throw new InstructionError(
      `it needs ${payload} registers of payload and ${response} of response, not ${payloadLength} and ${responseLength}`,
    );
  }
}

export const upTo = (count: number): number[] => Array.from({ length: count }, (_, i) => i);
