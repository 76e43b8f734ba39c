/** The output merger: blends a quad's colours into one plane of the tile. */
import { channelMaskWords, emitPack, emitUnpack, FORMATS, hasAlpha } from '../../formats/index.js';
import { type F32x4, f32x4, type I32, I32x4, i32x4, when } from '../../wasm/index.js';
import type { StatePtr } from '../records.js';
import type { BlendEquation, BlendFactor, TargetKey } from '../state.js';
import { switches } from '../switches.js';
import { type PlaneLayout, sampleOffset } from '../tile/planes.js';
import { blendsInFixedPoint, emitByteBlender } from './blend-bytes.js';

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

function emitLogicOp(truthTable: number, source: I32x4, destination: I32x4): I32x4 {
  const result = (bit: number): I32x4 => i32x4(-((truthTable >> bit) & 1));
  return source.select(destination.select(result(3), result(2)), destination.select(result(1), result(0)));
}

type Blender = (stored: readonly I32x4[]) => readonly I32x4[];

/** Emits the work on the source, which all samples share. */
function emitBlender(key: TargetKey, plane: PlaneLayout, state: StatePtr, sources: BlendSources): Blender {
  const { blend } = key;
  const { format } = plane;
  if (!blend) {
    const packed = emitPack(format, sources.src);
    const { logicOp } = key;
    if (logicOp === undefined) return () => packed;
    return (stored) => packed.map((word, i) => emitLogicOp(logicOp, word, stored[i]));
  }
  const { type } = FORMATS[format].channels[0];
  const inRange = (color: readonly F32x4[]): readonly F32x4[] =>
    type === 'float' ? color : color.map((value) => value.clamp(type === 'snorm' ? -1 : 0, 1));
  if (blendsInFixedPoint(key, plane)) {
    const blendWord = emitByteBlender(blend, inRange(sources.src), hasAlpha(format));
    return ([stored]) => [blendWord(stored)];
  }
  const constant = [0, 1, 2, 3].map((channel) => state.splatF32('blendColor', 4 * channel));
  const given = { src: inRange(sources.src), src1: inRange(sources.src1), const: inRange(constant) };
  return (stored) => {
    const operands = { ...given, dst: emitUnpack(format, stored) };
    const color = [0, 1, 2, 3].map((channel) => emitEquation(blend[channel === 3 ? 1 : 0], channel, operands));
    return emitPack(format, color);
  };
}

/** `coverage` has the lanes to write for each sample. */
export function emitMerge(
  key: TargetKey,
  plane: PlaneLayout,
  state: StatePtr,
  quadAddress: I32,
  sources: BlendSources,
  coverage: readonly I32x4[],
): void {
  const blender = emitBlender(key, plane, state, sources);
  const writeMasks = channelMaskWords(plane.format, key.colorMask);
  const stored = coverage.map((_, sample) =>
    writeMasks.map((_, word) => I32x4.load(quadAddress, sampleOffset(plane, sample, word))),
  );
  const write = (sample: number, packed: readonly I32x4[]): void =>
    writeMasks.forEach((mask, word) => {
      const written = mask === -1 ? coverage[sample] : coverage[sample].and(mask);
      if (mask)
        written.select(packed[word], stored[sample][word]).store(quadAddress, sampleOffset(plane, sample, word));
    });
  const blendEach = (): void => {
    for (const [sample, words] of stored.entries()) write(sample, blender(words));
  };
  if (!key.blend || coverage.length === 1 || !switches.sampleCompression) {
    blendEach();
    return;
  }
  // Away from edges a pixel's samples are equal, and one blend serves them all.
  const differences = stored.slice(1).flatMap((words) => words.map((word, i) => word.xor(stored[0][i])));
  when(differences.reduce((a, b) => a.or(b)).anyTrue(), blendEach, () => {
    const packed = blender(stored[0]);
    for (const sample of stored.keys()) write(sample, packed);
  });
}
