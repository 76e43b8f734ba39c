/** Turns a chunk into the distinct vertices to shade, and the corners of its primitives. */
import { type Routine, routine } from '../../runtime/index.js';
import { forRange, I32, I32x4, i32, i32x4, type PtrTo, variable, when } from '../../wasm/index.js';
import { CHUNK, DRAW, type DrawPtr } from '../records.js';
import { CORNER_BYTES, GEOMETRY, SUMMARY, VERTEX_CACHE_SLOTS } from '../scratch.js';
import { CORNERS, TOPOLOGIES, type Topology } from '../state.js';

export type IndexSize = 0 | 1 | 2 | 4;

export interface AssemblyKey {
  readonly topology: Topology;
  readonly indexSize: IndexSize;
  readonly provokingFirst: boolean;
}

type GeometryPtr = PtrTo<typeof GEOMETRY>;

export function emitLoadIndex(indexSize: IndexSize, indices: I32, position: I32): I32 {
  const address = indices.add(position.mul(indexSize));
  return indexSize === 1 ? I32.loadU8(address) : indexSize === 2 ? I32.loadU16(address) : I32.load(address);
}

/** Which elements make primitive `p`, in winding order and with the provoking vertex first or last. */
export function emitCornerElements({ topology, provokingFirst }: AssemblyKey, p: I32, isOdd: I32): I32[] {
  const { shape, advance } = TOPOLOGIES[topology];
  if (topology === 'triangle_fan') return provokingFirst ? [p.add(1), p.add(2), i32(0)] : [i32(0), p.add(1), p.add(2)];
  if (topology !== 'triangle_strip') return Array.from({ length: CORNERS[shape] }, (_, i) => p.mul(advance).add(i));
  const next = p.add(1);
  return provokingFirst ? [p, next.add(isOdd), p.add(2).sub(isOdd)] : [p.add(isOdd), next.sub(isOdd), p.add(2)];
}

/** Lists the vertices of one instance, and returns their number. */
function emitVertexList(key: AssemblyKey, draw: DrawPtr, geometry: GeometryPtr, first: I32, elements: I32): I32 {
  const { topology, indexSize } = key;
  const { base, offsets } = { base: geometry.base, offsets: GEOMETRY.offsets };
  const [start, total, bias] = [draw.i32('start'), draw.i32('count'), draw.i32('indexBias')];
  const count = variable(i32(0));
  forRange(0, elements, 1, (element) => {
    let position = first.add(element);
    if (topology === 'triangle_fan') position = element.select(position, element);
    if (topology === 'line_loop') position = position.eq(total).select(i32(0), position);
    const fresh = count.get();
    const id = indexSize ? emitLoadIndex(indexSize, start, position).add(bias) : start.add(position);
    let vertex = fresh;
    if (indexSize) {
      // The cache is never cleared: an entry counts only if the list confirms it.
      const slot = base.add(id.and(VERTEX_CACHE_SLOTS - 1).shl(1));
      const cached = I32.loadU16(slot, offsets.vertexCache);
      const isHit = I32.load(base.add(cached.shl(2)), offsets.vertexIds)
        .eq(id)
        .and(cached.ltU(fresh));
      vertex = isHit.select(cached, fresh);
      vertex.store16(slot, offsets.vertexCache);
      count.set(fresh.add(isHit.xor(1)));
    } else count.set(fresh.add(1));
    id.store(base.add(fresh.shl(2)), offsets.vertexIds);
    vertex.mul(SUMMARY.size).store(base.add(element.shl(2)), offsets.elements);
  });
  return count.get();
}

function emitAssembly(key: AssemblyKey, chunkAddress: I32, scratch: I32): void {
  const { shape, advance } = TOPOLOGIES[key.topology];
  const { offsets } = GEOMETRY;
  const chunk = CHUNK.at(chunkAddress);
  const geometry = GEOMETRY.at(scratch);
  const [firstPrimitive, primitives] = [chunk.i32('firstPrimitive'), chunk.i32('primitives')];
  const [firstInstance, instances] = [chunk.i32('firstInstance'), chunk.i32('instances')];
  const elements = primitives.mul(advance).add(CORNERS[shape] - advance);
  const vertices = emitVertexList(key, DRAW.at(chunk.i32('command')), geometry, firstPrimitive.mul(advance), elements);
  const word = (index: I32): I32 => scratch.add(index.shl(2));
  const cornerArrays = Array.from({ length: CORNERS[shape] }, (_, corner) => offsets.corners + corner * CORNER_BYTES);

  forRange(0, primitives, 1, (p) => {
    emitCornerElements(key, p, p.add(firstPrimitive).and(1)).forEach((element, corner) => {
      I32.load(word(element), offsets.elements).store(word(p), cornerArrays[corner]);
    });
  });

  // Whole vectors overrun an instance's end, but the next instance then writes over that.
  forRange(0, instances, 1, (instance) => {
    const firstVertex = instance.mul(vertices);
    forRange(0, vertices, 4, (vertex) => {
      const target = word(firstVertex.add(vertex));
      I32x4.load(word(vertex), offsets.vertexIds).store(target, offsets.vertexIds);
      i32x4(firstInstance.add(instance)).store(target, offsets.instanceIds);
    });
    when(instance, () =>
      forRange(0, primitives, 4, (p) => {
        const target = word(instance.mul(primitives).add(p));
        for (const array of cornerArrays) {
          I32x4.load(word(p), array)
            .add(i32x4(firstVertex.mul(SUMMARY.size)))
            .store(target, array);
        }
      }),
    );
  });

  const [vertexCount, primitiveCount] = [vertices.mul(instances), primitives.mul(instances)];
  geometry.store('vertexCount', vertexCount);
  geometry.store('primitiveCount', primitiveCount);
  // Spare lanes repeat a real vertex, so that they cannot keep a loop running.
  for (const array of [offsets.vertexIds, offsets.instanceIds]) {
    const filler = I32x4.loadSplat(scratch, array);
    for (const extra of [0, 16, 32, 48]) filler.store(word(vertexCount), array + extra);
  }
  for (const array of cornerArrays) i32x4(0).store(word(primitiveCount), array);
}

export function assembleRoutine(key: AssemblyKey): Routine {
  return routine(`assemble ${Object.values(key)}`, (chunk, _, scratch) => emitAssembly(key, chunk, scratch));
}
