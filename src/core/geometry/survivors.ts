/** After binning, lists again just the vertices that surviving primitives use, so that only they get varyings. */
import { Routine } from '../../runtime/index.js';
import { f32x4, forRange, I32, I32x4, i32, i32x4, variable } from '../../wasm/index.js';
import { CHUNK, DRAW, PRIMITIVE } from '../records.js';
import { GEOMETRY } from '../scratch.js';

/** (chunk, 0, scratch). `GEOMETRY.elements` becomes the address of each vertex listed. */
export const listSurvivingVertices = new Routine('surviving-vertices', (chunkAddress, _, scratch) => {
  const { offsets } = GEOMETRY;
  const chunk = CHUNK.at(chunkAddress);
  const geometry = GEOMETRY.at(scratch);
  const [total, vertices, records] = [geometry.i32('vertexCount'), geometry.i32('vertices'), chunk.i32('records')];
  const vertexBytes = DRAW.at(chunk.i32('command')).i32('vertexBytes');
  forRange(0, total, 16, (vertex) => i32x4(0).store(scratch.add(vertex), offsets.isVertexUsed));

  const perByte = f32x4(1).div(f32x4(vertexBytes.toF32()));
  forRange(records, records.add(chunk.i32('survivors').mul(PRIMITIVE.size)), PRIMITIVE.size, (record) => {
    const numbers = I32x4.load(record).sub(i32x4(vertices)).toF32x4().mul(perByte).roundToI32x4();
    for (const corner of [0, 1, 2]) i32(1).store8(scratch.add(numbers.lane(corner)), offsets.isVertexUsed);
  });

  const end = variable(scratch);
  forRange(0, total, 1, (vertex) => {
    const [from, to] = [scratch.add(vertex.shl(2)), end.get()];
    for (const array of [offsets.vertexIds, offsets.instanceIds]) I32.load(from, array).store(to, array);
    vertices.add(vertex.mul(vertexBytes)).store(to, offsets.elements);
    end.set(to.add(I32.loadU8(scratch.add(vertex), offsets.isVertexUsed).shl(2)));
  });
  geometry.store('vertexCount', end.get().sub(scratch).shrU(2));
  // Spare lanes do the first vertex again.
  for (const array of [offsets.vertexIds, offsets.instanceIds, offsets.elements]) {
    const filler = I32x4.loadSplat(scratch, array);
    for (const extra of [0, 16, 32, 48]) filler.store(end.get(), array + extra);
  }
});
