// `softbridge/testing`: a picture snapshot matcher for Jest and Vitest. Use it as `expect.extend({ toMatchPicture })`.

import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { ImageData } from './index.js';
import { decodePngFile } from './web/decoders.js';
import { readPixelsFor, toImageData } from './webgl/image-source.js';
import { encodePng } from './webgl/png.js';

export interface PictureOptions {
  /** By how many levels of 255 a channel may differ. The default is 0. */
  tolerance?: number;
  /** How many pixels may differ by more than that. The default is 0. */
  maxDifferentPixels?: number;
}

/** What Jest and Vitest give a matcher as `this`. */
interface MatcherContext {
  readonly testPath?: string;
  readonly isNot?: boolean;
  readonly snapshotState?: object;
}

const verdict = (pass: boolean, text: string) => ({ pass, message: () => text });

/** Differing pixels are red, over a faded copy of the expected picture. */
function compare(actual: ImageData, expected: ImageData, tolerance: number): { count: number; diff: ImageData } {
  const diff = new ImageData(actual.width, actual.height);
  let count = 0;
  for (let at = 0; at < diff.data.length; at += 4) {
    let error = 0;
    for (let i = at; i < at + 4; i++) error = Math.max(error, Math.abs(actual.data[i] - expected.data[i]));
    const grey = 192 + (expected.data[at + 1] >> 2);
    diff.data.set(error > tolerance ? [255, 0, 0, 255] : [grey, grey, grey, 255], at);
    if (error > tolerance) count++;
  }
  return { count, diff };
}

function writePicture(file: string, picture: ImageData): void {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, encodePng(picture));
}

/**
 * Compares a canvas, or any texture source, with `__pictures__/NAME.png` beside the test. As with other snapshots, a
 * missing file is written except on CI, and the runner's `-u` updates one that differs.
 */
export function toMatchPicture(
  this: MatcherContext,
  received: unknown,
  name: string,
  { tolerance = 0, maxDifferentPixels = 0 }: PictureOptions = {},
): { pass: boolean; message(): string } {
  if (typeof name !== 'string' || name === '') throw new TypeError('toMatchPicture: give the picture a name');
  if (this.isNot) throw new TypeError('toMatchPicture cannot be used with .not');
  const actual = toImageData(readPixelsFor('toMatchPicture', received));
  const stem = resolve(dirname(this.testPath ?? '.'), '__pictures__', name);
  const [file, actualFile, diffFile] = ['', '.actual', '.diff'].map((kind) => `${stem}${kind}.png`);
  const update = (this.snapshotState as { _updateSnapshot?: string } | undefined)?._updateSnapshot ?? 'new';
  for (const stale of [actualFile, diffFile]) rmSync(stale, { force: true });

  if (update === 'all' || (update === 'new' && !existsSync(file))) {
    writePicture(file, actual);
    return verdict(true, `wrote ${file}`);
  }
  if (!existsSync(file)) return verdict(false, `${file} does not exist, and snapshots are not written on CI`);

  const expected = decodePngFile(readFileSync(file));
  if (actual.width !== expected.width || actual.height !== expected.height) {
    writePicture(actualFile, actual);
    return verdict(
      false,
      `the picture is ${actual.width}x${actual.height}, but ${file} is ${expected.width}x${expected.height}`,
    );
  }
  const { count, diff } = compare(actual, expected, tolerance);
  if (count <= maxDifferentPixels) return verdict(true, `the picture matches ${file}`);
  writePicture(actualFile, actual);
  writePicture(diffFile, diff);
  return verdict(false, `${count} of ${actual.width * actual.height} pixels differ from ${file}: see ${diffFile}`);
}
