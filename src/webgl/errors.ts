import { enumName, GL } from './constants.js';

/**
 * Thrown by validation, and turned into an error flag and a message by the entry point.
 * It is not an `Error`, which would spend time on a stack trace that nobody sees.
 */
export class GLError {
  constructor(
    readonly code: number,
    readonly reason: string,
  ) {}
}

/** Thrown by argument conversion. The entry point turns it into a TypeError that names the method. */
export class ArgumentError {
  constructor(readonly reason: string) {}
}

/** `what` is the kind of thing that `value` is not, such as "buffer target". */
export function invalidEnum(what: string, value: number): GLError {
  return new GLError(GL.INVALID_ENUM, `${enumName(value)} is not a valid ${what}`);
}

export function invalidValue(reason: string): GLError {
  return new GLError(GL.INVALID_VALUE, reason);
}

export function invalidOperation(reason: string): GLError {
  return new GLError(GL.INVALID_OPERATION, reason);
}

export function outOfMemory(what: string): GLError {
  return new GLError(GL.OUT_OF_MEMORY, `there is not enough memory for ${what}`);
}

export function requireNonNegative(what: string, value: number): void {
  if (value < 0) throw invalidValue(`${what} is ${value}, but may not be negative`);
}

export function requireIndex(what: string, index: number, limit: number): void {
  if (index < 0 || index >= limit) throw invalidValue(`${what} is ${index}, but must be from 0 to ${limit - 1}`);
}

/** Looks a GL enum up in a table. */
export function lookUp<T>(table: ReadonlyMap<number, T>, what: string, value: number): T {
  const found = table.get(value);
  if (found === undefined) throw invalidEnum(what, value);
  return found;
}
