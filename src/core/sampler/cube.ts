// From a direction to a face and a place on it (OpenGL ES 3.0, table 3.21).

import { type F32x4, f32x4, type I32x4, i32x4 } from '../../wasm/index.js';

const SIGN = 0x80000000;

interface Face {
  readonly alongX: I32x4;
  readonly alongY: I32x4;
  /** The sign bit of the major axis. */
  readonly sign: I32x4;
}

function faceOf([x, y, z]: readonly F32x4[]): Face {
  const [sizeX, sizeY, sizeZ] = [x.abs(), y.abs(), z.abs()];
  const alongX = sizeX.gt(sizeY.max(sizeZ));
  const alongY = sizeY.gt(sizeZ).andNot(alongX);
  return { alongX, alongY, sign: alongX.select(x, alongY.select(y, z)).lt(0).and(SIGN) };
}

/** A vector in the face's axes: s, t, and the distance along its normal. */
function inFaceAxes({ alongX, alongY, sign }: Face, [x, y, z]: readonly F32x4[]): F32x4[] {
  return [
    alongX.select(z.neg(), x).xor(sign.andNot(alongY)),
    alongY.select(z.xor(sign), y.neg()),
    alongX.select(x, alongY.select(y, z)).xor(sign),
  ];
}

function project([s, t, major]: readonly F32x4[]): F32x4[] {
  const scale = f32x4(0.5).div(major);
  return [s.mul(scale).add(0.5), t.mul(scale).add(0.5)];
}

export class CubeLookup {
  readonly coords: F32x4[];
  readonly layer: I32x4;
  private readonly face: Face;

  constructor(
    private readonly direction: readonly F32x4[],
    cube?: I32x4,
  ) {
    this.face = faceOf(direction);
    const { alongX, alongY, sign } = this.face;
    this.coords = project(
      inFaceAxes(this.face, direction).with(
        2,
        direction.map((part) => part.abs()).reduce((a, b) => b.max(a)),
      ),
    );
    const face = alongY.select(i32x4(2), i32x4(4).andNot(alongX)).or(sign.shrU(31));
    this.layer = cube?.mul(6).add(face) ?? face;
  }

  /** The quad on the plane of its first lane's face, where differences are derivatives even across an edge. */
  quadCoords(): F32x4[] {
    const { alongX, alongY, sign } = this.face;
    const first = (mask: I32x4) => mask.permute([0, 0, 0, 0]);
    return project(inFaceAxes({ alongX: first(alongX), alongY: first(alongY), sign: first(sign) }, this.direction));
  }

  /** The change of the coordinates for a change of the direction. */
  derivative(change: readonly F32x4[]): F32x4[] {
    const [s, t, major] = inFaceAxes(this.face, this.direction);
    const [ds, dt, dMajor] = inFaceAxes(this.face, change);
    const [scale, growth] = [f32x4(0.5).div(major), dMajor.div(major)];
    return [ds.sub(s.mul(growth)).mul(scale), dt.sub(t.mul(growth)).mul(scale)];
  }
}
