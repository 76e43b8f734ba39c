// One nearest or linear lookup in one level.

import { emitComponents, emitGatherPixels, FORMATS, type Format } from '../../formats/index.js';
import { F32x4, f32x4, type I32, type I32x4, i32, transpose } from '../../wasm/index.js';
import { type Image, linearAddresses, loadTexel } from './addressing.js';
import { type Level, ONE } from './descriptor.js';
import { choose, Results } from './flow.js';
import { loadTexelPairs, type RowAddresses } from './footprint.js';
import { type IntegerFilter, integerFilter } from './integer-filters.js';
import { type Filter, skipsTexels, usesBorderColor } from './key.js';
import { blendTexels, type TapSetup, texelsAlong, texelsAround, wrapsOf } from './single-texels.js';
import {
  type AxisWrap,
  type Cell,
  cellOfPositions,
  fixedPosition,
  inLowHalf,
  nearestTexel,
  packCell,
  texelPair,
  unmaskedPosition,
} from './wrap.js';

export const mix = (from: readonly F32x4[], to: readonly F32x4[], weight: F32x4): F32x4[] =>
  from.map((value, i) => value.add(to[i].sub(value).mul(weight)));

/** `right` and `up` run from 0 to `one`, and the four weights add up to `total`. */
function cornerWeights(right: F32x4, up: F32x4, one: number, total: number): F32x4[] {
  const top = total === one * one ? up : up.mul(total / (one * one));
  const [left, bottom] = [f32x4(one).sub(right), f32x4(total / one).sub(top)];
  return [left.mul(bottom), right.mul(bottom), left.mul(top), right.mul(top)];
}

const fractionOf = (position: I32x4): F32x4 => position.and(ONE - 1).toF32x4();

export class Taps {
  /** Present if `walk` may be used. */
  readonly integer: IntegerFilter | null;
  private readonly format: Format;
  /** The texels of a footprint need not lie side by side. */
  private readonly takesEachTexel: boolean;
  private readonly wrap: readonly AxisWrap[];

  constructor(private readonly setup: TapSetup) {
    const { key, isShadow, addressing } = setup;
    this.format = FORMATS[key.format];
    this.wrap = wrapsOf(setup);
    const wrapsAcrossFaces = key.hasCubeBorders && this.wrap.includes('repeat');
    this.takesEachTexel = addressing !== undefined || this.wrap.some(usesBorderColor) || wrapsAcrossFaces;
    this.integer = isShadow || this.takesEachTexel ? null : integerFilter(key.format);
  }

  /** The four components at `coords`. */
  tap(level: Level, filter: Filter, coords: readonly F32x4[]): F32x4[] {
    const [s, t, r] = this.shifted(level, coords);
    if (this.takesEachTexel) return blendTexels(texelsAround(this.setup, level, filter, this.shifted(level, coords)));
    const inLayer = (layer: I32x4 | undefined) => {
      const image = this.image(level, layer);
      return filter === 'linear' ? this.bilinear(image, s, t) : this.nearest(image, s, t);
    };
    if (!r) return inLayer(this.setup.layer);
    if (filter === 'nearest') return inLayer(nearestTexel(level, 2, this.wrap[2], r).roundToI32x4());
    const [first, second] = texelsAlong(level, 2, this.wrap[2], filter, r);
    return mix(inLayer(first.index), inLayer(second.index), second.weight);
  }

  /** The four texels of a bilinear tap, anticlockwise from the upper left. */
  gather(level: Level, coords: readonly F32x4[]): F32x4[][] {
    const texels = texelsAround(this.setup, level, 'linear', this.shifted(level, coords));
    return [2, 3, 1, 0].map((corner) => texels[corner].value);
  }

  /** For a loop over evenly spaced taps of a texture that is not 3D. The result emits a tap and steps on. */
  walk(filter: IntegerFilter, level: Level, start: readonly F32x4[], steps: readonly F32x4[]): () => I32x4[] {
    const image = this.image(level, this.setup.layer);
    const tapAt = ([x, y]: readonly I32x4[]) => filter.tap(this.rowsAt(image, x, y), x, y);
    if (this.setup.key.wrapsByMask) {
      const positions = new Results(this.positions(level, this.shifted(level, start)));
      const strides = steps.map((step, axis) => step.mul(level.float('fixedSize', axis)).roundToI32x4());
      return () => {
        const sums = tapAt(positions.get());
        positions.add(strides);
        return sums;
      };
    }
    const point = new Results(this.shifted(level, start));
    return () => {
      const sums = tapAt(this.positions(level, point.get()));
      point.add(steps);
      return sums;
    };
  }

  private image(level: Level, layer: I32x4 | undefined): Image {
    return { level, layer, texelBytes: this.format.blockBytes };
  }

  private shifted(level: Level, coords: readonly F32x4[]): F32x4[] {
    return coords.map((coord, axis) => {
      const texels = this.setup.offset?.[axis];
      return texels
        ? coord.add(level.float('halfTexel', axis).mul(typeof texels === 'number' ? 2 * texels : texels.add(texels)))
        : coord;
    });
  }

  private nearest(image: Image, s: F32x4, t: F32x4): F32x4[] {
    const [x, y] = [s, t].map((coord, axis) => inLowHalf(nearestTexel(image.level, axis, this.wrap[axis], coord)));
    return this.setup.reader.read(loadTexel(image, x, y));
  }

  private rows(image: Image, cell: Cell): RowAddresses {
    const lower = linearAddresses(image, cell, this.wrap[0] === 'seamless' ? 'cornerAddress' : 'address');
    const pitch = image.level.scalar('pitch');
    return { lower, upper: lower.map((address) => address.add(pitch)) };
  }

  private positions(level: Level, coords: readonly F32x4[]): I32x4[] {
    return coords.map((coord, axis) =>
      this.setup.key.wrapsByMask
        ? unmaskedPosition(level, axis, coord)
        : fixedPosition(level, axis, this.wrap[axis], coord),
    );
  }

  private rowsAt(image: Image, x: I32x4, y: I32x4): RowAddresses {
    const cell = cellOfPositions(x, y);
    return this.rows(image, this.setup.key.wrapsByMask ? cell.and(image.level.int('cellMask')) : cell);
  }

  private bilinear(image: Image, s: F32x4, t: F32x4): F32x4[] {
    const { key, isShadow, reader } = this.setup;
    if (this.format.channels[0].bits === 32 && !isShadow) {
      const [x, y] = [s, t].map((coord, axis) => texelPair(image.level, axis, this.wrap[axis], coord));
      const rows = this.rows(image, packCell(inLowHalf(x.first), inLowHalf(y.first)));
      return this.blendRows(rows, cornerWeights(x.weight, y.weight, 1, reader.unit));
    }
    const [x, y] = this.positions(image.level, [s, t]);
    const rows = this.rowsAt(image, x, y);
    if (this.integer) return this.integer.components(this.integer.tap(rows, x, y));
    const blendFour = () => this.blendRows(rows, cornerWeights(fractionOf(x), fractionOf(y), ONE, reader.unit));
    return skipsTexels(key) ? this.blendFewest(image, rows, x, y, blendFour) : blendFour();
  }

  /** Skips texels whose weight is zero in every lane. A copy then reads one, and a separable blur two. */
  private blendFewest(image: Image, { lower }: RowAddresses, x: I32x4, y: I32x4, blendFour: () => F32x4[]): F32x4[] {
    const { reader } = this.setup;
    const load = (addresses: readonly I32[]) => emitGatherPixels(image.texelBytes, addresses);
    const isBetween = (position: I32x4) => position.and(ONE - 1).anyTrue();
    const blendOne = () => reader.blend([load(lower)], [f32x4(reader.unit)]);
    const [betweenColumns, betweenRows] = [isBetween(x), isBetween(y)];
    const blendTwo = () => {
      const step = betweenRows.select(image.level.scalar('pitch'), i32(image.texelBytes));
      const weight = fractionOf(x.or(y)).mul(reader.unit / ONE);
      return reader.blend(
        [load(lower), load(lower.map((address) => address.add(step)))],
        [f32x4(reader.unit).sub(weight), weight],
      );
    };
    return choose(betweenColumns.and(betweenRows), blendFour, () =>
      choose(betweenColumns.or(betweenRows), blendTwo, blendOne),
    );
  }

  private blendRows({ lower, upper }: RowAddresses, weights: readonly F32x4[]): F32x4[] {
    const { name, blockBytes, channels } = this.format;
    if (blockBytes !== 16 || channels[0].type !== 'float') {
      const texels = [lower, upper].flatMap((row) => loadTexelPairs(blockBytes, row));
      return this.setup.reader.blend(texels, weights);
    }
    // A texel of four floats is a vector already, so blend first and transpose once.
    const blended = transpose(
      lower.map((address, lane) => {
        const [a, b, c, d] = weights.map((weight, corner) =>
          F32x4.load(corner < 2 ? address : upper[lane], 16 * (corner & 1)).mul(
            weight.permute([lane, lane, lane, lane]),
          ),
        );
        return a.add(b).add(c.add(d));
      }),
    );
    return emitComponents(name, ({ shift }) => blended[shift / 32]);
  }
}
