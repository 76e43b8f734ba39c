/** Copies the vertices of a chunk's primitives to the stream output buffers. */
import { type Routine, routine } from '../../runtime/index.js';
import { forRange, I32 } from '../../wasm/index.js';
import { CHUNK, DRAW, STREAM } from '../records.js';
import { CORNER_BYTES, GEOMETRY, SUMMARY } from '../scratch.js';

export interface StreamKey {
  readonly corners: number;
  /** In words, for each buffer. */
  readonly strides: readonly number[];
  /** `from` is a byte offset in the vertex. */
  readonly copies: readonly { readonly from: number; readonly buffer: number; readonly word: number }[];
}

export function streamRoutine(key: StreamKey): Routine {
  return routine(`stream-output ${JSON.stringify(key)}`, (chunkAddress, _, scratch) => {
    const chunk = CHUNK.at(chunkAddress);
    const draw = DRAW.at(chunk.i32('command'));
    const stream = STREAM.at(draw.i32('stream'));
    const geometry = GEOMETRY.at(scratch);
    const first = chunk.i32('firstInstance').mul(stream.i32('primitivesPerInstance')).add(chunk.i32('firstPrimitive'));
    const end = first.add(geometry.i32('primitiveCount')).minU(stream.i32('capacity'));
    const buffers = key.strides.map((_, buffer) => stream.i32('buffers', 4 * buffer));
    const [vertices, scale] = [geometry.i32('vertices'), draw.i32('vertexBytes').divU(SUMMARY.size)];
    forRange(first, end, 1, (primitive) => {
      for (let corner = 0; corner < key.corners; corner++) {
        const summary = I32.load(
          scratch.add(primitive.sub(first).shl(2)),
          GEOMETRY.offsets.corners + corner * CORNER_BYTES,
        );
        const vertex = vertices.add(summary.mul(scale));
        const place = primitive.mul(key.corners).add(corner);
        const targets = buffers.map((buffer, i) => buffer.add(place.mul(4 * key.strides[i])));
        for (const { from, buffer, word } of key.copies) I32.load(vertex, from).store(targets[buffer], 4 * word);
      }
    });
  });
}
