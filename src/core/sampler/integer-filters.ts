// Bilinear filtering in integers, for the formats that most textures have.

import { emitComponents, FORMATS, type FormatName, hasUnormBytes } from '../../formats/index.js';
import { type F32x4, I16x8, type I32x4, i8x16, i32x4, transpose } from '../../wasm/index.js';
import { FRACTION_BITS } from './descriptor.js';
import type { RowAddresses } from './footprint.js';

/** A tap gives sums, and those of up to 16 taps may be added before they are turned into components. */
export interface IntegerFilter {
  /** `x` and `y` have the weights in their low bytes. */
  tap(rows: RowAddresses, x: I32x4, y: I32x4): I32x4[];
  /** `share` is one over the number of taps. */
  components(sums: readonly I32x4[], share?: F32x4): F32x4[];
}

const WEIGHT_BITS = 14;
const ZERO_BYTE = 0x80;

/** Each lane's low byte, in both of its halves. */
function spreadLowByte(position: I32x4): I16x8 {
  const picks = [0, 4, 8, 12].flatMap((byte) => [byte, ZERO_BYTE, byte, ZERO_BYTE]);
  return position.swizzle(i8x16(picks)).as(I16x8);
}

/** The weights of the left and the right column, each a pair for the two rows. All four add up to 2^14. */
function columnWeights(x: I32x4, y: I32x4): [I16x8, I16x8] {
  const step = 1 << (WEIGHT_BITS - FRACTION_BITS);
  const pair = (lower: number, upper: number) => i32x4((upper << 16) | (lower & 0xffff)).as(I16x8);
  const rows = spreadLowByte(y)
    .mul(pair(-step, step))
    .add(pair(1 << WEIGHT_BITS, 0));
  const right = rows.q15MulRound(spreadLowByte(x).shl(15 - FRACTION_BITS));
  return [rows.sub(right), right];
}

function normalise(format: FormatName, sums: readonly I32x4[], one: number, share?: F32x4): F32x4[] {
  const scale = share?.mul(1 / one) ?? 1 / one;
  return emitComponents(format, ({ shift, bits }) => sums[shift / bits].toF32x4().mul(scale));
}

const LOW_HALVES = [0, 8, 1, 9, 2, 10, 3, 11];
const HIGH_HALVES = [4, 12, 5, 13, 6, 14, 7, 15];

function byteFilter(format: FormatName): IntegerFilter {
  const { blockBytes } = FORMATS[format];
  return {
    tap({ lower, upper }, x, y) {
      const [leftWeights, rightWeights] = columnWeights(x, y);
      // Each word now has two channels of one column, from both rows.
      const words = transpose(
        lower.map((address, lane) => I16x8.load64Zero(address).shuffle(I16x8.load64Zero(upper[lane]), LOW_HALVES)),
      );
      const byte = (index: number) => (index & 1 ? words[index >> 1].shrU(8) : words[index >> 1].and(0xff));
      return Array.from({ length: blockBytes }, (_, i) =>
        byte(i)
          .dot(leftWeights)
          .add(byte(i + blockBytes).dot(rightWeights)),
      );
    },
    components: (sums, share) => normalise(format, sums, 255 << WEIGHT_BITS, share),
  };
}

/** Works on one lane at a time, with its four channels side by side. */
function shortFilter(format: FormatName): IntegerFilter {
  const spareBits = 2;
  return {
    tap({ lower, upper }, x, y) {
      const weights = columnWeights(x, y);
      return lower.map((address, lane) => {
        const [first, second] = [I16x8.load(address), I16x8.load(upper[lane])];
        const [left, right] = [LOW_HALVES, HIGH_HALVES].map((halves, column) =>
          first.shuffle(second, halves).dot(weights[column].permute([lane, lane, lane, lane])),
        );
        return left.add(right).shrS(spareBits);
      });
    },
    components: (sums, share) => normalise(format, transpose(sums), 32767 << (WEIGHT_BITS - spareBits), share),
  };
}

export function integerFilter(format: FormatName): IntegerFilter | null {
  if (hasUnormBytes(FORMATS[format]) && !FORMATS[format].srgb) return byteFilter(format);
  return format === 'r16g16b16a16_snorm' || format === 'r16g16b16x16_snorm' ? shortFilter(format) : null;
}
