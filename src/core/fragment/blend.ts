/** The output merger: blends a quad's colours into one plane of the tile. */
import { channelMaskWords, emitPack, emitUnpack, FORMATS } from '../../formats/index.js';
import { type F32x4, f32x4, type I32, I32x4 } from '../../wasm/index.js';
import type { StatePtr } from '../records.js';
import type { BlendEquation, BlendFactor, TargetKey } from '../state.js';
import { type PlaneLayout, sampleOffset } from '../tile/planes.js';

export interface BlendSources {
  readonly src: readonly F32x4[];
  /** The second colour of dual-source blending. */
  readonly src1: readonly F32x4[];
}

type Operands = Record<'src' | 'src1' | 'dst' | 'const', readonly F32x4[]>;

function emitFactor(factor: BlendFactor, channel: number, operands: Operands): F32x4 {
  if (factor === 'src_alpha_saturate') {
    return channel === 3 ? f32x4(1) : operands.src[3].min(f32x4(1).sub(operands.dst[3]));
  }
  const [source, part] = factor.split('_').slice(-2);
  const value = operands[source as keyof Operands][part === 'alpha' ? 3 : channel];
  return factor.startsWith('inv_') ? f32x4(1).sub(value) : value;
}

function emitEquation({ func, source, destination }: BlendEquation, channel: number, operands: Operands): F32x4 {
  const [src, dst] = [operands.src[channel], operands.dst[channel]];
  if (func === 'min') return src.min(dst);
  if (func === 'max') return src.max(dst);
  const weigh = (value: F32x4, factor: BlendFactor): F32x4 =>
    factor === 'zero' ? f32x4(0) : factor === 'one' ? value : value.mul(emitFactor(factor, channel, operands));
  const [a, b] = [weigh(src, source), weigh(dst, destination)];
  return func === 'add' ? a.add(b) : func === 'subtract' ? a.sub(b) : b.sub(a);
}

/** `coverage` has the lanes to write for each sample. */
export function emitMerge(
  { blend, colorMask }: TargetKey,
  plane: PlaneLayout,
  state: StatePtr,
  quadAddress: I32,
  sources: BlendSources,
  coverage: readonly I32x4[],
): void {
  const { format, words } = plane;
  const { type } = FORMATS[format].channels[0];
  const inRange = (color: readonly F32x4[]): readonly F32x4[] =>
    type === 'float' ? color : color.map((value) => value.clamp(type === 'snorm' ? -1 : 0, 1));
  const constant = [0, 1, 2, 3].map((channel) => state.splatF32('blendColor', 4 * channel));
  const given = { src: inRange(sources.src), src1: inRange(sources.src1), const: inRange(constant) };
  const unblended = emitPack(format, sources.src);
  const writeMasks = channelMaskWords(format, colorMask);

  coverage.forEach((lanes, sample) => {
    const stored = Array.from({ length: words }, (_, word) =>
      I32x4.load(quadAddress, sampleOffset(plane, sample, word)),
    );
    let packed = unblended;
    if (blend) {
      const operands = { ...given, dst: emitUnpack(format, stored) };
      packed = emitPack(
        format,
        [0, 1, 2, 3].map((channel) => emitEquation(blend[channel === 3 ? 1 : 0], channel, operands)),
      );
    }
    packed.forEach((value, word) => {
      if (writeMasks[word] === 0) return;
      const written = writeMasks[word] === -1 ? lanes : lanes.and(writeMasks[word]);
      written.select(value, stored[word]).store(quadAddress, sampleOffset(plane, sample, word));
    });
  });
}
