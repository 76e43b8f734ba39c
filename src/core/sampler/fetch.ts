// Lookups by integer coordinates, and the size of a level.

import { emitGatherPixels, FORMATS, wordCount } from '../../formats/index.js';
import { type F32x4, I32x4, i32x4 } from '../../wasm/index.js';
import { loadTexel, type SurfaceAddressing } from './addressing.js';
import { type Descriptor, Level } from './descriptor.js';
import { Results } from './flow.js';
import type { SampleRequest, SamplerKey } from './key.js';
import { forWantedLevels } from './levels.js';
import { plainReader } from './texels.js';

export function emitSize(key: SamplerKey, descriptor: Descriptor, { operands }: SampleRequest): F32x4[] {
  const lod = (operands.lod?.as(I32x4) ?? i32x4(0)).minU(15);
  // Scaling the first level needs no loop, and also answers for levels that the view leaves out.
  const scale = i32x4(127).sub(lod).shl(23).asF32x4();
  const first = Level.first(descriptor);
  const extent = (axis: number) => first.int('lastIndex', axis).add(1);
  const shrunk = (axis: number) => extent(axis).toF32x4().mul(scale).floor().max(1).roundToI32x4();
  const depth = key.target === '3d' ? shrunk(2) : extent(2);
  const levels = descriptor.splatI32('lastLevel').add(1);
  return [key.target === 'buffer' ? extent(0) : shrunk(0), shrunk(1), depth, levels].map((size) => size.asF32x4());
}

function fetchElement(key: SamplerKey, descriptor: Descriptor, index: I32x4): F32x4[] {
  const level = Level.first(descriptor);
  const { blockBytes } = FORMATS[key.format];
  const inside = index.ltU(level.int('lastIndex', 0).add(1));
  const words = emitGatherPixels(blockBytes, index.and(inside).mul(blockBytes).add(level.int('address')));
  return plainReader(key.format).read(words.map((word) => word.and(inside)));
}

/** A texel outside the image or the view reads as if its bits were zero. */
export function emitFetch(
  key: SamplerKey,
  descriptor: Descriptor,
  { op, operands }: SampleRequest,
  addressing?: SurfaceAddressing,
): F32x4[] {
  const lod = operands.lod?.as(I32x4) ?? i32x4(0);
  const coords = operands.coords.slice(0, 3).map((coord, axis) => {
    const texels = operands.offset?.[axis]?.as(I32x4) ?? op.offset?.[axis];
    return texels ? coord.as(I32x4).add(texels) : coord.as(I32x4);
  });
  if (key.target === 'buffer') return fetchElement(key, descriptor, coords[0]);
  const texelBytes = FORMATS[key.format].blockBytes;
  const load = (level: Level, lanes: I32x4): I32x4[] => {
    // A coordinate that is inside is left as it was by clamping.
    const clamped = coords.map((coord, axis) => coord.minU(level.int('lastIndex', axis)));
    const inside = clamped.reduce((mask, coord, axis) => mask.and(coord.eq(coords[axis])), lanes);
    const [x, y, layer] = clamped;
    return loadTexel({ level, layer, texelBytes }, x, y, addressing).map((word) => word.and(inside));
  };
  const { read } = plainReader(key.format);
  if (key.singleLevel) return read(load(Level.first(descriptor), lod.eq(0)));
  const words = new Results(Array.from({ length: wordCount(texelBytes) }, () => i32x4(0)));
  const index = lod.minU(descriptor.splatI32('lastLevel'));
  forWantedLevels(descriptor, index, index, (level) => words.add(load(level, lod.eq(i32x4(level.index)))));
  return read(words.get());
}
