/** Optimisations that can be turned on and off, to measure them. None of them changes a result. */
import { setting } from '../runtime/index.js';

const DEFAULTS = {
  scalarExtraction: true,
  divergenceElimination: false,
  prefetch: false,
  branchSpecialization: false,
  deferredVaryings: true,
  hiddenSurfaceRemoval: true,
  hierarchicalTests: true,
  fastClears: true,
  sampleCompression: true,
};

export type Switch = keyof typeof DEFAULTS;

/** Reads a list such as `-scalarExtraction,+prefetch`. */
export function parseSwitches(text: string): Record<Switch, boolean> {
  const chosen = { ...DEFAULTS };
  for (const item of text.split(',').filter((part) => part.trim())) {
    const name = item.trim().replace(/^[+-]/, '');
    if (!Object.hasOwn(DEFAULTS, name)) {
      throw new RangeError(`SOFTBRIDGE_SWITCHES has no "${name}"; it takes ${Object.keys(DEFAULTS).join(', ')}`);
    }
    chosen[name as Switch] = !item.trim().startsWith('-');
  }
  return chosen;
}

export const switches: Readonly<Record<Switch, boolean>> = parseSwitches(setting('SOFTBRIDGE_SWITCHES') ?? '');
