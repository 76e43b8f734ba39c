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
import { block, forRange, type I32, I32x4, i32, i32x4, variable } from '../../wasm/index.js';
import { PASS, PLANE, TILE_SIZE } from '../records.js';
import { QUADS_ACROSS, TILE } from '../scratch.js';
import { switches } from '../switches.js';
import { noteOf } from './contents.js';
import { planeWords, TILE_DEPTH_BITS } from './planes.js';

function emitToTile(format: PlainFormatName, words: readonly I32x4[]): readonly I32x4[] {
  if (!isDepthOrStencil(format)) return words;
  return FORMATS[format].sources.flatMap((channel) => {
    if (!channel) return [];
    const code = emitChannelCode(channel, words);
    if (channel.type !== 'unorm') return code;
    return (channel.bits > TILE_DEPTH_BITS ? code.shrU(channel.bits - TILE_DEPTH_BITS) : code).toF32x4().asI32x4();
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
    .forEach(({ type, shift, bits }, i) => {
      const code = type === 'unorm' ? emitWholeToInteger(tileWords[i]) : tileWords[i];
      const spare = type === 'unorm' ? bits - TILE_DEPTH_BITS : 0;
      const field = (spare > 0 ? code.shl(spare).or(code.shrU(TILE_DEPTH_BITS - spare)) : code).shl(shift & 31);
      words[shift >> 5] = words[shift >> 5]?.or(field) ?? field;
    });
  return words.map((word) => word ?? i32x4(0));
}

/** Turns two rows of four pixels into two quads, and back. */
function exchangeHalves(a: readonly I32x4[], b: readonly I32x4[]): I32x4[][] {
  return [a.map((word, i) => word.shuffle(b[i], [0, 2])), a.map((word, i) => word.shuffle(b[i], [1, 3]))];
}

function emitIfSamplesEqual(firstQuad: I32, quadsEnd: I32, words: number, then: () => void): void {
  block((differ) => {
    forRange(firstQuad, quadsEnd, 64 * words, (quad) => {
      const vectors = Array.from({ length: 4 * words }, (_, i) => I32x4.load(quad, 16 * i));
      const differences = vectors.slice(words).map((vector, i) => vector.xor(vectors[i % words]));
      differ.jumpIf(differences.reduce((a, b) => a.or(b)).anyTrue());
    });
    then();
  });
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

  const note = noteOf(plane, tile);
  const compressedRows = variable(direction === 'load' ? note.i32('compressedRows') : i32(0));

  forRange(0, height, 2, (row) => {
    const firstQuad = scratch.add(plane.i32('tileOffset')).add(row.mul((QUADS_ACROSS / 2) * quadBytes));
    if (direction === 'store' && samples > 1 && switches.sampleCompression) {
      const quadsEnd = firstQuad.add(rowBytes.divU(blockBytes).add(1).shrU(1).mul(quadBytes));
      emitIfSamplesEqual(firstQuad, quadsEnd, words, () =>
        compressedRows.update((bits) => bits.or(i32(1).shl(row.shrU(1)))),
      );
    }
    const storedSamples = compressedRows.get().shrU(row.shrU(1)).and(1).select(i32(1), i32(samples));
    forRange(0, samples > 1 && direction === 'store' ? storedSamples : samples, 1, (sample) => {
      const image = plane.i32('address').add(plane.i32('sampleStride').mul(sample.minU(storedSamples.sub(1))));
      const start = image.add(x.mul(blockBytes)).add(y.add(row).mul(pitch));
      const cursor = variable(firstQuad.add(sample.mul(16 * words)));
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
  if (direction === 'store') note.store('compressedRows', compressedRows.get());
}

/** (plane, 0, scratch). */
export function transferRoutine(direction: 'load' | 'store', format: PlainFormatName, samples: number): Routine {
  return routine(`${direction}-tile ${format} ${samples}`, (plane, _, scratch) =>
    emitTransfer(direction, format, samples, plane, scratch),
  );
}
