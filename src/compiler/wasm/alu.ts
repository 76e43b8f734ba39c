/** The IR's arithmetic on four lanes. */
import { emitFloatToHalf, emitHalfToFloat } from '../../formats/index.js';
import { canonicalNaN, F32x4, f32x4, type I32, I32x4, i32, i32x4, type V128 } from '../../wasm/index.js';
import { cos, exp2, log2, pow, sin } from '../../wasm/math.js';
import type { AluOp } from '../ir/index.js';

type Emit = (a: V128, b: V128, c: V128) => V128;

const float =
  (emit: (a: F32x4, b: F32x4) => V128): Emit =>
  (a, b) =>
    emit(a.as(F32x4), b?.as(F32x4));
const integer =
  (emit: (a: I32x4, b: I32x4) => V128): Emit =>
  (a, b) =>
    emit(a.as(I32x4), b?.as(I32x4));

const laneByLane = (emit: (a: I32, b: I32) => I32): Emit =>
  integer((a, b) => [0, 1, 2, 3].reduce((result, i) => result.withLane(i, emit(a.lane(i), b.lane(i))), i32x4(0)));

/** WebAssembly traps on a zero divisor. */
function divideUnsigned(a: I32x4, b: I32x4): I32x4 {
  return laneByLane((x, y) => x.divU(y))(a, b.maxU(1), a).as(I32x4);
}

function divideSigned(a: I32x4, b: I32x4): I32x4 {
  const sign = a.xor(b).shrS(31);
  return divideUnsigned(a.abs(), b.abs()).xor(sign).sub(sign);
}

const quotient = (divide: typeof divideSigned): Emit => integer((a, b) => divide(a, b).or(b.eq(0)));
const remainder = (divide: typeof divideSigned): Emit => integer((a, b) => a.sub(divide(a, b).mul(b)).or(b.eq(0)));

export const ALU_EMITTERS: Record<AluOp, Emit> = {
  fadd: float((a, b) => a.add(b)),
  fsub: float((a, b) => a.sub(b)),
  fmul: float((a, b) => a.mul(b)),
  fdiv: float((a, b) => a.div(b)),
  fmin: float((a, b) => a.min(b)),
  fmax: float((a, b) => a.max(b)),
  fneg: float((a) => a.neg()),
  fabs: float((a) => a.abs()),
  ffloor: float((a) => a.floor()),
  fceil: float((a) => a.ceil()),
  ftrunc: float((a) => a.trunc()),
  fround: float((a) => a.nearest()),
  fsqrt: float((a) => a.sqrt()),
  frsq: float((a) => f32x4(1).div(a.sqrt())),
  fexp2: float(exp2),
  flog2: float(log2),
  fpow: float(pow),
  fsin: float(sin),
  fcos: float(cos),
  feq: float((a, b) => a.eq(b)),
  fne: float((a, b) => a.ne(b)),
  flt: float((a, b) => a.lt(b)),
  fle: float((a, b) => a.le(b)),
  iadd: integer((a, b) => a.add(b)),
  isub: integer((a, b) => a.sub(b)),
  imul: integer((a, b) => a.mul(b)),
  idiv: quotient(divideSigned),
  udiv: quotient(divideUnsigned),
  irem: remainder(divideSigned),
  urem: remainder(divideUnsigned),
  ineg: integer((a) => a.neg()),
  iabs: integer((a) => a.abs()),
  imin: integer((a, b) => a.minS(b)),
  imax: integer((a, b) => a.maxS(b)),
  umin: integer((a, b) => a.minU(b)),
  umax: integer((a, b) => a.maxU(b)),
  and: (a, b) => a.and(b),
  or: (a, b) => a.or(b),
  xor: (a, b) => a.xor(b),
  andnot: (a, b) => a.andNot(b),
  not: (a) => a.not(),
  shl: laneByLane((a, b) => a.shl(b)),
  ishr: laneByLane((a, b) => a.shrS(b)),
  ushr: laneByLane((a, b) => a.shrU(b)),
  ieq: integer((a, b) => a.eq(b)),
  ine: integer((a, b) => a.ne(b)),
  ilt: integer((a, b) => a.ltS(b)),
  ile: integer((a, b) => a.leS(b)),
  ult: integer((a, b) => a.ltU(b)),
  ule: integer((a, b) => a.leU(b)),
  select: (condition, ifTrue, ifFalse) => condition.select(ifTrue, ifFalse),
  i2f: integer((a) => a.toF32x4()),
  u2f: integer((a) => a.unsignedToF32x4()),
  f2i: float((a) => a.truncSat()),
  f2u: float((a) => a.truncSatUnsigned()),
  f2half: float(emitFloatToHalf),
  half2f: integer((a) => emitHalfToFloat(a)),
  fcanonical: float(canonicalNaN),
};

/** Signed division by 2^shift, which rounds towards zero. */
function divideByPowerOfTwo(a: I32x4, shift: number): I32x4 {
  return a.add(a.shrS(31).shrU(32 - shift)).shrS(shift);
}

/**
 * Quicker forms for a second operand that is the same in all lanes: `scalar` emits it, and `constant` is its
 * value if that is known. Gives null where there is no such form.
 */
export function emitWithScalar(op: AluOp, a: I32x4, scalar: () => I32, constant: number | null): V128 | null {
  const count = (): I32 => (constant === null ? scalar() : i32(constant));
  if (op === 'shl') return a.shl(count());
  if (op === 'ishr') return a.shrS(count());
  if (op === 'ushr') return a.shrU(count());
  if (constant === null || constant < 2 || (constant & (constant - 1)) !== 0) return null;
  const shift = Math.log2(constant);
  if (op === 'idiv') return divideByPowerOfTwo(a, shift);
  return op === 'irem' ? a.sub(divideByPowerOfTwo(a, shift).shl(shift)) : null;
}
