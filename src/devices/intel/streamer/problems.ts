import { type EngineName, hex, IntelError } from '../chips.js';

/** Why an engine has not reached the end of its ring. */
export interface Problem {
  /**
   * The first three halt the engine until it is reset. An `endless` one goes on at the next `run`, and one that is
   * `waiting` for an event or in a `deadlock` on a semaphore goes on when its condition is met.
   */
  readonly kind: 'instruction' | 'pageFault' | 'notImplemented' | 'endless' | 'waiting' | 'deadlock';
  readonly engine: EngineName;
  readonly address: number;
  /** Its name, its first dword if it is unknown, or empty if it could not be fetched. */
  readonly command: string;
  /** A sentence with all of the above. */
  readonly message: string;
}

export function problem(
  kind: Problem['kind'],
  engine: EngineName,
  address: number,
  command: string,
  cause: string,
): Problem {
  const place = command ? `${command} at ${hex(address)}` : `fetching from ${hex(address)}`;
  return { kind, engine, address, command, message: `${engine} engine, ${place}: ${cause}` };
}

/** A command that the hardware would reject. */
export class InstructionError extends IntelError {}

/** A command that the hardware would run, and this model does not. */
export class NotImplemented extends IntelError {
  constructor(what: string) {
    super(`${what} is not implemented`);
  }
}

/** A handler returns this to be run again later. */
export interface Wait {
  readonly on: 'semaphore' | 'event';
  readonly reason: string;
}
