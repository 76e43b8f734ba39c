// The HS, the tessellation engine and the DS.

import { type Tessellation, type TessellationMode, tessellate } from '../../../core/tessellator.js';
import { heap } from '../../../runtime/index.js';
import type { Engine } from '../streamer/engine.js';
import { InstructionError, NotImplemented } from '../streamer/problems.js';
import { addToCounter, stateOf } from './state.js';
import { Threads } from './threads.js';
import { type Consumer, listed, type Primitives, ROW_BYTES, type Urb } from './urb.js';
import { entryBytesOf } from './vertex-shader.js';

/** Which dwords of a patch's header hold the levels, in OpenGL's order. */
const DOMAINS = [
  { domain: 'quads', outer: [7, 6, 5, 4], inner: [3, 2] },
  { domain: 'triangles', outer: [7, 6, 5], inner: [4] },
  { domain: 'isolines', outer: [6, 7], inner: [] },
] as const;
const SPACINGS = ['equal', 'fractional_odd', 'fractional_even'] as const;
const [POINTS, COUNTER_CLOCKWISE] = [0, 3];
/** A DS has room for 13 bits of a patch's handle, so the patches come first in the URB. */
const PATCH_BYTES = 32 << 10;
const BATCH_POINTS = 8192;

const coordinates = new Float32Array(1);
const coordinateBits = new Int32Array(coordinates.buffer);

function floatBits(value: number): number {
  coordinates[0] = value;
  return coordinateBits[0];
}

export function tessellatedCorners(engine: Engine): number {
  const { outputTopology, teDomain } = stateOf(engine, '3DSTATE_TE');
  return outputTopology === POINTS ? 1 : DOMAINS[teDomain]?.domain === 'isolines' ? 2 : 3;
}

function tessellatorOf(engine: Engine): (header: number) => Tessellation {
  const state = stateOf(engine, '3DSTATE_TE');
  const [levels, spacing] = [DOMAINS[state.teDomain], SPACINGS[state.partitioning]];
  if (!levels || !spacing) throw new InstructionError('the domain or the partitioning is reserved');
  if (state.teMode) throw new NotImplemented('software tessellation');
  // The hardware's v runs the other way from OpenGL's, and so do its windings.
  const mode: TessellationMode = {
    domain: levels.domain,
    spacing,
    clockwise: state.outputTopology === COUNTER_CLOCKWISE,
  };
  const highest =
    spacing === 'fractional_odd' ? state.maximumTessellationFactorOdd : state.maximumTessellationFactorNotOdd;
  const patterns = new Map<string, Tessellation>();
  return (header) => {
    const [outer, inner] = [levels.outer, levels.inner].map((dwords) =>
      dwords.map((i) => Math.min(heap.f32[header + i], highest)),
    );
    const key = `${outer} ${inner}`;
    const pattern = patterns.get(key) ?? tessellate(mode, outer, inner);
    if (patterns.size < 256) patterns.set(key, pattern);
    return pattern;
  };
}

/** Call it while the URB is empty. */
export function tessellationStage(engine: Engine, urb: Urb, controlPoints: number, next: Consumer): Consumer {
  const [hull, domain] = [stateOf(engine, '3DSTATE_HS'), stateOf(engine, '3DSTATE_DS')];
  if (!domain.enable || !stateOf(engine, '3DSTATE_TE').te) throw new InstructionError('the HS needs the TE and the DS');
  const [patchBytes, vertexBytes] = [entryBytesOf(engine, 'HS'), entryBytesOf(engine, 'DS')];
  const patches = urb.allocate(PATCH_BYTES);
  const instances = hull.instanceCount + 1;
  const corners = tessellatedCorners(engine);
  const patternOf = tessellatorOf(engine);
  const hullThreads = new Threads(engine, 'HS', urb, {
    headerRegisters: 1 + (hull.includeVertexHandles ? Math.ceil(controlPoints / 8) : 0),
    entries: controlPoints,
    readOffset: hull.vertexUrbEntryReadOffset,
    readLength: hull.vertexUrbEntryReadLength,
    isInterleaved: false,
    group: instances,
  });
  const domainThreads = new Threads(engine, 'DS', urb, {
    headerRegisters: 2,
    entries: 1,
    readOffset: domain.patchUrbEntryReadOffset,
    readLength: domain.patchUrbEntryReadLength,
    isInterleaved: false,
  });

  function runHull({ vertices, ids }: Primitives, first: number, count: number): void {
    for (let i = 0; i < count; i++) {
      const inputs = [...vertices.subarray((first + i) * controlPoints, (first + i + 1) * controlPoints)];
      const handles = inputs.map((offset) => offset / ROW_BYTES);
      for (let instance = 0; instance < instances; instance++) {
        const header = [
          (patches + i * patchBytes) / ROW_BYTES,
          ids[first + i],
          instance << 16,
          0,
          0,
          0,
          0,
          0,
          ...handles,
        ];
        hullThreads.add(
          true,
          header,
          inputs.flatMap((offset) => [offset, offset]),
        );
      }
    }
    hullThreads.run();
    if (hull.statistics) addToCounter(engine, 'HS_INVOCATION_COUNT', count);
  }

  /** Returns the offset of the first point's vertex. */
  function addDomainThreads(patch: number, id: number, points: Float32Array): number {
    const count = points.length / 2;
    const start = urb.allocate(count * vertexBytes);
    for (let i = 0; i < count; i += domain.singleDomainPointDispatch ? 1 : 2) {
      const second = domain.singleDomainPointDispatch ? i : Math.min(i + 1, count - 1);
      const [a, b] = [i, second].map((point) => {
        const [u, v] = [points[2 * point], points[2 * point + 1]];
        return [u, v, domain.computeWCoordinate ? 1 - u - v : 0].map(floatBits);
      });
      const handles = [i, second].map((point) => (start + point * vertexBytes) / ROW_BYTES);
      domainThreads.add(
        second !== i,
        [...handles, 0, 0, 0, 0, 0, 0, ...a, patch / ROW_BYTES, ...b, id],
        [patch, patch],
      );
    }
    if (domain.statistics) addToCounter(engine, 'DS_INVOCATION_COUNT', count);
    return start;
  }

  function runDomain(patchIds: Int32Array): void {
    const mark = urb.used;
    let [vertices, ids]: number[][] = [[], []];
    for (const [i, id] of patchIds.entries()) {
      const patch = patches + i * patchBytes;
      const { points, indices } = patternOf(urb.word(patch));
      const start = addDomainThreads(patch, id, points);
      const used = corners === 1 ? Array.from({ length: points.length / 2 }, (_, point) => point) : indices;
      for (const point of used) if (vertices.push(start + point * vertexBytes) % corners === 0) ids.push(id);
      if (urb.used - mark < BATCH_POINTS * vertexBytes && i + 1 < patchIds.length) continue;
      domainThreads.run();
      if (ids.length > 0) next(listed(corners, vertices, ids));
      [urb.used, vertices, ids] = [mark, [], []];
    }
  }

  const batch = Math.floor(PATCH_BYTES / patchBytes);
  return (input) => {
    for (let first = 0; first < input.ids.length; first += batch) {
      const ids = input.ids.slice(first, first + batch);
      runHull(input, first, ids.length);
      runDomain(ids);
    }
  };
}
