/** The depth and stencil tests, for one sample of a quad. */
import { F32x4, type I32, I32x4, i32x4 } from '../../wasm/index.js';
import { emitPlaneAt, type Plane } from '../raster/shape.js';
import { type StatePtr, SUBPIXELS } from '../records.js';
import { type Comparison, type DepthStencilKey, SAMPLE_OFFSETS, type StencilKey, type StencilOp } from '../state.js';
import { depthScale, hasFloatDepth, type PlaneLayout, sampleOffset } from '../tile/planes.js';

const COMPARISONS: Record<Comparison, (a: F32x4, b: F32x4) => I32x4> = {
  never: () => i32x4(0),
  less: (a, b) => a.lt(b),
  equal: (a, b) => a.eq(b),
  lequal: (a, b) => a.le(b),
  greater: (a, b) => a.gt(b),
  notequal: (a, b) => a.ne(b),
  gequal: (a, b) => a.ge(b),
  always: () => i32x4(-1),
};

const STENCIL_OPS: Record<StencilOp, (value: I32x4, reference: I32x4) => I32x4> = {
  keep: (value) => value,
  zero: () => i32x4(0),
  replace: (_, reference) => reference,
  incr: (value) => value.add(1).minS(255),
  decr: (value) => value.sub(1).maxS(0),
  incr_wrap: (value) => value.add(1),
  decr_wrap: (value) => value.sub(1),
  invert: (value) => value.not(),
};

const STENCIL_VALUES = ['reference', 'valueMask', 'writeMask'] as const;

export const writesStencil = ({ stencil }: DepthStencilKey): boolean =>
  stencil?.some(({ failOp, zfailOp, zpassOp }) => [failOp, zfailOp, zpassOp].some((op) => op !== 'keep')) ?? false;

export const writesDepthOrStencil = (key: DepthStencilKey): boolean => key.depthWrite || writesStencil(key);

export const testsDepthOrStencil = (key: DepthStencilKey): boolean =>
  key.depthFunc !== 'always' || key.depthWrite || key.stencil !== null;

/** Early and late tests both use this, so that they agree to the bit. */
export function emitSampleDepth(plane: Plane, dx: F32x4, dy: F32x4, samples: 1 | 4, sample: number): F32x4 {
  const centre = emitPlaneAt(plane, dx, dy);
  const [x, y] = SAMPLE_OFFSETS[samples][sample];
  return samples === 1 ? centre : centre.add(plane.x.mul(x / SUBPIXELS).add(plane.y.mul(y / SUBPIXELS)));
}

export class DepthStencilTest {
  private readonly range: readonly F32x4[];

  /** Emits the loads that all its tests share. */
  constructor(
    readonly key: DepthStencilKey,
    readonly plane: PlaneLayout,
    private readonly state: StatePtr,
    /** A shader's stencil reference, in place of the state's. */
    private readonly reference?: I32x4,
  ) {
    this.range = [state.splatF32('minDepth'), state.splatF32('maxDepth')];
  }

  withReference(reference: I32x4 | undefined): DepthStencilTest {
    return reference ? new DepthStencilTest(this.key, this.plane, this.state, reference) : this;
  }

  /** Returns the lanes of `covered` that pass. */
  emit(quadAddress: I32, sample: number, depth: F32x4, covered: I32x4, isFront: () => I32x4): I32x4 {
    const { depthFunc, depthWrite, stencil } = this.key;
    const offset = sampleOffset(this.plane, sample);
    const incoming = this.emitAsStored(depth);
    const stored = F32x4.load(quadAddress, offset);
    const passesDepth = COMPARISONS[depthFunc](incoming, stored);
    let passed = depthFunc === 'always' ? covered : covered.and(passesDepth);
    if (stencil) passed = passed.and(this.emitStencil(quadAddress, sample, covered, passesDepth, isFront()));
    if (depthWrite) passed.select(incoming, stored).store(quadAddress, offset);
    return passed;
  }

  emitAsStored(depth: F32x4): F32x4 {
    const { format } = this.plane;
    const bounded = depth.clamp(this.range[0], this.range[1]);
    return hasFloatDepth(format) ? bounded : bounded.mul(depthScale(format)).nearest();
  }

  emitPassesStencil(stored: I32x4, isFront: I32x4): I32x4 {
    const valueMask = this.stencilValue('valueMask', isFront);
    const [reference, value] = [this.stencilValue('reference', isFront), stored].map((bits) =>
      bits.and(valueMask).toF32x4(),
    );
    return this.byFace('func', isFront, (func) => COMPARISONS[func](reference, value));
  }

  private stencilValue(name: (typeof STENCIL_VALUES)[number], isFront: I32x4): I32x4 {
    if (name === 'reference' && this.reference) return this.reference.and(0xff);
    const offset = 4 * STENCIL_VALUES.indexOf(name);
    return isFront.select(this.state.splatI32('frontStencil', offset), this.state.splatI32('backStencil', offset));
  }

  private byFace<Field extends keyof StencilKey>(
    field: Field,
    isFront: I32x4,
    emit: (value: StencilKey[Field]) => I32x4,
  ): I32x4 {
    const [front, back] = (this.key.stencil ?? []).map((face) => face[field]);
    return front === back ? emit(front) : isFront.select(emit(front), emit(back));
  }

  private emitStencil(quadAddress: I32, sample: number, covered: I32x4, passesDepth: I32x4, isFront: I32x4): I32x4 {
    const offset = sampleOffset(this.plane, sample, this.plane.words - 1);
    const stored = I32x4.load(quadAddress, offset);
    const passes = this.emitPassesStencil(stored, isFront);
    if (writesStencil(this.key)) {
      const reference = this.stencilValue('reference', isFront);
      const [onFail, onDepthFail, onPass] = (['failOp', 'zfailOp', 'zpassOp'] as const).map((field) =>
        this.byFace(field, isFront, (op) => STENCIL_OPS[op](stored, reference)),
      );
      const updated = passes.select(passesDepth.select(onPass, onDepthFail), onFail);
      covered.and(this.stencilValue('writeMask', isFront)).select(updated, stored).store(quadAddress, offset);
    }
    return passes;
  }
}
