/** Typed vectors. A comparison gives all ones or all zeros in each lane. A number stands for its splat. */
import { emitValue, type Local, remembered, SIMD, TYPE } from './code.js';
import { F32, type Float, f32, I32, type Int, i32 } from './scalars.js';
import { emitVector, IntegerVector, V128, vectorConstant } from './v128.js';

const splats = (Lanes: typeof Int8Array | typeof Int16Array | typeof Int32Array | typeof Float32Array) =>
  remembered((value) => vectorConstant(new Lanes(16 / Lanes.BYTES_PER_ELEMENT).fill(value)));
const [splatI8, splatI16, splatI32, splatF32] = [Int8Array, Int16Array, Int32Array, Float32Array].map(splats);

export function i8x16(value: I8x16 | I32 | number | readonly number[]): I8x16 {
  if (value instanceof I8x16) return value;
  if (value instanceof I32) return new I8x16(emitVector(15, [value.local]));
  return new I8x16(typeof value === 'number' ? splatI8(value) : vectorConstant(Int8Array.from(value)));
}

export function i16x8(value: I16x8 | I32 | number | readonly number[]): I16x8 {
  if (value instanceof I16x8) return value;
  if (value instanceof I32) return new I16x8(emitVector(16, [value.local]));
  return new I16x8(typeof value === 'number' ? splatI16(value) : vectorConstant(Int16Array.from(value)));
}

export function i32x4(value: I32x4 | I32 | number | readonly number[]): I32x4 {
  if (value instanceof I32x4) return value;
  if (value instanceof I32) return new I32x4(emitVector(17, [value.local]));
  return new I32x4(typeof value === 'number' ? splatI32(value) : vectorConstant(Int32Array.from(value)));
}

export function f32x4(value: F32x4 | F32 | number | readonly number[]): F32x4 {
  if (value instanceof F32x4) return value;
  if (value instanceof F32) return new F32x4(emitVector(19, [value.local]));
  return new F32x4(typeof value === 'number' ? splatF32(value) : vectorConstant(Float32Array.from(value)));
}

export class I8x16 extends IntegerVector {
  declare readonly kind: 'i8x16';
  protected get compareBase(): number {
    return 35;
  }
  protected get base(): number {
    return 96;
  }
  protected constant(value: number): Local {
    return i8x16(value).local;
  }

  lane(index: number): I32 {
    return this.scalar(22, [index]);
  }
  withLane(index: number, value: Int): I8x16 {
    return new I8x16(emitVector(23, [this.local, i32(value).local], [index]));
  }
  addSatU(other: I8x16 | number): I8x16 {
    return this.binary(112, other);
  }
  subSatU(other: I8x16 | number): I8x16 {
    return this.binary(115, other);
  }
  averageU(other: I8x16 | number): I8x16 {
    return this.binary(123, other);
  }
  extendLowS(): I16x8 {
    return new I16x8(emitVector(135, [this.local]));
  }
  extendHighS(): I16x8 {
    return new I16x8(emitVector(136, [this.local]));
  }
  extendLowU(): I16x8 {
    return new I16x8(emitVector(137, [this.local]));
  }
  extendHighU(): I16x8 {
    return new I16x8(emitVector(138, [this.local]));
  }
}

export class I16x8 extends IntegerVector {
  declare readonly kind: 'i16x8';
  protected get compareBase(): number {
    return 45;
  }
  protected get base(): number {
    return 128;
  }
  protected constant(value: number): Local {
    return i16x8(value).local;
  }

  lane(index: number): I32 {
    return this.scalar(25, [index]);
  }
  withLane(index: number, value: Int): I16x8 {
    return new I16x8(emitVector(26, [this.local, i32(value).local], [index]));
  }
  mul(other: I16x8 | number): I16x8 {
    return this.binary(149, other);
  }
  q15MulRound(other: I16x8 | number): I16x8 {
    return this.binary(130, other);
  }
  addSatS(other: I16x8 | number): I16x8 {
    return this.binary(143, other);
  }
  addSatU(other: I16x8 | number): I16x8 {
    return this.binary(144, other);
  }
  subSatS(other: I16x8 | number): I16x8 {
    return this.binary(146, other);
  }
  subSatU(other: I16x8 | number): I16x8 {
    return this.binary(147, other);
  }
  averageU(other: I16x8 | number): I16x8 {
    return this.binary(155, other);
  }
  /** Signed products, added in pairs. */
  dot(other: I16x8 | number): I32x4 {
    return this.binary(186, other).as(I32x4);
  }
  narrowS(other: I16x8 | number): I8x16 {
    return this.binary(101, other).as(I8x16);
  }
  narrowU(other: I16x8 | number): I8x16 {
    return this.binary(102, other).as(I8x16);
  }
  extendLowS(): I32x4 {
    return new I32x4(emitVector(167, [this.local]));
  }
  extendHighS(): I32x4 {
    return new I32x4(emitVector(168, [this.local]));
  }
  extendLowU(): I32x4 {
    return new I32x4(emitVector(169, [this.local]));
  }
  extendHighU(): I32x4 {
    return new I32x4(emitVector(170, [this.local]));
  }
}

export class I32x4 extends IntegerVector {
  declare readonly kind: 'i32x4';
  protected get compareBase(): number {
    return 55;
  }
  protected get base(): number {
    return 160;
  }
  protected constant(value: number): Local {
    return i32x4(value).local;
  }

  lane(index: number): I32 {
    return this.scalar(27, [index]);
  }
  withLane(index: number, value: Int): I32x4 {
    return new I32x4(emitVector(28, [this.local, i32(value).local], [index]));
  }
  mul(other: I32x4 | number): I32x4 {
    return this.binary(181, other);
  }
  narrowS(other: I32x4 | number): I16x8 {
    return this.binary(133, other).as(I16x8);
  }
  narrowU(other: I32x4 | number): I16x8 {
    return this.binary(134, other).as(I16x8);
  }
  toF32x4(): F32x4 {
    return new F32x4(emitVector(250, [this.local]));
  }
  unsignedToF32x4(): F32x4 {
    return new F32x4(emitVector(251, [this.local]));
  }
  lowToF64x2(): F64x2 {
    return new F64x2(emitVector(254, [this.local]));
  }
  unsignedLowToF64x2(): F64x2 {
    return new F64x2(emitVector(255, [this.local]));
  }
  asF32x4(): F32x4 {
    return this.as(F32x4);
  }
}

/** Adding this leaves a float of magnitude below 2^22 as an integer in the low mantissa bits. */
const ROUNDING_BIAS = 0xc00000;
const ROUNDING_BIAS_BITS = 0x4b400000;

export class F32x4 extends V128 {
  declare readonly kind: 'f32x4';
  protected constant(value: number): Local {
    return f32x4(value).local;
  }

  add(other: F32x4 | number): F32x4 {
    return this.binary(228, other);
  }
  sub(other: F32x4 | number): F32x4 {
    return this.binary(229, other);
  }
  mul(other: F32x4 | number): F32x4 {
    return this.binary(230, other);
  }
  div(other: F32x4 | number): F32x4 {
    return this.binary(231, other);
  }
  /** The quick `pmin`: if either is NaN, the result is `this`. */
  min(other: F32x4 | number): F32x4 {
    return this.binary(234, other);
  }
  /** The quick `pmax`: if either is NaN, the result is `this`. */
  max(other: F32x4 | number): F32x4 {
    return this.binary(235, other);
  }
  /** NaN gives `low`. */
  clamp(low: F32x4 | number, high: F32x4 | number): F32x4 {
    return new F32x4(this.operand(low)).max(this).min(high);
  }
  /** V8 would build the mask anew for each of these two. */
  abs(): F32x4 {
    return this.and(i32x4(0x7fffffff));
  }
  neg(): F32x4 {
    return this.xor(i32x4(1 << 31));
  }
  sqrt(): F32x4 {
    return this.unary(227);
  }
  ceil(): F32x4 {
    return this.unary(103);
  }
  floor(): F32x4 {
    return this.unary(104);
  }
  trunc(): F32x4 {
    return this.unary(105);
  }
  nearest(): F32x4 {
    return this.unary(106);
  }
  eq(other: F32x4 | number): I32x4 {
    return this.binary(65, other).as(I32x4);
  }
  ne(other: F32x4 | number): I32x4 {
    return this.binary(66, other).as(I32x4);
  }
  lt(other: F32x4 | number): I32x4 {
    return this.binary(67, other).as(I32x4);
  }
  gt(other: F32x4 | number): I32x4 {
    return this.binary(68, other).as(I32x4);
  }
  le(other: F32x4 | number): I32x4 {
    return this.binary(69, other).as(I32x4);
  }
  ge(other: F32x4 | number): I32x4 {
    return this.binary(70, other).as(I32x4);
  }
  lane(index: number): F32 {
    return new F32(emitValue(TYPE.f32, SIMD + 31, [this.local], [index]));
  }
  withLane(index: number, value: Float): F32x4 {
    return new F32x4(emitVector(32, [this.local, f32(value).local], [index]));
  }
  /** Rounds towards zero and saturates; NaN gives 0. About seven instructions on x64. */
  truncSat(): I32x4 {
    return new I32x4(emitVector(248, [this.local]));
  }
  truncSatUnsigned(): I32x4 {
    return new I32x4(emitVector(249, [this.local]));
  }
  /** Rounds to nearest, ties to even, in two instructions. Only for magnitudes below 2^22. */
  roundToI32x4(): I32x4 {
    return this.add(ROUNDING_BIAS).asI32x4().sub(ROUNDING_BIAS_BITS);
  }
  lowToF64x2(): F64x2 {
    return new F64x2(emitVector(95, [this.local]));
  }
  asI32x4(): I32x4 {
    return this.as(I32x4);
  }
}

export class F64x2 extends V128 {
  declare readonly kind: 'f64x2';
  protected constant(value: number): Local {
    return vectorConstant(Float64Array.of(value, value));
  }

  add(other: F64x2 | number): F64x2 {
    return this.binary(240, other);
  }
  sub(other: F64x2 | number): F64x2 {
    return this.binary(241, other);
  }
  mul(other: F64x2 | number): F64x2 {
    return this.binary(242, other);
  }
  div(other: F64x2 | number): F64x2 {
    return this.binary(243, other);
  }
  min(other: F64x2 | number): F64x2 {
    return this.binary(246, other);
  }
  max(other: F64x2 | number): F64x2 {
    return this.binary(247, other);
  }
  /** NaN gives `low`. */
  clamp(low: F64x2 | number, high: F64x2 | number): F64x2 {
    return new F64x2(this.operand(low)).max(this).min(high);
  }
  abs(): F64x2 {
    return this.unary(236);
  }
  floor(): F64x2 {
    return this.unary(117);
  }
  ceil(): F64x2 {
    return this.unary(116);
  }
  trunc(): F64x2 {
    return this.unary(122);
  }
  nearest(): F64x2 {
    return this.unary(148);
  }
  sqrt(): F64x2 {
    return this.unary(239);
  }
  eq(other: F64x2 | number): I32x4 {
    return this.binary(71, other).as(I32x4);
  }
  lt(other: F64x2 | number): I32x4 {
    return this.binary(73, other).as(I32x4);
  }
  le(other: F64x2 | number): I32x4 {
    return this.binary(75, other).as(I32x4);
  }
  /** In these three, the upper two lanes are zero. */
  truncSat(): I32x4 {
    return new I32x4(emitVector(252, [this.local]));
  }
  truncSatUnsigned(): I32x4 {
    return new I32x4(emitVector(253, [this.local]));
  }
  toF32x4(): F32x4 {
    return new F32x4(emitVector(94, [this.local]));
  }
}

/** Rows become columns. */
export function transpose<T extends V128>([a, b, c, d]: readonly T[]): [T, T, T, T] {
  const [abLow, abHigh] = [a.shuffle(b, [0, 4, 1, 5]), a.shuffle(b, [2, 6, 3, 7])];
  const [cdLow, cdHigh] = [c.shuffle(d, [0, 4, 1, 5]), c.shuffle(d, [2, 6, 3, 7])];
  return [
    abLow.shuffle(cdLow, [0, 2]),
    abLow.shuffle(cdLow, [1, 3]),
    abHigh.shuffle(cdHigh, [0, 2]),
    abHigh.shuffle(cdHigh, [1, 3]),
  ];
}

/** The bits of a NaN depend on the CPU; this gives every NaN the same ones. */
export function canonicalNaN(value: F32x4): F32x4 {
  return value.eq(value).select(value, i32x4(0x7fc00000).asF32x4());
}
