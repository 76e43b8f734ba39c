/** The driver's constant buffer, which shader variants read too. */
import { MAX_CLIP_DISTANCES } from '../../../compiler/ir/index.js';
import { DRIVER_WORDS } from '../../../pipe/index.js';

export const STIPPLE_SIZE = 32;

/** In words. */
export const HIDDEN = {
  ...DRIVER_WORDS,
  alphaRef: 4,
  pointSize: 5,
  lineWidth: 6,
  stipple: 8,
  clipPlanes: 8 + STIPPLE_SIZE,
} as const;
export const HIDDEN_BYTES = 4 * (HIDDEN.clipPlanes + 4 * MAX_CLIP_DISTANCES);

/** Varying slots that no shader has, through which the primitive stages talk to fragment variants. */
export const HIDDEN_SLOT = {
  isFront: 29,
  /** Three distances in pixels, each from one side of a smooth line or polygon. */
  edgeDistance: 56,
} as const;

export class HiddenConstants {
  readonly words = new Int32Array(HIDDEN_BYTES / 4).fill(-1, HIDDEN.stipple, HIDDEN.clipPlanes);
  readonly floats = new Float32Array(this.words.buffer);

  setStipple(rows: readonly number[]): void {
    this.words.set(rows.slice(0, STIPPLE_SIZE), HIDDEN.stipple);
  }

  setClipPlanes(planes: readonly (readonly number[])[]): void {
    for (let plane = 0; plane < MAX_CLIP_DISTANCES; plane++) {
      for (let i = 0; i < 4; i++) this.floats[HIDDEN.clipPlanes + 4 * plane + i] = planes[plane]?.[i] ?? 0;
    }
  }
}
