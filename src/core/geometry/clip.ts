/**
 * Clips one line or triangle (Sutherland and Hodgman). Binning clips to find a box, and each tile clips again,
 * so that the geometry phase needs a known amount of memory.
 */
import { type Routine, routine } from '../../runtime/index.js';
import {
  block,
  F32,
  F32x4,
  f32,
  f32x4,
  forRange,
  I32,
  i32,
  leaveFunction,
  type PtrTo,
  transpose,
  type V128,
  variable,
  when,
} from '../../wasm/index.js';
import { DRAW, PRIMITIVE, STATE, type StatePtr, VERTEX } from '../records.js';
import { MAX_CLIPPED_VERTICES, SCRATCH } from '../scratch.js';
import { emitProjection, GUARD_HIGH, GUARD_LOW } from './project.js';

const FIXED_PLANES = 6;
const POLYGON_BYTES = 4 * MAX_CLIPPED_VERTICES;

/** The near and far planes, then the guard band. Opposite sides together keep w from being negative. */
function emitFixedPlanes(state: StatePtr, work: PtrTo<typeof SCRATCH>): void {
  const plane = (axis: number, scale: F32, w: F32): F32x4 => f32x4(0).withLane(axis, scale).withLane(3, w);
  const sides = (axis: number, scale: F32, bias: F32): F32x4[] => [
    plane(axis, scale, bias.sub(GUARD_LOW)),
    plane(axis, scale.neg(), f32(GUARD_HIGH).sub(bias)),
  ];
  const depthPlanes = [plane(2, f32(1), state.f32('nearW')), plane(2, f32(-1), f32(1))];
  const planes = [
    ...depthPlanes.map((coefficients) => coefficients.and(state.splatI32('clipsDepth'))),
    ...sides(0, state.f32('scaleX'), state.f32('biasX')),
    ...sides(1, state.f32('scaleY'), state.f32('biasY')),
  ];
  for (const [i, coefficients] of planes.entries()) work.store('clipPlanes', coefficients, 16 * i);
}

function emitClipping(corners: number, drawAddress: I32, primitiveAddress: I32, scratch: I32): void {
  const draw = DRAW.at(drawAddress);
  const state = STATE.at(draw.i32('state'));
  const work = SCRATCH.at(scratch);
  const vertexBytes = draw.i32('vertexBytes');
  const allocate = (bytes: I32 | number): I32 => {
    const address = work.i32('clipCursor');
    work.store('clipCursor', address.add(bytes));
    return address;
  };
  emitFixedPlanes(state, work);

  const distance = (vertex: I32, plane: I32): F32 => {
    const result = variable(f32(0));
    when(
      plane.ltU(FIXED_PLANES),
      () => {
        const terms = VERTEX.at(vertex)
          .f32x4('clip')
          .mul(F32x4.load(work.address('clipPlanes').add(plane.shl(4))));
        result.set(terms.lane(0).add(terms.lane(1)).add(terms.lane(2)).add(terms.lane(3)));
      },
      () => result.set(F32.load(vertex.add(draw.i32('clipDistancesAt')).add(plane.sub(FIXED_PLANES).shl(2)))),
    );
    // An infinite or undefined position draws nothing.
    when(result.get().abs().lt(Number.POSITIVE_INFINITY).eqz(), leaveFunction);
    return result.get();
  };

  /** Always from the inside outwards, so that neighbours get the same vertex on the edge that they share. */
  const intersect = (inside: I32, outside: I32, insideDistance: F32, outsideDistance: F32): I32 => {
    const vertex = allocate(vertexBytes);
    const along = f32x4(insideDistance.div(insideDistance.sub(outsideDistance)));
    forRange(VERTEX.offsets.clip, vertexBytes, 16, (offset) => {
      const from = F32x4.load(inside.add(offset));
      from.add(F32x4.load(outside.add(offset)).sub(from).mul(along)).store(vertex.add(offset));
    });
    return vertex;
  };

  const source = variable(work.address('polygons'));
  const count = variable(i32(corners));
  F32x4.load(primitiveAddress).store(source.get());
  const firstMade = work.i32('clipCursor');
  forRange(0, draw.i32('clipDistanceCount').add(FIXED_PLANES), 1, (plane) => {
    const [from, length] = [source.get(), count.get()];
    const to = work.address('polygons').shl(1).add(POLYGON_BYTES).sub(from);
    const [kept, crossings] = [variable(i32(0)), variable(i32(0))];
    const keep = (vertex: I32): void => {
      vertex.store(to.add(kept.get().shl(2)));
      kept.update((total) => total.add(1));
    };
    forRange(0, length, 1, (i) => {
      const next = i.add(1).remU(length);
      const [a, b] = [I32.load(from.add(i.shl(2))), I32.load(from.add(next.shl(2)))];
      const [distanceA, distanceB] = [distance(a, plane), distance(b, plane)];
      const isInside = distanceA.ge(0);
      when(isInside, () => keep(a));
      block((done) => {
        // A line has no edge back to its start. Rounding can make a sliver cross a plane more than twice.
        done.jumpIf(isInside.eq(distanceB.ge(0)).or(crossings.get().eq(corners - 1)));
        crossings.update((total) => total.add(1));
        const distances = [isInside.select(distanceA, distanceB), isInside.select(distanceB, distanceA)];
        keep(intersect(isInside.select(a, b), isInside.select(b, a), distances[0], distances[1]));
      });
    });
    when(kept.get().ltU(corners), leaveFunction);
    source.set(to);
    count.set(kept.get());
  });

  const vertexAt = (i: I32): I32 => I32.load(source.get().add(i.shl(2)));
  // An original vertex is projected again, in a copy, if it was on the very edge of the guard band.
  forRange(0, count.get(), 1, (i) => {
    const vertex = variable(vertexAt(i));
    const position = [0, 1, 2, 3].map((axis) => VERTEX.at(vertex.get()).splatF32('clip', 4 * axis));
    when(position[3].lane(0).gt(0).eqz(), leaveFunction);
    block((done) => {
      when(vertex.get().sub(firstMade).geU(work.i32('clipCursor').sub(firstMade)), () => {
        done.jumpIf(emitProjection(position, state).isInGuardBand.lane(0));
        vertex.set(intersect(vertex.get(), vertex.get(), f32(0), f32(-1)));
        vertex.get().store(source.get().add(i.shl(2)));
      });
      transpose<V128>(emitProjection(position, state, true).window)[0].store(vertex.get());
    });
  });

  forRange(corners - 1, count.get(), 1, (last) => {
    const piece = PRIMITIVE.at(allocate(PRIMITIVE.size));
    piece.store('first', vertexAt(i32(0)));
    piece.store('second', vertexAt(last.sub(corners - 2)));
    piece.store('third', vertexAt(last));
    piece.store('provoking', PRIMITIVE.at(primitiveAddress).i32('provoking').and(~1));
    piece.base.store(work.i32('listEnd'));
    work.store('listEnd', work.i32('listEnd').add(4));
  });
}

/** (draw, primitive, scratch) appends the pieces to the scratch memory's list. */
export function clipRoutine(corners: 2 | 3): Routine {
  return routine(`clip ${corners}`, (draw, primitive, scratch) => emitClipping(corners, draw, primitive, scratch));
}
