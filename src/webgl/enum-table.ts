import type { CompareFunc } from '../pipe/index.js';
import { GL } from './constants.js';
import { invalidEnum } from './errors.js';

/** A GL enum, with pipe's name for it and a small number from which to build cache keys. */
export interface Choice<Name> {
  readonly gl: number;
  readonly name: Name;
  readonly index: number;
}

export class EnumTable<Name extends string> {
  private readonly choices: Map<number, Choice<Name>>;

  constructor(
    private readonly what: string,
    rows: Record<Name, number>,
  ) {
    const entries = Object.entries(rows) as [Name, number][];
    this.choices = new Map(entries.map(([name, gl], index) => [gl, { gl, name, index }]));
  }

  /** Throws INVALID_ENUM for a value that is not in the table, or not `allowed`. */
  get(value: number, allowed = true): Choice<Name> {
    const choice = this.choices.get(value);
    if (choice === undefined || !allowed) throw invalidEnum(this.what, value);
    return choice;
  }
}

export const COMPARE_FUNCS = new EnumTable<CompareFunc>('comparison function', {
  never: GL.NEVER,
  less: GL.LESS,
  equal: GL.EQUAL,
  lequal: GL.LEQUAL,
  greater: GL.GREATER,
  notequal: GL.NOTEQUAL,
  gequal: GL.GEQUAL,
  always: GL.ALWAYS,
});
