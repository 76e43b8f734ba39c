// Turns the words of texels into the values that are filtered.

import {
  emitChannelCode,
  emitComponents,
  emitConstantComponent,
  emitUnpack,
  emitUnscaledHalf,
  FORMATS,
  HALF_SCALE,
  type PlainFormatName,
} from '../../formats/index.js';
import { type F32x4, f32x4, type I32x4, i32x4 } from '../../wasm/index.js';
import type { Comparison } from './key.js';

export interface TexelReader {
  /** The four components. */
  read(words: readonly I32x4[]): F32x4[];
  /** What a texel of this colour would read as. */
  constant(color: F32x4[]): F32x4[];
  /** What the weights of `blend` must add up to. */
  readonly unit: number;
  /** The weighted mean of some texels. */
  blend(texels: readonly (readonly I32x4[])[], weights: readonly F32x4[]): F32x4[];
}

const sum = (terms: readonly F32x4[]): F32x4 =>
  terms.length === 4 ? terms[0].add(terms[1]).add(terms[2].add(terms[3])) : terms.reduce((a, b) => a.add(b));

/** Each gives the lanes that pass, for floats and for integers. */
const COMPARISONS: Record<Comparison, readonly [(a: F32x4, b: F32x4) => I32x4, (a: I32x4, b: I32x4) => I32x4]> = {
  never: [() => i32x4(0), () => i32x4(0)],
  less: [(a, b) => a.lt(b), (a, b) => b.gtS(a)],
  equal: [(a, b) => a.eq(b), (a, b) => a.eq(b)],
  lequal: [(a, b) => a.le(b), (a, b) => b.gtS(a.sub(1))],
  greater: [(a, b) => a.gt(b), (a, b) => a.gtS(b)],
  notequal: [(a, b) => a.ne(b), (a, b) => a.ne(b)],
  gequal: [(a, b) => a.ge(b), (a, b) => a.add(1).gtS(b)],
  always: [() => i32x4(-1), () => i32x4(-1)],
};

const onlyRed = (red: F32x4): F32x4[] => [red, f32x4(0), f32x4(0), f32x4(1)];

/** Compares in the stored units, so that the reference is converted once and the texels not at all. */
export function shadowReader(format: PlainFormatName, comparison: Comparison, reference: F32x4): TexelReader {
  const [channel] = FORMATS[format].sources;
  const isFixed = channel?.type === 'unorm' && channel.bits <= 24;
  const [floats, integers] = COMPARISONS[comparison];
  const code =
    isFixed &&
    reference
      .clamp(0, 1)
      .mul(2 ** channel.bits - 1)
      .nearest()
      .truncSat();
  const passes = (words: readonly I32x4[]) =>
    code ? integers(code, emitChannelCode(channel, words)) : floats(reference, emitUnpack(format, words)[0]);
  return {
    unit: 1,
    constant: ([depth]) => onlyRed(f32x4(1).and(floats(isFixed ? reference.clamp(0, 1) : reference, depth))),
    read: (words) => onlyRed(f32x4(1).and(passes(words))),
    blend: (texels, weights) => onlyRed(sum(texels.map((words, i) => weights[i].and(passes(words))))),
  };
}

export function plainReader(format: PlainFormatName): TexelReader {
  const { depthBits, channels } = FORMATS[format];
  const read = (words: readonly I32x4[]) => {
    const values = emitUnpack(format, words);
    return depthBits ? values.with(1, emitConstantComponent(format, 0)) : values;
  };
  if (channels.every(({ type, bits }) => type === 'float' && bits === 16)) {
    // The weights make up for the exponent's bias. An infinity is filtered as 65536.
    const blend: TexelReader['blend'] = (texels, weights) =>
      emitComponents(format, ({ shift }) =>
        sum(texels.map((words, i) => emitUnscaledHalf(words[shift >> 5], shift & 31).mul(weights[i]))),
      );
    return { unit: HALF_SCALE, constant: (color) => color, read, blend };
  }
  return {
    unit: 1,
    constant: (color) => color,
    read,
    blend(texels, weights) {
      const values = texels.map(read);
      const blended = emitComponents(format, ({ component }) =>
        sum(values.map((texel, i) => texel[component].mul(weights[i]))),
      );
      return depthBits ? onlyRed(blended[0]) : blended;
    },
  };
}
