import type { Command } from '../commands/layout.js';
import type { Engine } from './engine.js';
import type { Wait } from './problems.js';

/** A field that repeats has its first value in `fields`; `data` is the dwords from the first such field on. */
// biome-ignore lint/suspicious/noConfusingVoidType: most handlers return nothing
type Run<Name extends string> = (engine: Engine, fields: Record<Name, number>, data: Uint32Array) => Wait | void;

export interface Handler {
  readonly command: Command;
  readonly run: Run<string>;
  /** In a non-secure batch it is skipped, and raises a privilege violation. */
  readonly isPrivileged: boolean;
  /** Why it does nothing, if so. */
  readonly idleBecause?: string;
}

export function handler<Name extends string>(command: Command<Name>, run: Run<Name>): Handler {
  return { command, run, isPrivileged: false };
}

export function privileged<Name extends string>(command: Command<Name>, run: Run<Name>): Handler {
  return { command, run, isPrivileged: true };
}

export function idle(command: Command, idleBecause: string): Handler {
  return { command, run: () => {}, isPrivileged: false, idleBecause };
}
