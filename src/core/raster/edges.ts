/**
 * Edge functions. A sample is inside if `a * x + b * y + c` is not negative for any edge, where x and y count whole
 * pixels from an origin in the tile. Within the guard band these sums are exact in 32 bits.
 */
import { type F32x4, f32x4, I32x4, i32x4, variable, when } from '../../wasm/index.js';
import { SUBPIXEL_BITS, SUBPIXELS } from '../records.js';
import { type EdgeRules, SAMPLE_OFFSETS, type Shape } from '../state.js';
import { highHalf, type Point, type Primitives } from './shape.js';

export interface Edge {
  readonly a: I32x4;
  readonly b: I32x4;
  /** For each sample. */
  readonly c: readonly I32x4[];
}

/** Without multisampling a point covers exactly its extent, and needs none. */
export const edgeCount = (shape: Shape, samples: number): number =>
  shape === 'triangle' ? 3 : shape === 'point' && samples === 1 ? 0 : 4;

/** An edge through a point, with the inward normal (a, b). */
interface Line {
  readonly through: Point;
  readonly a: I32x4;
  readonly b: I32x4;
  /** A mask: samples on the line are outside. By default they are inside only for left and bottom edges. */
  readonly isOpen?: I32x4;
}

const negateIf = (value: I32x4, mask: I32x4): I32x4 => value.xor(mask).sub(mask);

function triangleLines(corners: readonly Point[], area: F32x4): Line[] {
  const isClockwise = area.lt(0);
  return corners.map((from, i) => {
    const to = corners[(i + 1) % 3];
    return { through: from, a: negateIf(from.y.sub(to.y), isClockwise), b: negateIf(to.x.sub(from.x), isClockwise) };
  });
}

/** A parallelogram one pixel tall or wide, which stands for the diamond rule; with multisampling, a rectangle. */
function segmentLines([from, to]: readonly Point[], samples: number): Line[] {
  const [dx, dy] = [to.x.sub(from.x), to.y.sub(from.y)];
  const half = SUBPIXELS / 2;
  let left: Point;
  if (samples === 1) {
    const isSteep = dy.abs().gtS(dx.abs());
    left = { x: negateIf(isSteep.and(half), dy.gtS(0)), y: negateIf(i32x4(half).andNot(isSteep), dx.ltS(0)) };
  } else {
    const [x, y] = [dx.toF32x4(), dy.toF32x4()];
    const scale = f32x4(half).div(x.mul(x).add(y.mul(y)).max(1).sqrt());
    left = { x: y.mul(scale).roundToI32x4().neg(), y: x.mul(scale).roundToI32x4() };
  }
  return [
    { through: { x: from.x.sub(left.x), y: from.y.sub(left.y) }, a: dy.neg(), b: dx },
    { through: { x: from.x.add(left.x), y: from.y.add(left.y) }, a: dy, b: dx.neg() },
    { through: from, a: left.y, b: left.x.neg(), isOpen: i32x4(0) },
    { through: to, a: left.y.neg(), b: left.x, isOpen: i32x4(-1) },
  ];
}

function squareLines({ x, y }: Point, halfSize: I32x4): Line[] {
  const low = { x: x.sub(halfSize), y: y.sub(halfSize) };
  const high = { x: x.add(halfSize), y: y.add(halfSize) };
  const [zero, one, minusOne] = [0, 1, -1].map((value) => i32x4(value));
  return [
    { through: low, a: one, b: zero, isOpen: zero },
    { through: low, a: zero, b: one, isOpen: zero },
    { through: high, a: minusOne, b: zero, isOpen: minusOne },
    { through: high, a: zero, b: minusOne, isOpen: minusOne },
  ];
}

/** Adding this to a double leaves its integer value in the low word. */
const DOUBLE_ROUNDER = 1.5 * 2 ** 52;
/** No pixel of a tile can change the sign of a value this large. */
const FAR = 2 ** 30;

/** `floor((a * x + b * y + bias) / SUBPIXELS)`, limited to ±FAR. */
function emitWideValue(terms: readonly I32x4[]): I32x4 {
  const [low, high] = [terms, terms.map(highHalf)].map((half) => {
    const [a, x, b, y, bias] = half.map((term) => term.lowToF64x2());
    const value = a.mul(x).add(b.mul(y)).add(bias);
    return value
      .mul(1 / SUBPIXELS)
      .floor()
      .clamp(-FAR, FAR)
      .add(DOUBLE_ROUNDER)
      .as(I32x4);
  });
  return low.shuffle(high, [0, 2, 4, 6]);
}

/** `origin` is in pixels. Lanes that are not `live` get arbitrary edges. */
export function emitEdges(
  { shape, samples, singleSample, bottomEdgeRule }: { readonly shape: Shape; readonly samples: 1 | 4 } & EdgeRules,
  primitives: Primitives,
  area: F32x4,
  origin: Point,
  live: I32x4,
): Edge[] {
  if (edgeCount(shape, samples) === 0) return [];
  const { corners, halfSize } = primitives;
  const lines =
    shape === 'triangle'
      ? triangleLines(corners, area)
      : shape === 'line'
        ? segmentLines(corners, singleSample ? 1 : samples)
        : squareLines(corners[0], halfSize);
  const terms = lines.map(({ through, a, b, isOpen }) => {
    // Equivalent to a < 0 or (a = 0 and b <= 0), or b >= 0 under the other rule.
    const bias =
      isOpen ??
      a
        .add(a)
        .sub(bottomEdgeRule ? b.ltS(0) : b.gtS(0))
        .leS(0);
    return [a, origin.x.shl(SUBPIXEL_BITS).sub(through.x), b, origin.y.shl(SUBPIXEL_BITS).sub(through.y), bias];
  });
  // Even where this overflows, its low bits are right.
  const wrapped = terms.map(([a, x, b, y, bias]) => a.mul(x).add(b.mul(y)).add(bias));
  const whole = wrapped.map((value) => variable(value.shrS(SUBPIXEL_BITS)));
  if (shape !== 'point') {
    const magnitudes = terms.flatMap((term) => term.slice(0, 4)).reduce((bits, term) => bits.or(term.abs()), i32x4(0));
    when(magnitudes.shrU(15).and(live).anyTrue(), () => {
      for (const [i, value] of whole.entries()) value.set(emitWideValue(terms[i]));
    });
  }
  return lines.map(({ a, b }, i) => {
    const centre = whole[i].get();
    const rest = wrapped[i].and(SUBPIXELS - 1);
    const c = SAMPLE_OFFSETS[samples].map(([x, y]) =>
      samples === 1 || singleSample ? centre : centre.add(rest.add(a.mul(x)).add(b.mul(y)).shrS(SUBPIXEL_BITS)),
    );
    return { a, b, c };
  });
}
