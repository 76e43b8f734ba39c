/** Emits the instructions of wave-level IR. A value is a vector for each four lanes, or one vector if it is uniform. */
import { F32x4, type I32, I32x4, i32, i32x4, type V128, type Variable, variable } from '../../wasm/index.js';
import type { Uniformity } from '../analysis/uniformity.js';
import { DOUBLE_OP_NAMES, type Instr, instructionsOf, isAlu, mapOperands, type Op, type Shader } from '../ir/index.js';
import { ALU_EMITTERS, emitWithScalar } from './alu.js';
import { DOUBLE_EMITTERS } from './doubles.js';
import { EffectEmitter } from './effects.js';
import type { ShaderHost } from './host.js';
import { emitConstantGather, type Index, LocalArrays, privateBytes } from './memory.js';

/** These are loaded again in each block that uses them, which is cheaper than keeping them in registers. */
export const isReloaded = ({ op, args }: Instr): boolean =>
  op === 'precomputed' || (op === 'uniform' && !args[0].block);

const EFFECTS: ReadonlySet<Op> = new Set([
  'load',
  'store',
  'atomic',
  'texelOffset',
  'storeTexel',
  'emitVertex',
  'endPrimitive',
]);

export class InstructionEmitter {
  readonly outputs = new Map<number, V128[]>();
  readonly discarded: Variable<I32x4>[] | null = null;
  private readonly values: V128[][];
  private effectEmitter: EffectEmitter | undefined;
  private readonly results = new Map<Instr, (readonly V128[])[]>();
  private readonly channelsRead = new Map<Instr, number>();
  private readonly arrays: LocalArrays | null;
  private readonly reloaded = new Map<Instr, V128>();
  private readonly gathered = new Map<string, V128[]>();

  constructor(
    private readonly shader: Shader,
    private readonly uniformity: Uniformity,
    private readonly host: ShaderHost,
  ) {
    this.values = new Array(shader.valueCount);
    this.arrays = privateBytes(shader, host.vectors) > 0 ? new LocalArrays(shader, host) : null;
    for (const { op, args, imm } of instructionsOf(shader)) {
      if (op === 'extract' && args[0].op === 'texture')
        this.channelsRead.set(args[0], (this.channelsRead.get(args[0]) ?? 0) | (1 << imm));
      if (op === 'discard') this.discarded ??= this.forAllLanes(() => variable(i32x4(0)));
    }
  }

  startBlock(): void {
    this.reloaded.clear();
    this.gathered.clear();
  }

  /** Calls `emit` for each vector that `value` has. */
  forVectorsOf<T>(value: Instr, emit: (vector: number) => T): T[] {
    return this.uniformity.isUniform(value) ? [emit(0)] : this.forAllLanes(emit);
  }

  isDivergent(value: Instr): boolean {
    return !this.uniformity.isUniform(value);
  }

  define(instr: Instr, vectors: V128[]): void {
    this.values[instr.id] = vectors;
  }

  read(value: Instr, vector: number): V128 {
    if (!value.block) return i32x4(value.imm);
    if (!isReloaded(value)) return this.values[value.id][vector] ?? this.values[value.id][0];
    let loaded = this.reloaded.get(value);
    if (!loaded) {
      loaded =
        value.op === 'uniform' ? this.emitUniform(value, 0) : I32x4.loadSplat(this.host.precomputed(), 4 * value.imm);
      this.reloaded.set(value, loaded);
    }
    return loaded;
  }

  /** Not zero if the mask is set in any lane. */
  isAnySet(mask: Instr): I32 {
    if (mask.op === 'any') return this.isAnySet(mask.args[0]);
    return this.forVectorsOf(mask, (vector) => this.read(mask, vector))
      .reduce((a, b) => a.or(b))
      .as(I32x4)
      .bitmask();
  }

  emit(instr: Instr): void {
    const { op, args, imm } = instr;
    if (op === 'output') {
      this.outputs.set(
        imm,
        this.forAllLanes((vector) => this.read(args[0], vector)),
      );
    } else if (op === 'discard') {
      this.forAllLanes((vector) => this.discarded?.[vector].update((lanes) => lanes.or(this.read(args[0], vector))));
    } else if (op === 'storeArray') {
      this.forAllLanes((vector) => {
        const mask = args[2]?.block ? this.read(args[2], vector) : null;
        if (args[2]?.op === 'const' && !args[2].imm) return;
        this.arrays?.store(imm, this.index(args[0], vector), vector, this.read(args[1], vector), mask);
      });
    } else if (op === 'texture' || op === 'double' || op === 'loadTexel') {
      this.results.set(
        instr,
        this.forVectorsOf(instr, (vector) => this.emitResults(instr, vector)),
      );
    } else if (EFFECTS.has(op)) {
      this.values[instr.id] = this.effects.emit(instr);
    } else if (!isReloaded(instr))
      this.values[instr.id] = this.forVectorsOf(instr, (vector) => this.emitValue(instr, vector));
  }

  private get effects(): EffectEmitter {
    this.effectEmitter ??= new EffectEmitter(this.shader, this.uniformity, this.host, this);
    return this.effectEmitter;
  }

  private emitResults(instr: Instr, vector: number): readonly V128[] {
    if (instr.op === 'texture') return this.emitTexture(instr, vector);
    if (instr.op === 'loadTexel') return this.effects.loadTexel(instr, vector);
    return DOUBLE_EMITTERS[DOUBLE_OP_NAMES[instr.imm]](instr.args.map((arg) => this.read(arg, vector)));
  }

  private forAllLanes<T>(emit: (vector: number) => T): T[] {
    const results: T[] = [];
    for (let vector = 0; vector < this.host.vectors; vector++) results.push(emit(vector));
    return results;
  }

  private scalar(value: Instr): I32 {
    return this.read(value, 0).as(I32x4).lane(0);
  }

  private index(value: Instr, vector: number): Index {
    if (!value.block) return value.imm;
    return this.uniformity.isUniform(value) ? this.scalar(value) : this.read(value, vector).as(I32x4);
  }

  emitValue(instr: Instr, vector: number): V128 {
    const { op, args, imm } = instr;
    const { host } = this;
    if (op === 'extract') return (this.results.get(args[0]) as V128[][])[vector][imm];
    const [a, b, c] = args.map((arg) => this.read(arg, vector));
    if (isAlu(op)) {
      const second = args[1];
      const quick =
        second &&
        this.uniformity.isUniform(second) &&
        emitWithScalar(op, a.as(I32x4), () => this.scalar(second), second.block ? null : second.imm);
      return quick || ALU_EMITTERS[op](a, b, c);
    }
    if (op === 'waveInput' && host.waveInput) return host.waveInput(imm);
    switch (op) {
      case 'input':
        return host.input(imm, vector);
      case 'inputAtOffset':
        return host.input(imm, vector, { op, x: a, y: b });
      case 'inputAtSample':
        return host.input(imm, vector, { op, sample: a });
      case 'inputAtCentroid':
        return host.input(imm, vector, { op });
      case 'system':
        return host.system(imm, vector);
      case 'uniform':
        return this.emitUniform(instr, vector);
      case 'loadArray':
        return (this.arrays as LocalArrays).load(imm, this.index(args[0], vector), vector);
      case 'ddx':
        return a
          .as(F32x4)
          .permute([1, 1, 3, 3])
          .sub(a.as(F32x4).permute([0, 0, 2, 2]));
      case 'ddy':
        return a
          .as(F32x4)
          .permute([2, 3, 2, 3])
          .sub(a.as(F32x4).permute([0, 1, 0, 1]));
      case 'any':
        return i32x4(i32(0).sub(this.isAnySet(args[0]).ne(0)));
      default:
        throw new Error(`the back end cannot emit ${op}`);
    }
  }

  private emitTexture(instr: Instr, vector: number): readonly V128[] {
    const lookup = this.shader.textureOps[instr.imm];
    const operands = mapOperands(lookup.operands, (index) => this.read(instr.args[index], vector));
    const { lod } = lookup.operands;
    const uniformLod = lod !== undefined && this.uniformity.isUniform(instr.args[lod]);
    return this.host.texture(
      { ...lookup, uniformLod, lookupCount: this.channelsRead.size },
      operands,
      this.channelsRead.get(instr) ?? 0,
    );
  }

  private emitUniform({ args: [offset], imm }: Instr, vector: number): V128 {
    const bytes = this.shader.constantBufferBytes[imm];
    const buffer = this.host.constantBuffer(imm);
    if (!offset.block) return I32x4.loadSplat(buffer, Math.min(offset.imm >>> 0, bytes - 4));

    // The components of a vector share their base, and with it the bounds check and the gather.
    const skip = offset.op === 'iadd' && !offset.args[1].block ? offset.args[1].imm >>> 0 : bytes;
    const [base, known] = skip < bytes && skip % 4 === 0 ? [offset.args[0], skip] : [offset, 0];
    const group = known & ~15;
    if (this.uniformity.isUniform(base))
      return I32x4.loadSplat(buffer.add(this.scalar(base).minU(bytes - 4 - group)), known);
    const key = `${imm} ${base.id} ${group} ${vector}`;
    const words = this.gathered.get(key) ?? emitConstantGather(buffer, bytes, this.read(base, vector).as(I32x4), group);
    this.gathered.set(key, words);
    return words[(known - group) / 4];
  }
}
