// The general way to filter, which wraps and loads each texel by itself. It serves border colours, gathers and other layouts.

import { FORMATS } from '../../formats/index.js';
import { type F32x4, f32x4, type I32x4, i32x4 } from '../../wasm/index.js';
import { loadTexel, type SurfaceAddressing } from './addressing.js';
import type { Descriptor, Level } from './descriptor.js';
import { type Filter, type SamplerKey, usesBorderColor } from './key.js';
import type { TexelReader } from './texels.js';
import { type AxisWrap, fold, fraction, nearestTexel } from './wrap.js';

export interface TapSetup {
  readonly key: SamplerKey;
  readonly descriptor: Descriptor;
  readonly reader: TexelReader;
  readonly isShadow: boolean;
  /** An array's layer or a cube's face. */
  readonly layer?: I32x4;
  /** In texels. */
  readonly offset?: readonly (number | F32x4)[];
  readonly addressing?: SurfaceAddressing;
}

export function wrapsOf({ key, addressing }: TapSetup): readonly AxisWrap[] {
  return key.seamless && !addressing ? ['seamless', 'seamless'] : key.wrap;
}

interface AxisTexel {
  /** Inside the image, or in a seamless cube's border. */
  readonly index: I32x4;
  readonly weight: F32x4;
  /** The lanes that take the border colour instead. */
  readonly outside?: I32x4;
}

/** The one or two texels that a coordinate selects. */
export function texelsAlong(level: Level, axis: number, wrap: AxisWrap, filter: Filter, coord: F32x4): AxisTexel[] {
  const [last, lastIndex] = [level.float('last', axis), level.int('lastIndex', axis)];
  const texel = (index: I32x4, weight: F32x4): AxisTexel => {
    if (wrap === 'seamless') return { index, weight };
    if (wrap === 'repeat') return { index: index.minU(lastIndex).andNot(index.gtS(lastIndex)), weight };
    const clamped = index.maxS(0).minS(lastIndex);
    if (!usesBorderColor(wrap)) return { index: clamped, weight };
    // What lies before a mirrored image is the image again.
    return { index: clamped, weight, outside: wrap.startsWith('mirror') ? index.gtS(lastIndex) : clamped.ne(index) };
  };
  const reachesOut = wrap.endsWith('border');
  if (filter === 'nearest' && !reachesOut)
    return [texel(nearestTexel(level, axis, wrap, coord).roundToI32x4(), f32x4(1))];
  const margin = reachesOut ? 0.5 : 0;
  const unit = wrap === 'repeat' ? fraction(coord) : fold(coord, wrap);
  const position = unit.mul(level.float('size', axis)).clamp(-margin, last.add(1 + margin));
  if (filter === 'nearest') return [texel(position.floor().roundToI32x4(), f32x4(1))];
  const first = position.sub(0.5).floor();
  const weight = position.sub(0.5).sub(first);
  return [texel(first.roundToI32x4(), f32x4(1).sub(weight)), texel(first.roundToI32x4().add(i32x4(1)), weight)];
}

export interface WeightedTexel {
  readonly value: F32x4[];
  readonly weight: F32x4;
}

/** The texels of a tap, with x varying fastest. */
export function texelsAround(setup: TapSetup, level: Level, filter: Filter, coords: readonly F32x4[]): WeightedTexel[] {
  const { key, descriptor, reader, addressing } = setup;
  const corners = coords.reduce<AxisTexel[][]>(
    (partial, coord, axis) =>
      texelsAlong(level, axis, wrapsOf(setup)[axis], filter, coord).flatMap((texel) =>
        partial.map((rest) => [...rest, texel]),
      ),
    [[]],
  );
  const border = reader.constant([0, 4, 8, 12].map((offset) => descriptor.splatF32('borderColor', offset)));
  return corners.map((corner) => {
    const [x, y, z] = corner;
    const image = { level, layer: z?.index ?? setup.layer, texelBytes: FORMATS[key.format].blockBytes };
    const inside = reader.read(loadTexel(image, x.index, y.index, addressing));
    return {
      value: corner.reduce(
        (value, { outside }) => value.map((part, i) => outside?.select(border[i], part) ?? part),
        inside,
      ),
      weight: corner.map(({ weight }) => weight).reduce((a, b) => a.mul(b)),
    };
  });
}

export function blendTexels(texels: readonly WeightedTexel[]): F32x4[] {
  if (texels.length === 1) return texels[0].value;
  return [0, 1, 2, 3].map((i) => texels.map(({ value, weight }) => value[i].mul(weight)).reduce((a, b) => a.add(b)));
}
