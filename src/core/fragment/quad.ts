/** One quad as a fragment shader sees it. */
import { SYSTEM_VALUE, type SystemValue } from '../../compiler/ir/index.js';
import { FIRST_PRIMITIVE_SLOT } from '../../compiler/passes/extract-scalar-work.js';
import type { InterpolationPoint } from '../../compiler/wasm/index.js';
import { F32x4, f32x4, I8x16, I32, I32x4, i8x16, i32x4, type PtrTo, type V128 } from '../../wasm/index.js';
import type { SetupKey } from '../raster/setup.js';
import { emitPlaneAt, type Plane } from '../raster/shape.js';
import { type StatePtr, SUBPIXELS, VERTEX } from '../records.js';
import { ENTRY } from '../scratch.js';
import { WEIGHT_SLOT } from '../stage.js';
import { CORNERS, SAMPLE_OFFSETS } from '../state.js';
import { emitQuadX, emitQuadY } from '../tile/contents.js';
import { emitSampleDepth } from './depth-stencil.js';
import { INTERPOLANTS, type VaryingLayout } from './interpolants.js';

/** From the centres of the pixels. */
interface Offset {
  readonly x: F32x4;
  readonly y: F32x4;
}

interface Weights {
  readonly others: readonly F32x4[];
  readonly invW: F32x4;
}

const SYSTEM_NAMES = new Map(
  Object.entries(SYSTEM_VALUE).map(([name, value]) => [value as number, name as SystemValue]),
);

/** Its constructor emits all that its methods share; what no shader reads is dropped as dead code. */
export class Quad {
  private readonly record: PtrTo<typeof INTERPOLANTS>;
  private readonly x: F32x4;
  private readonly y: F32x4;
  private readonly dx: F32x4;
  private readonly dy: F32x4;
  private readonly provoking: I32;
  /** Which sample runs, if each does so by itself. */
  private readonly sample: I32x4;
  private readonly ownOffset: Offset | null;
  private readonly weights: Record<'center' | 'centroid' | 'sample', Weights>;

  constructor(
    private readonly key: SetupKey,
    private readonly layout: VaryingLayout,
    private readonly state: StatePtr,
    scratch: I32,
    private readonly entry: I32,
    runsPerSample: boolean,
  ) {
    this.record = INTERPOLANTS.at(I32.load(entry, ENTRY.primitive));
    this.x = emitQuadX(scratch, this.emitPosition());
    this.y = emitQuadY(scratch, this.emitPosition());
    this.dx = this.x.sub(this.record.splatF32('x'));
    this.dy = this.y.sub(this.record.splatF32('y'));
    this.provoking = this.record.i32('provoking');
    this.sample = runsPerSample ? i32x4(I32.load(entry).ctz().shrU(2)) : i32x4(0);
    this.ownOffset = runsPerSample ? this.sampleOffset(this.sample) : null;
    const center = this.weightsAt(null);
    const sample = this.ownOffset ? this.weightsAt(this.ownOffset) : center;
    this.weights = {
      center,
      sample,
      centroid: runsPerSample || key.samples === 1 ? sample : this.weightsAt(this.centroid()),
    };
  }

  emitPosition(): I32 {
    return I32.loadU16(this.entry, ENTRY.quad);
  }

  /** The covered lanes of each sample. */
  emitCoverage(): I32x4[] {
    const bits = I32x4.loadSplat(this.entry);
    return SAMPLE_OFFSETS[this.key.samples].map((_, sample) => {
      const own = i32x4([1, 2, 4, 8].map((bit) => bit << (4 * sample)));
      return bits.and(own).eq(own);
    });
  }

  emitIsFront(): I32x4 {
    return this.record.splatI32('isFront');
  }

  emitDepth(sample: number): F32x4 {
    return emitSampleDepth(this.plane('z'), this.dx, this.dy, this.key.samples, sample);
  }

  input(slot: number, at?: InterpolationPoint): V128 {
    const { layout, record } = this;
    if (slot >= FIRST_PRIMITIVE_SLOT)
      return I32x4.loadSplat(record.base, layout.primitiveWordsAt + 4 * (slot - FIRST_PRIMITIVE_SLOT));
    if (slot < 0) return this.cornerWeight(slot, at);
    const word = layout.slots.indexOf(slot);
    const { mode, location } = layout.interpolation(slot);
    if (at?.op === 'coefficient' && at.corner >= (mode === 'flat' ? 1 : CORNERS[this.key.shape])) return f32x4(0);
    if (at?.op === 'coefficient' && mode !== 'flat')
      return record.splatF32('varyings', at.corner * layout.cornerBytes + 4 * word);
    if (mode === 'flat') return I32x4.loadSplat(this.provoking, VERTEX.offsets.varyings + 4 * word);
    const { others, invW } = at ? this.weightsFor(at) : this.weights[location];
    const value = others.reduce(
      (sum, weight, i) => sum.add(weight.mul(record.splatF32('varyings', (i + 1) * layout.cornerBytes + 4 * word))),
      record.splatF32('varyings', 4 * word),
    );
    return mode === 'linear' ? value.mul(invW) : value;
  }

  system(value: number): V128 {
    const { ownOffset, state } = this;
    const name = SYSTEM_NAMES.get(value);
    const position = (axis: 'x' | 'y'): F32x4 => ownOffset?.[axis].add(0.5) ?? f32x4(0.5);
    switch (name) {
      case 'fragCoordX':
        return this.x.add(position('x'));
      case 'fragCoordY':
        return this.y.add(position('y'));
      case 'fragCoordZ':
        return emitPlaneAt(this.plane('z'), ...this.displaced(ownOffset)).clamp(
          state.splatF32('minDepth'),
          state.splatF32('maxDepth'),
        );
      case 'fragCoordW':
        return this.weights.sample.invW;
      case 'frontFacing':
        return this.emitIsFront();
      case 'pointCoordX':
        return this.key.shape === 'point' ? this.dx.mul(this.record.splatF32('inversePointSize')).add(0.5) : f32x4(0);
      case 'pointCoordY':
        return this.key.shape === 'point'
          ? f32x4(0.5).sub(this.dy.mul(this.record.splatF32('inversePointSize')))
          : f32x4(0);
      case 'sampleId':
        return this.sample;
      case 'samplePositionX':
        return position('x');
      case 'samplePositionY':
        return position('y');
      case 'sampleMaskIn':
        return this.emitCoverage().reduce((mask, lanes, sample) => mask.or(lanes.and(1 << sample)), i32x4(0));
      default:
        throw new Error(`a fragment shader has no system value ${name ?? value}`);
    }
  }

  private cornerWeight(slot: number, at?: InterpolationPoint): F32x4 {
    const { others, invW } = at ? this.weightsFor(at) : this.weights.center;
    const weight = others[slot & 1] ?? f32x4(0);
    return slot < WEIGHT_SLOT.linear
      ? weight
      : weight.mul(invW).div(this.record.splatF32(slot & 1 ? 'thirdInvW' : 'secondInvW'));
  }

  private plane(name: 'z' | 'invW'): Plane {
    const { record } = this;
    return { origin: record.splatF32(name), x: record.splatF32(`${name}Across`), y: record.splatF32(`${name}Up`) };
  }

  private displaced(offset: Offset | null): [F32x4, F32x4] {
    return offset ? [this.dx.add(offset.x), this.dy.add(offset.y)] : [this.dx, this.dy];
  }

  private weightsAt(offset: Offset | null): Weights {
    const [dx, dy] = this.displaced(offset);
    const invW = this.key.shape === 'point' ? this.record.splatF32('invW') : emitPlaneAt(this.plane('invW'), dx, dy);
    const w = f32x4(1).div(invW);
    const others = (['second', 'third'] as const).slice(0, CORNERS[this.key.shape] - 1).map((corner) =>
      this.record
        .splatF32(`${corner}Across`)
        .mul(dx)
        .add(this.record.splatF32(`${corner}Up`).mul(dy))
        .mul(w),
    );
    return { others, invW };
  }

  private weightsFor(at: InterpolationPoint): Weights {
    if (at.op === 'coefficient') return this.weights.center;
    if (at.op === 'inputAtCentroid') return this.weights.centroid;
    if (at.op === 'inputAtSample') return this.weightsAt(this.sampleOffset(at.sample.as(I32x4)));
    return this.weightsAt({ x: at.x.as(F32x4), y: at.y.as(F32x4) });
  }

  private sampleOffset(sample: I32x4): Offset {
    const [x, y] = [0, 1].map((axis) => {
      const table = i8x16(Array.from({ length: 16 }, (_, i) => SAMPLE_OFFSETS[this.key.samples][i]?.[axis] ?? 0));
      const topByte = table.swizzle(sample.as(I8x16)).as(I32x4).shl(24);
      return topByte.toF32x4().mul(2 ** -24 / SUBPIXELS);
    });
    return { x, y };
  }

  /** The centre of a pixel that is wholly covered or not at all, and otherwise its first covered sample. */
  private centroid(): Offset {
    const coverage = this.emitCoverage();
    const first = coverage.reduceRight(
      (later, lanes, sample) => lanes.select(i32x4(sample), later),
      i32x4(coverage.length),
    );
    const isWhole = coverage.reduce((a, b) => a.and(b));
    return this.sampleOffset(isWhole.select(i32x4(coverage.length), first));
  }
}
