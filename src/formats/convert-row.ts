// Converts one row of pixels from one format to another.

import { type F32x4, forRange, I8x16, I32, I32x4, i8x16, i32x4 } from '../wasm/index.js';
import { FORMATS, type Format } from './describe.js';
import { emitLoadRow, emitWriteSpan } from './memory.js';
import { emitPack } from './pack.js';
import { paddingCode } from './scalar.js';
import type { FormatName } from './table.js';
import { emitUnpack } from './unpack.js';

/** What happens to the values on the way. */
export type Adjustment = 'keep' | 'premultiply' | 'unpremultiply' | 'clamp_depth';

export function emitCopyBytes(from: I32, to: I32, bytes: I32): void {
  const [lines, whole] = [bytes.and(~63), bytes.and(~15)];
  forRange(0, lines, 64, (at) => {
    for (const offset of [0, 16, 32, 48]) I32x4.load(from.add(at), offset).store(to.add(at), offset);
  });
  forRange(lines, whole, 16, (at) => I32x4.load(from.add(at)).store(to.add(at)));
  forRange(whole, bytes, 1, (at) => I32.loadU8(from.add(at)).store8(to.add(at)));
}

export const hasUnormBytes = ({ channels }: Format): boolean =>
  channels.every(({ type, bits }) => type === 'unorm' && bits === 8);

const ZERO_BYTE = 0x80;

/** Between formats of unsigned normalised bytes, four pixels take one shuffle. */
function shuffleBytes(source: Format, destination: Format, address: I32): I32x4 {
  const picks = new Array<number>(16).fill(ZERO_BYTE);
  let constant = 0;
  for (const channel of destination.channels) {
    const from = source.sources[channel.component];
    if (from) {
      for (let lane = 0; lane < 4; lane++) {
        picks[4 * lane + channel.shift / 8] = lane * source.blockBytes + from.shift / 8;
      }
    } else if (channel.component < 0 || channel.component === 3) {
      constant |= paddingCode(destination, channel) << channel.shift;
    }
  }
  return I8x16.load(address).swizzle(i8x16(picks)).as(I32x4).or(i32x4(constant));
}

function adjust(values: F32x4[], adjustment: Adjustment): F32x4[] {
  const alpha = values[3];
  switch (adjustment) {
    case 'keep':
      return values;
    case 'premultiply':
      return values.map((value, i) => (i < 3 ? value.mul(alpha) : value));
    case 'unpremultiply':
      return values.map((value, i) => (i < 3 ? alpha.eq(0).select(value, value.div(alpha)) : value));
    case 'clamp_depth':
      return values.with(0, values[0].clamp(0, 1));
  }
}

/** May read up to 64 bytes past the source row, but writes nothing past the destination's. */
export function emitConvertRow(
  sourceFormat: FormatName,
  destinationFormat: FormatName,
  adjustment: Adjustment,
  from: I32,
  to: I32,
  width: I32,
): void {
  const [source, destination] = [FORMATS[sourceFormat], FORMATS[destinationFormat]];
  if (source === destination && adjustment === 'keep') {
    emitCopyBytes(from, to, width.mul(source.blockBytes));
    return;
  }
  const onlyMovesBytes =
    adjustment === 'keep' && hasUnormBytes(source) && hasUnormBytes(destination) && source.srgb === destination.srgb;
  emitWriteSpan(destination.blockBytes, to, width, (x) => {
    const address = from.add(x.mul(source.blockBytes));
    if (onlyMovesBytes) return [shuffleBytes(source, destination, address)];
    const values = emitUnpack(sourceFormat, emitLoadRow(source.blockBytes, address));
    return emitPack(destinationFormat, adjust(values, adjustment));
  });
}
