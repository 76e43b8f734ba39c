// Lookups by normalised coordinates.

import { F32x4, type I32x4 } from '../../wasm/index.js';
import type { SurfaceAddressing } from './addressing.js';
import { filterQuadStretch, filterStretch } from './anisotropy.js';
import { CubeLookup } from './cube.js';
import { type Descriptor, Level } from './descriptor.js';
import { needsLod, type SampleRequest, type SamplerKey } from './key.js';
import { filterLanes, filterQuad, type LevelFilter } from './levels.js';
import {
  fixedLod,
  type Gradients,
  lodOfQuad,
  lodOfScale,
  quadGradients,
  quadStretch,
  squaredQuadScale,
  squaredScale,
  stretchOf,
} from './lod.js';
import { Taps } from './taps.js';
import { plainReader, shadowReader } from './texels.js';
import { fraction } from './wrap.js';

/** A lookup reduced to two or three coordinates within a layer. */
interface Lookup {
  readonly coords: readonly F32x4[];
  readonly layer?: I32x4;
  /** Coordinates whose differences across the quad are the derivatives. */
  quadCoords(): readonly F32x4[];
  derivative(change: readonly F32x4[]): readonly F32x4[];
}

function lookupOf(key: SamplerKey, descriptor: Descriptor, operands: readonly F32x4[]): Lookup {
  if (key.target === 'cube') return new CubeLookup(operands);
  const isArray = key.target === '2d_array';
  const coords = isArray ? operands.slice(0, 2) : operands;
  const layer = isArray
    ? operands[2].add(0.5).floor().clamp(0, Level.first(descriptor).float('last', 2)).roundToI32x4()
    : undefined;
  return { coords, layer, quadCoords: () => coords, derivative: (change) => change };
}

export function emitFiltered(
  key: SamplerKey,
  descriptor: Descriptor,
  { op, operands }: SampleRequest,
  addressing?: SurfaceAddressing,
): F32x4[] {
  const floats = (values: SampleRequest['operands']['coords'] = []) => values.map((value) => value.as(F32x4));
  const lookup = lookupOf(key, descriptor, floats(operands.coords));
  const shadow = key.compare && operands.compare && shadowReader(key.format, key.compare, operands.compare.as(F32x4));
  const reader = shadow ?? plainReader(key.format);
  const taps = new Taps({ key, reader, isShadow: Boolean(shadow), layer: lookup.layer, offset: op.offset, addressing });
  const coords = lookup.coords.map((coord, axis) => (key.wrapsByMask && axis < 2 ? fraction(coord) : coord));
  const isotropic: LevelFilter = (level, filter) => taps.tap(level, filter, coords);
  if (!needsLod(key)) return isotropic(Level.first(descriptor), key.minFilter);

  const shaderLod = operands.lod && fixedLod(operands.lod.as(F32x4));
  if (op.kind === 'lod' && shaderLod) {
    if (op.uniformLod) return filterQuad(key, descriptor, shaderLod.lane(0), isotropic);
    return filterLanes(key, descriptor, shaderLod, isotropic);
  }

  if (op.kind === 'implicit' || op.uniformLod) {
    const bias = shaderLod?.lane(0) ?? 0;
    if (!key.anisotropic) {
      return filterQuad(
        key,
        descriptor,
        lodOfQuad(squaredQuadScale(descriptor, lookup.quadCoords())).add(bias),
        isotropic,
      );
    }
    const stretch = quadStretch(descriptor, lookup.quadCoords());
    return filterQuad(key, descriptor, stretch.lod.add(bias), (level) =>
      filterQuadStretch(descriptor, taps, level, coords, stretch),
    );
  }

  const gradients: Gradients = operands.ddx
    ? [lookup.derivative(floats(operands.ddx)), lookup.derivative(floats(operands.ddy))]
    : quadGradients(lookup.quadCoords());
  const biased = (lod: I32x4) => (shaderLod ? lod.add(shaderLod) : lod);
  if (!key.anisotropic) {
    return filterLanes(key, descriptor, biased(lodOfScale(squaredScale(descriptor, gradients))), isotropic);
  }
  const stretch = stretchOf(descriptor, gradients);
  return filterLanes(key, descriptor, biased(stretch.lod), (level) =>
    filterStretch(descriptor, taps, level, coords, stretch),
  );
}
