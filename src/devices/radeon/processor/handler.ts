import type { PacketFields, PacketName } from '../packets.js';
import type { Registers } from '../registers.js';
import type { Processor } from './index.js';

export interface Packet {
  readonly dwords: Uint32Array;
  readonly isCompute: boolean;
  /** Those that its shader type chooses. */
  readonly registers: Registers;
}

/** One that cannot go on yet returns a string that says what it waits for, and is run again later. */
export type Handler<Name extends PacketName> = (cp: Processor, fields: PacketFields<Name>, packet: Packet) => unknown;

export type Handlers<Names extends PacketName> = { readonly [Name in Names]: Handler<Name> };

/** Keeps the names of a table's packets, so that a packet without a handler does not compile. */
export const handlers = <Names extends PacketName>(table: Handlers<Names>): Handlers<Names> => table;
