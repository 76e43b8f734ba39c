/** Fixed-function state that is carried out by rewriting the shaders. */
import {
  type AluOp,
  FRAGMENT_SLOT,
  type Instr,
  MAX_CLIP_DISTANCES,
  MAX_COLOR_TARGETS,
  SYSTEM_VALUE,
  type SystemValue,
  VARYING_SLOT,
} from '../../../compiler/ir/index.js';
import { MAX_SURFACE_SIZE } from '../../../core/index.js';
import type { CompareFunc, StreamOutput, Viewport } from '../../../pipe/index.js';
import { SoftShader } from '../state-objects.js';
import { HIDDEN, HIDDEN_SLOT, STIPPLE_SIZE } from './constants.js';
import { isInput, Rewriter } from './rewriter.js';

/** In these keys, what is off is false, 0 or absent. */
export interface VertexVariant {
  readonly clampsColors?: boolean;
  readonly clipPlanes?: number;
  readonly fixesPointSize?: boolean;
  /** By a pixel, which holds a smooth point's fringe. */
  readonly growsPoints?: boolean;
  /** The position is in the window, and must be turned into one for `WHOLE_WINDOW`. */
  readonly isWindowSpace?: boolean;
  readonly streamOutput?: StreamOutput;
}

export interface FragmentVariant {
  readonly flatSlots?: readonly number[];
  /** A bit for each component of the two colours that has a back-facing form. */
  readonly backColors?: number;
  readonly facingIsInput?: boolean;
  readonly spriteCoords?: number;
  readonly flipsPointCoord?: boolean;
  readonly runsPerSample?: boolean;
  readonly stipples?: boolean;
  readonly smooths?: 'point' | 'line' | 'triangle' | false;
  /** These two have a bit for each colour buffer that does not hold integers. */
  readonly clampsColors?: number;
  readonly alphaToOne?: number;
  readonly alphaToCoverageSamples?: number;
  readonly alphaFunc?: CompareFunc;
}

const HALF_WINDOW = MAX_SURFACE_SIZE / 2;
export const WHOLE_WINDOW: Viewport = {
  scale: [HALF_WINDOW, HALF_WINDOW, 1],
  translate: [HALF_WINDOW, HALF_WINDOW, 0],
};

const COLOR_SLOTS = 8;
const isWithin = (slot: number, first: number, count: number): boolean => slot >= first && slot < first + count;
const isSystem = (name: SystemValue) => (instr: Instr) => instr.op === 'system' && instr.imm === SYSTEM_VALUE[name];

function rewriteVertex(r: Rewriter, key: VertexVariant): void {
  const { outputs } = r;
  for (const [slot, value] of outputs) {
    if (key.clampsColors && isWithin(slot, VARYING_SLOT.color, 2 * COLOR_SLOTS)) outputs.set(slot, r.saturate(value));
  }
  if (key.isWindowSpace) {
    const w = r.alu('fdiv', 1, outputs.get(VARYING_SLOT.position + 3) ?? 1);
    WHOLE_WINDOW.scale.forEach((scale, axis) => {
      const centred = r.alu('fsub', outputs.get(VARYING_SLOT.position + axis) ?? 0, WHOLE_WINDOW.translate[axis]);
      outputs.set(VARYING_SLOT.position + axis, r.alu('fmul', r.alu('fmul', centred, 1 / scale), w));
    });
    outputs.set(VARYING_SLOT.position + 3, w);
  }
  if (key.fixesPointSize) outputs.set(VARYING_SLOT.pointSize, r.hidden(HIDDEN.pointSize));
  if (key.growsPoints) outputs.set(VARYING_SLOT.pointSize, r.alu('fadd', outputs.get(VARYING_SLOT.pointSize) ?? 1, 1));
  const vertex = outputs.has(VARYING_SLOT.clipVertex) ? VARYING_SLOT.clipVertex : VARYING_SLOT.position;
  for (let plane = 0; plane < MAX_CLIP_DISTANCES; plane++) {
    if (!(((key.clipPlanes ?? 0) >> plane) & 1)) continue;
    const terms = [0, 1, 2, 3].map((i) =>
      r.alu('fmul', outputs.get(vertex + i) ?? 0, r.hidden(HIDDEN.clipPlanes + 4 * plane + i)),
    );
    outputs.set(
      VARYING_SLOT.clipDistance + plane,
      terms.reduce((a, b) => r.alu('fadd', a, b)),
    );
  }
}

function rewriteInputs(r: Rewriter, key: FragmentVariant): void {
  const { interpolation } = r.shader;
  const { backColors = 0, spriteCoords = 0 } = key;
  for (const [slot, { mode, location }] of interpolation) {
    const isFlat = key.flatSlots?.includes(slot);
    interpolation.set(slot, { mode: isFlat ? 'flat' : mode, location: key.runsPerSample ? 'sample' : location });
  }
  const hasBit = (mask: number, bit: number) => bit >= 0 && bit < 8 && ((mask >> bit) & 1) === 1;
  r.replace(
    (instr) => isInput(instr) && hasBit(backColors, instr.imm - VARYING_SLOT.color),
    (slot, again) => {
      const back = slot - VARYING_SLOT.color + VARYING_SLOT.backColor;
      interpolation.set(back, interpolation.get(slot) ?? { mode: 'perspective', location: 'center' });
      return r.alu('select', r.system('frontFacing'), again(slot), again(back));
    },
  );
  r.replace(
    (instr) => isInput(instr) && hasBit(spriteCoords, (instr.imm - VARYING_SLOT.texCoord) >> 2),
    (slot) => (slot & 2 ? r.float(slot & 1) : r.system(slot & 1 ? 'pointCoordY' : 'pointCoordX')),
  );
  if (key.flipsPointCoord) r.replace(isSystem('pointCoordY'), (value, again) => r.alu('fsub', 1, again(value)));
  if (key.facingIsInput) r.replace(isSystem('frontFacing'), () => r.input(HIDDEN_SLOT.isFront, 'flat'));
}

/** How much of the pixel a smooth primitive covers, from how far inside its edges the pixel's centre is. */
function coverageOf(r: Rewriter, shape: 'point' | 'line' | 'triangle'): Instr {
  const inside = (distance: Instr) => r.saturate(r.alu('fadd', distance, 0.5));
  if (shape === 'point') {
    const [x, y] = (['pointCoordX', 'pointCoordY'] as const).map((name) => r.alu('fsub', r.system(name), 0.5));
    const grownSize = r.alu('fdiv', 1, r.emit('ddx', [x]));
    const fromCentre = r.alu('fsqrt', r.alu('fadd', r.alu('fmul', x, x), r.alu('fmul', y, y)));
    return r.saturate(r.alu('fmul', r.alu('fsub', 0.5, fromCentre), grownSize));
  }
  const [a, b, c] = [0, 1, 2].map((i) => r.input(HIDDEN_SLOT.edgeDistance + i, 'linear'));
  if (shape === 'triangle') return inside(r.alu('fmin', r.alu('fmin', a, b), c));
  // A line's distances are from one side, and from each end.
  const across = r.alu('fadd', inside(a), inside(r.alu('fsub', r.hidden(HIDDEN.lineWidth), a)));
  return r.alu('fmul', r.alu('fsub', across, 1), r.alu('fsub', r.alu('fadd', inside(b), inside(c)), 1));
}

const COMPARISONS: Record<Exclude<CompareFunc, 'never' | 'always'>, [op: AluOp, swaps?: true]> = {
  less: ['flt'],
  lequal: ['fle'],
  greater: ['flt', true],
  gequal: ['fle', true],
  equal: ['feq'],
  notequal: ['fne'],
};

function compare(r: Rewriter, func: CompareFunc, a: Instr, b: Instr): Instr {
  if (func === 'never' || func === 'always') return r.int(func === 'never' ? 0 : -1);
  const [op, swaps] = COMPARISONS[func];
  return swaps ? r.alu(op, b, a) : r.alu(op, a, b);
}

function rewriteOutputs(r: Rewriter, key: FragmentVariant): void {
  const { outputs } = r;
  const alphaSlot = (target: number) => FRAGMENT_SLOT.color + 4 * target + 3;
  const alphaOf = (target: number) => outputs.get(alphaSlot(target)) ?? r.float(1);
  const targetsOf = (mask = 0) =>
    Array.from({ length: MAX_COLOR_TARGETS }, (_, i) => i).filter(
      (target) => (mask >> target) & 1 && [0, 1, 2, 3].some((i) => outputs.has(alphaSlot(target) - i)),
    );
  for (const target of targetsOf(key.clampsColors)) {
    for (const [slot, value] of outputs)
      if (isWithin(slot, alphaSlot(target) - 3, 4)) outputs.set(slot, r.saturate(value));
  }
  if (key.stipples) {
    const [x, y] = (['fragCoordX', 'fragCoordY'] as const).map((name) => r.alu('f2i', r.system(name)));
    const row = r.hidden(r.alu('iadd', r.alu('and', y, r.int(STIPPLE_SIZE - 1)), r.int(HIDDEN.stipple)));
    r.discardUnless(r.alu('ilt', r.alu('shl', row, x), r.int(0)));
  }
  if (key.smooths) {
    const coverage = coverageOf(r, key.smooths);
    r.discardUnless(r.alu('flt', 0, coverage));
    for (const target of targetsOf(-1)) outputs.set(alphaSlot(target), r.alu('fmul', alphaOf(target), coverage));
  }
  const samples = key.alphaToCoverageSamples;
  if (samples) {
    const covered = r.alu('f2i', r.alu('fceil', r.alu('fsub', r.alu('fmul', r.saturate(alphaOf(0)), samples), 0.5)));
    const mask = r.alu('not', r.alu('shl', r.int(-1), covered));
    outputs.set(FRAGMENT_SLOT.sampleMask, r.alu('and', outputs.get(FRAGMENT_SLOT.sampleMask) ?? r.int(-1), mask));
  }
  for (const target of targetsOf(key.alphaToOne)) outputs.set(alphaSlot(target), r.float(1));
  if (key.alphaFunc) r.discardUnless(compare(r, key.alphaFunc, alphaOf(0), r.hidden(HIDDEN.alphaRef)));
}

const variants = new WeakMap<SoftShader, Map<string, SoftShader>>();

function variantOf(
  shader: SoftShader,
  key: VertexVariant | FragmentVariant,
  rewrite: (r: Rewriter) => void,
): SoftShader {
  const name = JSON.stringify(key, (_, value) => value || undefined);
  if (name === '{}') return shader;
  const known = variants.get(shader) ?? new Map<string, SoftShader>();
  variants.set(shader, known);
  let variant = known.get(name);
  if (!variant) {
    const rewriter = new Rewriter(shader.optimized);
    rewrite(rewriter);
    const streamOutput = (key as VertexVariant).streamOutput ?? shader.state.streamOutput;
    variant = new SoftShader({ ...shader.state, ir: rewriter.finish(), streamOutput });
    known.set(name, variant);
  }
  return variant;
}

export function vertexVariant(shader: SoftShader, key: VertexVariant): SoftShader {
  return variantOf(shader, key, (r) => rewriteVertex(r, key));
}

export function fragmentVariant(shader: SoftShader, key: FragmentVariant): SoftShader {
  return variantOf(shader, key, (r) => {
    rewriteInputs(r, key);
    rewriteOutputs(r, key);
  });
}
