import type { BlitField, BlitShape } from '../commands/blitter.js';

/** The fields of one command. Those that it lacks are absent. */
export type BlitFields = Partial<Record<BlitField, number>>;

/** What the setup commands leave for later ones. */
export interface BlitterState {
  readonly fields: BlitFields;
  readonly pattern: BlitShape['pattern'];
}
