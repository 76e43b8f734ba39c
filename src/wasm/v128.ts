/** What every 128-bit vector can do, whatever its lanes hold. */
import { emitEffect, emitValue, Local, memoryOperand, SIMD, TYPE } from './code.js';
import { emitLoad, emitStore, I32, type Int, i32, Value } from './scalars.js';

type VectorClass<T> = new (local: Local) => T;

export function vectorConstant(lanes: ArrayBufferView): Local {
  return new Local(TYPE.v128, [0xfd, 12, ...new Uint8Array(lanes.buffer)]);
}

export function emitVector(opcode: number, args: readonly Local[], immediate: readonly number[] | null = null): Local {
  return emitValue(TYPE.v128, SIMD + opcode, args, immediate);
}

export abstract class V128 extends Value {
  static readonly type = TYPE.v128;

  static load<T>(this: VectorClass<T>, address: Int, offset = 0): T {
    return new this(emitLoad(TYPE.v128, SIMD + 0, address, offset));
  }
  /** One 32-bit word in all four lanes. */
  static loadSplat<T>(this: VectorClass<T>, address: Int, offset = 0): T {
    return new this(emitLoad(TYPE.v128, SIMD + 9, address, offset));
  }
  static loadSplat16<T>(this: VectorClass<T>, address: Int, offset = 0): T {
    return new this(emitLoad(TYPE.v128, SIMD + 8, address, offset));
  }
  static loadSplat64<T>(this: VectorClass<T>, address: Int, offset = 0): T {
    return new this(emitLoad(TYPE.v128, SIMD + 10, address, offset));
  }
  static load32Zero<T>(this: VectorClass<T>, address: Int, offset = 0): T {
    return new this(emitLoad(TYPE.v128, SIMD + 92, address, offset));
  }
  static load64Zero<T>(this: VectorClass<T>, address: Int, offset = 0): T {
    return new this(emitLoad(TYPE.v128, SIMD + 93, address, offset));
  }
  /** Eight bytes, each widened to 16 bits. */
  static load8x8U<T>(this: VectorClass<T>, address: Int, offset = 0): T {
    return new this(emitLoad(TYPE.v128, SIMD + 2, address, offset));
  }
  /** Four halves, each widened to 32 bits. */
  static load16x4U<T>(this: VectorClass<T>, address: Int, offset = 0): T {
    return new this(emitLoad(TYPE.v128, SIMD + 4, address, offset));
  }

  /** Replaces one lane of `bits` with a value from memory. */
  loadLane(bits: 8 | 16 | 32 | 64, lane: number, address: Int, offset = 0): this {
    const args = [i32(address).local, this.local];
    return this.with(emitVector(81 + Math.log2(bits), args, [...memoryOperand(offset), lane]));
  }
  store(address: Int, offset = 0): void {
    emitStore(SIMD + 11, address, offset, this);
  }
  storeLane(bits: 8 | 16 | 32 | 64, lane: number, address: Int, offset = 0): void {
    emitEffect(SIMD + 85 + Math.log2(bits), [i32(address).local, this.local], [...memoryOperand(offset), lane]);
  }

  /** The same bits as another kind of vector. Emits nothing. */
  as<T extends V128>(kind: VectorClass<T>): T {
    return new kind(this.local);
  }
  and(other: V128 | number): this {
    return this.binary(78, other);
  }
  /** `this & ~other`. */
  andNot(other: V128 | number): this {
    return this.binary(79, other);
  }
  or(other: V128 | number): this {
    return this.binary(80, other);
  }
  xor(other: V128 | number): this {
    return this.binary(81, other);
  }
  not(): this {
    return this.unary(77);
  }
  /** Bitwise `this ? ifSet : ifClear`. */
  select<T extends V128>(ifSet: T, ifClear: T): T {
    return ifSet.with(emitVector(82, [ifSet.local, ifClear.local, this.local]));
  }
  anyTrue(): I32 {
    return this.scalar(83);
  }

  /** Picks 16, 8, 4 or 2 lanes from this vector followed by `other`; their number gives their width. */
  shuffle(other: V128, lanes: readonly number[]): this {
    const width = 16 / lanes.length;
    const bytes: number[] = [];
    for (const lane of lanes) for (let i = 0; i < width; i++) bytes.push(lane * width + i);
    return this.with(emitVector(13, [this.local, other.local], bytes));
  }
  /** A shuffle of this vector alone. */
  permute(lanes: readonly number[]): this {
    return this.shuffle(this, lanes);
  }
  /** Picks bytes by run-time indices; an index above 15 gives 0. */
  swizzle(indices: V128): this {
    return this.binary(14, indices);
  }

  /** A number in every lane. */
  protected abstract constant(value: number): Local;

  protected operand(other: V128 | number): Local {
    return typeof other === 'number' ? this.constant(other) : other.local;
  }
  protected unary(opcode: number): this {
    return this.with(emitVector(opcode, [this.local]));
  }
  protected binary(opcode: number, other: V128 | number): this {
    return this.with(emitVector(opcode, [this.local, this.operand(other)]));
  }
  protected scalar(opcode: number, immediate: readonly number[] | null = null): I32 {
    return new I32(emitValue(TYPE.i32, SIMD + opcode, [this.local], immediate));
  }
}

/** Opcodes of the three narrow integer shapes lie at the same distances from two bases. */
export abstract class IntegerVector extends V128 {
  protected abstract get compareBase(): number;
  protected abstract get base(): number;

  eq(other: this | number): this {
    return this.binary(this.compareBase, other);
  }
  ne(other: this | number): this {
    return this.binary(this.compareBase + 1, other);
  }
  ltS(other: this | number): this {
    return this.binary(this.compareBase + 2, other);
  }
  ltU(other: this | number): this {
    return this.binary(this.compareBase + 3, other);
  }
  gtS(other: this | number): this {
    return this.binary(this.compareBase + 4, other);
  }
  gtU(other: this | number): this {
    return this.binary(this.compareBase + 5, other);
  }
  leS(other: this | number): this {
    return this.binary(this.compareBase + 6, other);
  }
  leU(other: this | number): this {
    return this.binary(this.compareBase + 7, other);
  }
  geS(other: this | number): this {
    return this.binary(this.compareBase + 8, other);
  }
  geU(other: this | number): this {
    return this.binary(this.compareBase + 9, other);
  }
  add(other: this | number): this {
    return this.binary(this.base + 14, other);
  }
  sub(other: this | number): this {
    return this.binary(this.base + 17, other);
  }
  minS(other: this | number): this {
    return this.binary(this.base + 22, other);
  }
  minU(other: this | number): this {
    return this.binary(this.base + 23, other);
  }
  maxS(other: this | number): this {
    return this.binary(this.base + 24, other);
  }
  maxU(other: this | number): this {
    return this.binary(this.base + 25, other);
  }
  abs(): this {
    return this.unary(this.base);
  }
  neg(): this {
    return this.unary(this.base + 1);
  }
  allTrue(): I32 {
    return this.scalar(this.base + 3);
  }
  /** Each lane's top bit, lane 0 lowest. */
  bitmask(): I32 {
    return this.scalar(this.base + 4);
  }
  shl(count: Int): this {
    return count === 0 ? this : this.with(emitVector(this.base + 11, [this.local, i32(count).local]));
  }
  shrS(count: Int): this {
    return count === 0 ? this : this.with(emitVector(this.base + 12, [this.local, i32(count).local]));
  }
  shrU(count: Int): this {
    return count === 0 ? this : this.with(emitVector(this.base + 13, [this.local, i32(count).local]));
  }
}
