// Lookups by integer coordinates, and the size of a level.

import { FORMATS } from '../../formats/index.js';
import { type F32x4, I32x4, i32x4 } from '../../wasm/index.js';
import type { SurfaceAddressing } from './addressing.js';
import { type Descriptor, Level } from './descriptor.js';
import type { SampleRequest, SamplerKey } from './key.js';
import { loadTexel } from './taps.js';
import { plainReader } from './texels.js';

function levelOf(key: SamplerKey, descriptor: Descriptor, lod: I32x4): Level {
  return key.singleLevel ? Level.first(descriptor) : Level.at(descriptor, lod.minU(descriptor.splatI32('lastLevel')));
}

export function emitSize(key: SamplerKey, descriptor: Descriptor, { operands }: SampleRequest): F32x4[] {
  const lod = (operands.lod?.as(I32x4) ?? i32x4(0)).minU(15);
  // Scaling the first level needs no gather, and also answers for levels that the view leaves out.
  const scale = i32x4(127).sub(lod).shl(23).asF32x4();
  const first = Level.first(descriptor);
  const shrunk = (axis: number) => first.float('size', axis).mul(scale).floor().max(1).roundToI32x4();
  const depth = key.target === '3d' ? shrunk(2) : first.int('extent', 2);
  return [shrunk(0), shrunk(1), depth, i32x4(0)].map((size) => size.asF32x4());
}

/** A texel outside the image or the view reads as if its bits were zero. */
export function emitFetch(
  key: SamplerKey,
  descriptor: Descriptor,
  { op, operands }: SampleRequest,
  addressing?: SurfaceAddressing,
): F32x4[] {
  const lod = operands.lod?.as(I32x4) ?? i32x4(0);
  const level = levelOf(key, descriptor, lod);
  const coords = operands.coords.map((coord, axis) => {
    const texels = op.offset?.[axis];
    return texels ? coord.as(I32x4).add(texels) : coord.as(I32x4);
  });
  const hasLevel = key.singleLevel ? lod.eq(0) : lod.leU(descriptor.splatI32('lastLevel'));
  const outside = coords.reduce((mask, coord, axis) => mask.or(coord.geU(level.int('extent', axis))), hasLevel.not());
  const [x, y, layer] = coords.map((coord) => coord.andNot(outside));
  const words = loadTexel({ level, layer, texelBytes: FORMATS[key.format].blockBytes }, x, y, addressing);
  return plainReader(key.format).read(words.map((word) => word.andNot(outside)));
}
