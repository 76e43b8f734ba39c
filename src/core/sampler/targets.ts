// The targets that are only another way to address 2D textures and arrays.

import type { TextureTarget } from '../../compiler/ir/index.js';
import { type F32x4, f32x4, I32x4, i32x4, type V128 } from '../../wasm/index.js';
import type { SampleRequest } from './key.js';

/** The planes of a multisampled image are consecutive layers. */
const SAMPLES_LOG2 = 2;

export const PLAIN_TARGETS: Partial<Record<TextureTarget, TextureTarget>> = {
  '1d': '2d',
  '1d_array': '2d_array',
  '2d_ms': '2d_array',
  '2d_ms_array': '2d_array',
  rect: '2d',
};

/** The operands as the plain target takes them. */
export function plainOperands({ op: { kind, target }, operands }: SampleRequest): SampleRequest['operands'] {
  const { coords, ddx, ddy, lod } = operands;
  if (target.startsWith('2d_ms')) {
    if (kind === 'size') return { coords };
    const firstPlane = (coords[2] ?? i32x4(0))
      .as(I32x4)
      .minU(1 << 20)
      .shl(SAMPLES_LOG2);
    const sample = (lod ?? i32x4(0)).as(I32x4).and((1 << SAMPLES_LOG2) - 1);
    return { coords: [coords[0], coords[1], firstPlane.add(sample)] };
  }
  if (!target.startsWith('1d') || kind === 'size') return operands;
  const withRow = (values: readonly V128[]) => values.toSpliced(1, 0, f32x4(0));
  return {
    ...operands,
    offset: operands.offset?.slice(0, 1),
    coords: withRow(coords),
    ddx: ddx && withRow(ddx),
    ddy: ddy && withRow(ddy),
  };
}

/** The result of `size`, from that of the plain target. */
export function sizeOfTarget(target: TextureTarget, size: F32x4[]): F32x4[] {
  const layers = size[2].asI32x4();
  if (target === '1d_array') return size.with(1, size[2]);
  if (target === 'cube_array') return size.with(2, layers.toF32x4().div(6).roundToI32x4().asF32x4());
  if (!target.startsWith('2d_ms')) return size;
  return [size[0], size[1], layers.shrU(SAMPLES_LOG2).asF32x4(), i32x4(1 << SAMPLES_LOG2).asF32x4()];
}
