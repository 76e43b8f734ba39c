/** One item of a geometry job: a chunk, from its indices to its bins. */
import { Routine } from '../../runtime/index.js';
import { atomic, callRoutine, I32, leaveFunction, when } from '../../wasm/index.js';
import { binBytes, emitLineBytes } from '../raster/bins.js';
import { EMPTY_BOX } from '../raster/boxes.js';
import { BATCH, CHUNK, DRAW, PRIMITIVE, STATE } from '../records.js';
import { GEOMETRY } from '../scratch.js';

/** A stage writes whole vectors of lanes. */
const VERTEX_GROUP = 16;
const CACHE_LINE = 64;
const SLACK_BYTES = PRIMITIVE.size + 2 * CACHE_LINE;

/** The most that a chunk can take from its batch's arena. */
export function arenaBytes(vertices: number, primitives: number, vertexBytes: number, binLines: number): number {
  return (
    (vertices + VERTEX_GROUP) * vertexBytes + primitives * PRIMITIVE.size + binBytes(primitives, binLines) + SLACK_BYTES
  );
}

export const geometryJob = new Routine('geometry', (batchAddress, item, scratch) => {
  const batch = BATCH.at(batchAddress);
  const chunk = CHUNK.at(batch.i32('chunks').add(item.mul(CHUNK.size)));
  when(chunk.i32('instances').eqz(), leaveFunction);
  const draw = DRAW.at(chunk.i32('command'));
  const geometry = GEOMETRY.at(scratch);
  const stopIfHung = (): void => when(I32.load(STATE.at(draw.i32('state')).i32('watchdog')).eqz(), leaveFunction);

  stopIfHung();
  callRoutine(draw.i32('assembleRoutine'), chunk.base, 0, scratch);
  const primitives = geometry.i32('primitiveCount');
  const vertexBytes = geometry
    .i32('vertexCount')
    .add(VERTEX_GROUP - 1)
    .and(-VERTEX_GROUP)
    .mul(draw.i32('vertexBytes'));
  const bins = emitLineBytes(primitives).mul(batch.i32('binLines'));
  const bytes = vertexBytes.add(primitives.mul(PRIMITIVE.size)).add(bins).add(SLACK_BYTES);
  const vertices = atomic.add(batchAddress, bytes.and(-CACHE_LINE), BATCH.offsets.arena);
  const records = vertices.add(vertexBytes);
  geometry.store('vertices', vertices);
  chunk.store('records', records);

  callRoutine(draw.i32('vertexRoutine'), draw.base, 0, scratch);
  stopIfHung();
  when(draw.i32('hasStream'), () => callRoutine(draw.i32('streamRoutine'), chunk.base, 0, scratch));
  const box = batch.i32('boxes').add(item.shl(2));
  when(draw.i32('hasRaster'), () => callRoutine(draw.i32('binRoutine'), chunk.base, box, scratch));
  when(draw.i32('defersVaryings').and(I32.load(box).ne(EMPTY_BOX)), () => {
    callRoutine(draw.i32('survivorRoutine'), chunk.base, 0, scratch);
    callRoutine(draw.i32('varyingRoutine'), draw.base, 0, scratch);
  });
});
