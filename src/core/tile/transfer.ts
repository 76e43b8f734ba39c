/** Moves a tile between a surface's rows and a plane's quads, in blocks of 4x2 pixels. */
import {
  emitChannelCode,
  emitLoadRow,
  emitStoreRow,
  FORMATS,
  isDepthOrStencil,
  type PlainFormatName,
} from '../../formats/index.js';
import { type Routine, routine } from '../../runtime/index.js';
import { forRange, type I32, I32x4, i32x4, variable } from '../../wasm/index.js';
import { PASS, PLANE, TILE_SIZE } from '../records.js';
import { QUADS_ACROSS, TILE } from '../scratch.js';
import { planeWords } from './planes.js';

function emitToTile(format: PlainFormatName, words: readonly I32x4[]): readonly I32x4[] {
  if (!isDepthOrStencil(format)) return words;
  return FORMATS[format].sources.flatMap((channel) => {
    if (!channel) return [];
    const code = emitChannelCode(channel, words);
    return channel.type === 'unorm' ? code.toF32x4().asI32x4() : code;
  });
}

/** A whole float below 2^24 as an integer: one addition cannot do it, as the top bit has no room. */
function emitWholeToInteger(value: I32x4): I32x4 {
  const low = value.asF32x4().min(2 ** 23);
  const bits = (part: typeof low): I32x4 => part.add(2 ** 23).asI32x4();
  return bits(low)
    .add(bits(value.asF32x4().sub(low)))
    .and(0xffffff);
}

function emitFromTile(format: PlainFormatName, tileWords: readonly I32x4[]): readonly I32x4[] {
  if (!isDepthOrStencil(format)) return tileWords;
  const words: I32x4[] = [];
  FORMATS[format].sources
    .filter((channel) => channel !== undefined)
    .forEach(({ type, shift }, i) => {
      const field = (type === 'unorm' ? emitWholeToInteger(tileWords[i]) : tileWords[i]).shl(shift & 31);
      words[shift >> 5] = words[shift >> 5]?.or(field) ?? field;
    });
  return words.map((word) => word ?? i32x4(0));
}

/** Turns two rows of four pixels into two quads, and back. */
function exchangeHalves(a: readonly I32x4[], b: readonly I32x4[]): I32x4[][] {
  return [a.map((word, i) => word.shuffle(b[i], [0, 2])), a.map((word, i) => word.shuffle(b[i], [1, 3]))];
}

function emitTransfer(
  direction: 'load' | 'store',
  format: PlainFormatName,
  samples: number,
  planeAddress: I32,
  scratch: I32,
): void {
  const { blockBytes } = FORMATS[format];
  const words = planeWords(format);
  const quadBytes = 16 * words * samples;
  const plane = PLANE.at(planeAddress);
  const tile = TILE.at(scratch);
  const pass = PASS.at(tile.i32('pass'));
  const [x, y, pitch] = [tile.i32('x'), tile.i32('y'), plane.i32('pitch')];
  const rowBytes = pass.i32('width').sub(x).minS(TILE_SIZE).mul(blockBytes);
  const height = pass.i32('height').sub(y).minS(TILE_SIZE);

  forRange(0, samples, 1, (sample) => {
    const corner = plane.i32('address').add(plane.i32('sampleStride').mul(sample)).add(x.mul(blockBytes));
    const firstQuad = scratch.add(plane.i32('tileOffset')).add(sample.mul(16 * words));
    forRange(0, height, 2, (row) => {
      const start = corner.add(y.add(row).mul(pitch));
      const cursor = variable(firstQuad.add(row.mul((QUADS_ACROSS / 2) * quadBytes)));
      forRange(start, start.add(rowBytes), 4 * blockBytes, (lower) => {
        const rows = [lower, lower.add(pitch)];
        const quads = cursor.get();
        if (direction === 'load') {
          const [a, b] = rows.map((address) => emitToTile(format, emitLoadRow(blockBytes, address)));
          exchangeHalves(a, b).forEach((quad, i) => {
            for (const [word, value] of quad.entries()) value.store(quads, i * quadBytes + 16 * word);
          });
        } else {
          const [a, b] = [0, quadBytes].map((at) =>
            Array.from({ length: words }, (_, word) => I32x4.load(quads, at + 16 * word)),
          );
          for (const [i, pixels] of exchangeHalves(a, b).entries())
            emitStoreRow(blockBytes, rows[i], emitFromTile(format, pixels));
        }
        cursor.set(quads.add(2 * quadBytes));
      });
    });
  });
}

/** (plane, 0, scratch). */
export function transferRoutine(direction: 'load' | 'store', format: PlainFormatName, samples: number): Routine {
  return routine(`${direction}-tile ${format} ${samples}`, (plane, _, scratch) =>
    emitTransfer(direction, format, samples, plane, scratch),
  );
}
