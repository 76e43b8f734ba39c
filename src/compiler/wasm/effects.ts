/** The instructions that reach beyond a shader's own values: memory, and a geometry shader's primitives. */
import { type I32, I32x4, i32x4, type V128, variable, when } from '../../wasm/index.js';
import { findLaneStrides } from '../analysis/lane-strides.js';
import type { Uniformity } from '../analysis/uniformity.js';
import type { AtomicKind, Instr, Shader } from '../ir/index.js';
import {
  emitAtomic,
  emitGather,
  emitLoadTexel,
  emitScatter,
  emitStoreTexel,
  emitTexelOffset,
  emitUniformLoad,
  limitFor,
} from './buffers.js';
import type { MemoryHost, Region, ShaderHost } from './host.js';

export interface Values {
  read(value: Instr, vector: number): V128;
  forVectorsOf<T>(value: Instr, emit: (vector: number) => T): T[];
}

export class EffectEmitter {
  private readonly vectors: number[];
  private readonly strideOf: (value: Instr) => number;

  constructor(
    private readonly shader: Shader,
    uniformity: Uniformity,
    private readonly host: ShaderHost,
    private readonly values: Values,
  ) {
    this.vectors = Array.from({ length: host.vectors }, (_, vector) => vector);
    this.strideOf = findLaneStrides(shader, uniformity);
  }

  /** Gives the instruction's value for each of its vectors. */
  emit(instr: Instr): V128[] {
    const { op, imm } = instr;
    if (op === 'emitVertex' || op === 'endPrimitive') return this.emitPrimitive(instr);
    const access = this.shader.accesses[imm];
    if (op === 'load') return this.load(instr, this.memory.region(access));
    if (op === 'store') return this.store(instr, this.memory.region(access));
    if (op === 'atomic') {
      const [kind, region] = [access.atomic as AtomicKind, this.memory.region(access)];
      return this.vectors.map((vector) =>
        emitAtomic(kind, access.space !== 'shared', region, this.operands(instr, vector), this.mask(instr, 3, vector)),
      );
    }
    const image = this.memory.image(access.unit);
    if (op === 'texelOffset')
      return this.values.forVectorsOf(instr, (vector) => emitTexelOffset(image, this.operands(instr, vector)));
    for (const vector of this.vectors) {
      const [offsets, ...color] = this.operands(instr, vector);
      emitStoreTexel(image, offsets, color.slice(0, 4), this.mask(instr, 5, vector));
    }
    return [];
  }

  loadTexel(instr: Instr, vector: number): V128[] {
    return emitLoadTexel(this.memory.image(this.shader.accesses[instr.imm].unit), this.operands(instr, vector)[0]);
  }

  private get memory(): MemoryHost {
    if (!this.host.memory) throw new Error(`buffers and images are not supported in ${this.shader.stage} shaders`);
    return this.host.memory;
  }

  private operands({ args }: Instr, vector: number): I32x4[] {
    return args.map((arg) => this.values.read(arg, vector).as(I32x4));
  }

  /** It follows the `count` operands, if lanes diverge at all. */
  private mask({ args }: Instr, count: number, vector: number): I32x4 {
    return args[count] ? this.values.read(args[count], vector).as(I32x4) : i32x4(-1);
  }

  private firstLane(value: Instr): I32 {
    return this.values.read(value, 0).as(I32x4).lane(0);
  }

  /** Rebuilding these on the slow path spares the quick one their upkeep. */
  private consecutiveOffsets(start: I32, vector: number): I32x4 {
    return i32x4(start).add(i32x4([0, 4, 8, 12].map((offset) => offset + 16 * vector)));
  }

  private load(instr: Instr, region: Region): V128[] {
    const { vectors } = this;
    const [offset] = instr.args;
    const stride = this.strideOf(offset);
    if (stride === 0) return [emitUniformLoad(region, this.firstLane(offset))];
    if (stride !== 4) return vectors.map((vector) => emitGather(region, this.operands(instr, vector)[0]));
    const start = this.firstLane(offset);
    const words = vectors.map(() => variable(i32x4(0)));
    const fill = (read: (vector: number) => I32x4) => (): void => {
      for (const vector of vectors) words[vector].set(read(vector));
    };
    when(
      start.ltU(limitFor(region, 16 * vectors.length)),
      fill((vector) => I32x4.load(region.address.add(start), 16 * vector)),
      fill((vector) => emitGather(region, this.consecutiveOffsets(start, vector))),
    );
    return words.map((word) => word.get());
  }

  private store(instr: Instr, region: Region): V128[] {
    const { vectors } = this;
    const masks = vectors.map((vector) => this.mask(instr, 2, vector));
    const operands = vectors.map((vector) => this.operands(instr, vector));
    const scatter = (offsetsOf: (vector: number) => I32x4): void => {
      for (const vector of vectors) emitScatter(region, offsetsOf(vector), operands[vector][1], masks[vector]);
    };
    if (this.strideOf(instr.args[0]) !== 4) {
      scatter((vector) => operands[vector][0]);
      return [];
    }
    const start = this.firstLane(instr.args[0]);
    const fits = start.ltU(limitFor(region, 16 * vectors.length));
    // No other thread can see shared memory, so lanes that are masked off may write back what is there.
    const blends = this.shader.accesses[instr.imm].space === 'shared';
    when(
      blends ? fits : fits.and(masks.reduce((a, b) => a.and(b)).allTrue()),
      () => {
        const address = region.address.add(start);
        for (const vector of vectors) {
          const value = operands[vector][1];
          (blends ? masks[vector].select(value, I32x4.load(address, 16 * vector)) : value).store(address, 16 * vector);
        }
      },
      () => scatter((vector) => this.consecutiveOffsets(start, vector)),
    );
    return [];
  }

  private emitPrimitive(instr: Instr): V128[] {
    const { primitives } = this.host;
    if (!primitives) throw new Error(`${instr.op} needs a geometry stage`);
    const count = instr.op === 'emitVertex' ? this.shader.emittedSlots.length : 0;
    for (const vector of this.vectors) {
      const mask = this.mask(instr, count, vector);
      if (instr.op === 'endPrimitive') primitives.endPrimitive(instr.imm, vector, mask);
      else primitives.emitVertex(instr.imm, vector, mask, this.operands(instr, vector).slice(0, count));
    }
    return [];
  }
}
