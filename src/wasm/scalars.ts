/** Scalar values. A comparison gives an `I32` of 0 or 1. Any operand may be a plain number. */
import { signedLeb } from './bytes.js';
import { ATOMIC, emitEffect, emitValue, Local, MISC, memoryOperand, remembered, TYPE, type TypeCode } from './code.js';

export abstract class Value {
  constructor(readonly local: Local) {}

  /** Another value of this class. */
  with(local: Local): this {
    return new (this.constructor as new (local: Local) => this)(local);
  }
}

export type Int = I32 | number;
export type Float = F32 | number;

const scratch = new DataView(new ArrayBuffer(8));

const integerConstant = remembered((value) => new Local(TYPE.i32, signedLeb(value, [0x41])));

export function i32(value: Int): I32 {
  return typeof value === 'number' ? new I32(integerConstant(value)) : value;
}

export function f32(value: Float): F32 {
  if (typeof value !== 'number') return value;
  scratch.setFloat32(0, value, true);
  return new F32(new Local(TYPE.f32, [0x43, ...new Uint8Array(scratch.buffer, 0, 4)]));
}

export function emitLoad(type: TypeCode, opcode: number, address: Int, offset: number): Local {
  return emitValue(type, opcode, [i32(address).local], memoryOperand(offset));
}

export function emitStore(opcode: number, address: Int, offset: number, value: Value): void {
  emitEffect(opcode, [i32(address).local, value.local], memoryOperand(offset));
}

/** A 32-bit integer, which is also an address. */
export class I32 extends Value {
  static readonly type = TYPE.i32;
  declare readonly kind: 'i32';

  static load(address: Int, offset = 0): I32 {
    return new I32(emitLoad(TYPE.i32, 0x28, address, offset));
  }
  static loadS8(address: Int, offset = 0): I32 {
    return new I32(emitLoad(TYPE.i32, 0x2c, address, offset));
  }
  static loadU8(address: Int, offset = 0): I32 {
    return new I32(emitLoad(TYPE.i32, 0x2d, address, offset));
  }
  static loadS16(address: Int, offset = 0): I32 {
    return new I32(emitLoad(TYPE.i32, 0x2e, address, offset));
  }
  static loadU16(address: Int, offset = 0): I32 {
    return new I32(emitLoad(TYPE.i32, 0x2f, address, offset));
  }
  store(address: Int, offset = 0): void {
    emitStore(0x36, address, offset, this);
  }
  store8(address: Int, offset = 0): void {
    emitStore(0x3a, address, offset, this);
  }
  store16(address: Int, offset = 0): void {
    emitStore(0x3b, address, offset, this);
  }

  add(other: Int): I32 {
    return other === 0 ? this : this.binary(0x6a, other);
  }
  mul(other: Int): I32 {
    return other === 1 ? this : this.binary(0x6c, other);
  }
  sub(other: Int): I32 {
    return this.binary(0x6b, other);
  }
  divS(other: Int): I32 {
    return this.binary(0x6d, other);
  }
  divU(other: Int): I32 {
    return this.binary(0x6e, other);
  }
  remS(other: Int): I32 {
    return this.binary(0x6f, other);
  }
  remU(other: Int): I32 {
    return this.binary(0x70, other);
  }
  and(other: Int): I32 {
    return this.binary(0x71, other);
  }
  or(other: Int): I32 {
    return this.binary(0x72, other);
  }
  xor(other: Int): I32 {
    return this.binary(0x73, other);
  }
  shl(other: Int): I32 {
    return this.binary(0x74, other);
  }
  shrS(other: Int): I32 {
    return this.binary(0x75, other);
  }
  shrU(other: Int): I32 {
    return this.binary(0x76, other);
  }
  eq(other: Int): I32 {
    return this.binary(0x46, other);
  }
  ne(other: Int): I32 {
    return this.binary(0x47, other);
  }
  ltS(other: Int): I32 {
    return this.binary(0x48, other);
  }
  ltU(other: Int): I32 {
    return this.binary(0x49, other);
  }
  gtS(other: Int): I32 {
    return this.binary(0x4a, other);
  }
  gtU(other: Int): I32 {
    return this.binary(0x4b, other);
  }
  leS(other: Int): I32 {
    return this.binary(0x4c, other);
  }
  leU(other: Int): I32 {
    return this.binary(0x4d, other);
  }
  geS(other: Int): I32 {
    return this.binary(0x4e, other);
  }
  geU(other: Int): I32 {
    return this.binary(0x4f, other);
  }
  minS(other: Int): I32 {
    return this.ltS(other).select<I32>(this, i32(other));
  }
  maxS(other: Int): I32 {
    return this.gtS(other).select<I32>(this, i32(other));
  }
  minU(other: Int): I32 {
    return this.ltU(other).select<I32>(this, i32(other));
  }
  maxU(other: Int): I32 {
    return this.gtU(other).select<I32>(this, i32(other));
  }
  eqz(): I32 {
    return new I32(emitValue(TYPE.i32, 0x45, [this.local]));
  }
  clz(): I32 {
    return new I32(emitValue(TYPE.i32, 0x67, [this.local]));
  }
  ctz(): I32 {
    return new I32(emitValue(TYPE.i32, 0x68, [this.local]));
  }
  popcnt(): I32 {
    return new I32(emitValue(TYPE.i32, 0x69, [this.local]));
  }
  /** `this ? ifTrue : ifFalse`. V8 turns a choice between vectors into a branch. */
  select<T extends Value>(ifTrue: T, ifFalse: T): T {
    return ifTrue.with(emitValue(ifTrue.local.type, 0x1b, [ifTrue.local, ifFalse.local, this.local]));
  }
  toF32(): F32 {
    return new F32(emitValue(TYPE.f32, 0xb2, [this.local]));
  }
  asF32(): F32 {
    return new F32(emitValue(TYPE.f32, 0xbe, [this.local]));
  }

  private binary(opcode: number, other: Int): I32 {
    return new I32(emitValue(TYPE.i32, opcode, [this.local, i32(other).local]));
  }
}

export class F32 extends Value {
  static readonly type = TYPE.f32;
  declare readonly kind: 'f32';

  static load(address: Int, offset = 0): F32 {
    return new F32(emitLoad(TYPE.f32, 0x2a, address, offset));
  }
  store(address: Int, offset = 0): void {
    emitStore(0x38, address, offset, this);
  }

  add(other: Float): F32 {
    return new F32(emitValue(TYPE.f32, 0x92, [this.local, f32(other).local]));
  }
  sub(other: Float): F32 {
    return new F32(emitValue(TYPE.f32, 0x93, [this.local, f32(other).local]));
  }
  mul(other: Float): F32 {
    return new F32(emitValue(TYPE.f32, 0x94, [this.local, f32(other).local]));
  }
  div(other: Float): F32 {
    return new F32(emitValue(TYPE.f32, 0x95, [this.local, f32(other).local]));
  }
  min(other: Float): F32 {
    return new F32(emitValue(TYPE.f32, 0x96, [this.local, f32(other).local]));
  }
  max(other: Float): F32 {
    return new F32(emitValue(TYPE.f32, 0x97, [this.local, f32(other).local]));
  }
  eq(other: Float): I32 {
    return new I32(emitValue(TYPE.i32, 0x5b, [this.local, f32(other).local]));
  }
  ne(other: Float): I32 {
    return new I32(emitValue(TYPE.i32, 0x5c, [this.local, f32(other).local]));
  }
  lt(other: Float): I32 {
    return new I32(emitValue(TYPE.i32, 0x5d, [this.local, f32(other).local]));
  }
  gt(other: Float): I32 {
    return new I32(emitValue(TYPE.i32, 0x5e, [this.local, f32(other).local]));
  }
  le(other: Float): I32 {
    return new I32(emitValue(TYPE.i32, 0x5f, [this.local, f32(other).local]));
  }
  ge(other: Float): I32 {
    return new I32(emitValue(TYPE.i32, 0x60, [this.local, f32(other).local]));
  }
  abs(): F32 {
    return new F32(emitValue(TYPE.f32, 0x8b, [this.local]));
  }
  neg(): F32 {
    return new F32(emitValue(TYPE.f32, 0x8c, [this.local]));
  }
  ceil(): F32 {
    return new F32(emitValue(TYPE.f32, 0x8d, [this.local]));
  }
  floor(): F32 {
    return new F32(emitValue(TYPE.f32, 0x8e, [this.local]));
  }
  nearest(): F32 {
    return new F32(emitValue(TYPE.f32, 0x90, [this.local]));
  }
  sqrt(): F32 {
    return new F32(emitValue(TYPE.f32, 0x91, [this.local]));
  }
  /** Rounds towards zero and saturates; NaN gives 0. */
  truncSat(): I32 {
    return new I32(emitValue(TYPE.i32, MISC, [this.local]));
  }
  asI32(): I32 {
    return new I32(emitValue(TYPE.i32, 0xbc, [this.local]));
  }
}

function emitAtomic(opcode: number, operands: readonly Int[], offset: number): I32 {
  const result = new Local(TYPE.i32);
  const args = operands.map((operand) => i32(operand).local);
  emitEffect(ATOMIC + opcode, args, memoryOperand(offset, 2), [result]);
  return new I32(result);
}

/** Sequentially consistent operations on an aligned word. Those that modify it return its old value. */
export const atomic = {
  load: (address: Int, offset = 0): I32 => emitAtomic(0x10, [address], offset),
  add: (address: Int, value: Int, offset = 0): I32 => emitAtomic(0x1e, [address, value], offset),
  or: (address: Int, value: Int, offset = 0): I32 => emitAtomic(0x33, [address, value], offset),
  exchange: (address: Int, value: Int, offset = 0): I32 => emitAtomic(0x41, [address, value], offset),
  compareExchange: (address: Int, expected: Int, value: Int, offset = 0): I32 =>
    emitAtomic(0x48, [address, expected, value], offset),
  notify: (address: Int, waiters: Int, offset = 0): I32 => emitAtomic(0x00, [address, waiters], offset),
};
