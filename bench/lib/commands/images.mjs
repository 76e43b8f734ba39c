// `images`: checks a renderer's picture of each scene against the reference.

import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { differencePicture, measureDifference } from '../difference.mjs';
import { readPicture, renderPicture, writePicture } from '../picture.mjs';
import { createRenderer } from '../renderers/index.mjs';
import { firstLine } from '../report.mjs';
import { expectedFolder, loadScenes } from '../scenes.mjs';
import { writeReference } from './expected.mjs';

/** The limits for a scene that tolerances.json does not list. */
const DEFAULT_TOLERANCE = { mean: 1, outliers: 0.5, tile: 10 };

export async function images(options) {
  const renderer = await createRenderer(options.renderer, options);
  const folder = expectedFolder(options.scenes);
  const tolerances = readTolerances(folder);
  const scenes = [];

  for (const scene of await loadScenes(options)) {
    const { name } = scene;
    const tolerance = { ...DEFAULT_TOLERANCE, ...tolerances[name] };
    try {
      const difference = await compareScene(renderer, scene, await readReference(scene, folder, options), options.out);
      const passed = Object.entries(difference).every(([measure, value]) => value <= tolerance[measure]);
      printResult(passed, name, describe(difference, tolerance));
      scenes.push({ name, passed, difference, tolerance });
    } catch (error) {
      printResult(false, name, firstLine(error));
      scenes.push({ name, passed: false, error: error.message });
    }
  }

  const failed = scenes.filter((scene) => !scene.passed).length;
  console.log(`${scenes.length - failed} passed, ${failed} failed`);
  return { ok: failed === 0, renderer: renderer.name, scenes };
}

function readTolerances(folder) {
  const file = path.join(folder, 'tolerances.json');
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : {};
}

/** The references are too large to keep in the repository, so SwiftShader draws each when it is first needed. */
async function readReference(scene, folder, options) {
  const file = path.join(folder, `${scene.name}.png`);
  if (!existsSync(file)) await writeReference(await createRenderer('swiftshader', options), scene, file);
  return readPicture(file);
}

async function compareScene(renderer, scene, reference, outFolder) {
  const actual = await renderPicture(renderer, scene);
  if (outFolder) {
    await writePicture(path.join(outFolder, `${scene.name}.actual.png`), actual);
    await writePicture(path.join(outFolder, `${scene.name}.diff.png`), differencePicture(actual, reference));
  }
  return measureDifference(actual, reference);
}

function describe(difference, tolerance) {
  const parts = Object.entries(difference).map(([measure, value]) => {
    const limit = tolerance[measure];
    return `${measure} ${value.toFixed(2)} ${value <= limit ? '<=' : '>'} ${limit}`.padEnd(24);
  });
  return parts.join('').trimEnd();
}

function printResult(passed, name, details) {
  console.log(`${passed ? 'ok  ' : 'FAIL'}  ${name.padEnd(23)} ${details}`);
}
