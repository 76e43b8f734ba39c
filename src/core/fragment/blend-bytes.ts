/**
 * The common blends into RGBA8, in 16-bit fixed point. A vector holds red and blue, or green and alpha, of four
 * pixels with 7 fraction bits, so the result is within 0.52 of the exact level, and factors of 0 and 1 are exact.
 */
import { type F32x4, I16x8, I32x4 } from '../../wasm/index.js';
import type { BlendEquation, BlendFactor, TargetKey } from '../state.js';
import type { PlaneLayout } from '../tile/planes.js';

const FRACTION_BITS = 7;
const ONE_Q15 = 0x7fff;
const FACTORS: readonly BlendFactor[] = ['zero', 'one', 'src_alpha', 'inv_src_alpha'];

export function blendsInFixedPoint({ blend }: TargetKey, { format }: PlaneLayout): boolean {
  const isSimple = ({ func, source, destination }: BlendEquation): boolean =>
    func === 'add' && FACTORS.includes(source) && FACTORS.includes(destination);
  return (format === 'r8g8b8a8_unorm' || format === 'r8g8b8x8_unorm') && blend !== null && blend.every(isSimple);
}

/** Leaves the rounded value in the low half of each lane. */
const toLowHalves = (unit: F32x4, scale: number): I16x8 =>
  unit
    .mul(scale)
    .add(2 ** 23)
    .as(I16x8);
const mixHalves = (low: I16x8, high: I16x8): I16x8 => low.shuffle(high, [0, 9, 2, 11, 4, 13, 6, 15]);
const pair = (low: I16x8, high: I16x8): I16x8 => mixHalves(low, high.as(I32x4).shl(16).as(I16x8));

/** Emits the work on the source, and returns the emitter for each stored word. `color` lies in [0, 1]. */
export function emitByteBlender(
  [rgb, alpha]: readonly BlendEquation[],
  color: readonly F32x4[],
  hasAlpha: boolean,
): (stored: I32x4) => I32x4 {
  const [red, green, blue, opacity] = color.map((unit) => toLowHalves(unit, 255 << FRACTION_BITS));
  const weight = toLowHalves(color[3], ONE_Q15);
  const weights = pair(weight, weight);
  const inverse = weights.xor(ONE_Q15);
  const scale = (value: I16x8, factor: BlendFactor): I16x8 =>
    factor === 'one'
      ? value
      : factor === 'zero'
        ? value.and(0)
        : value.q15MulRound(factor === 'src_alpha' ? weights : inverse);
  const weigh = ([redBlue, greenAlpha]: readonly I16x8[], side: 'source' | 'destination'): I16x8[] => {
    const asColor = scale(greenAlpha, rgb[side]);
    const differs = hasAlpha && alpha[side] !== rgb[side];
    return [scale(redBlue, rgb[side]), differs ? mixHalves(asColor, scale(greenAlpha, alpha[side])) : asColor];
  };
  const source = weigh([pair(red, blue), hasAlpha ? pair(green, opacity) : green], 'source').map((terms) =>
    terms.add(1 << (FRACTION_BITS - 1)),
  );

  return (stored) => {
    const halves = stored.as(I16x8);
    const destination = weigh([halves.shl(8).shrU(1), halves.shrU(1).and(255 << FRACTION_BITS)], 'destination');
    const [redBlue, greenAlpha] = destination.map((terms, i) => terms.addSatS(source[i]));
    const word = redBlue.shrU(FRACTION_BITS).or(greenAlpha.shl(1).and(0xff00)).as(I32x4);
    return hasAlpha ? word : word.or(0xff000000);
  };
}
