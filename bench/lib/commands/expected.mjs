// `expected`: renders the reference images with SwiftShader.

import path from 'node:path';
import { assertNotBlank, renderPicture, writePicture } from '../picture.mjs';
import { createRenderer } from '../renderers/index.mjs';
import { firstLine } from '../report.mjs';
import { expectedFolder, loadScenes } from '../scenes.mjs';

export async function writeReference(renderer, scene, file) {
  const picture = await renderPicture(renderer, scene);
  assertNotBlank(picture);
  await writePicture(file, picture);
}

export async function expected(options) {
  const renderer = await createRenderer('swiftshader', options);
  const folder = options.out ?? expectedFolder(options.scenes);
  const scenes = [];

  for (const scene of await loadScenes(options)) {
    const file = path.join(folder, `${scene.name}.png`);
    try {
      await writeReference(renderer, scene, file);
      console.log(`wrote ${file}`);
      scenes.push({ name: scene.name, file });
    } catch (error) {
      console.log(`FAIL  ${scene.name}: ${firstLine(error)}`);
      scenes.push({ name: scene.name, error: error.message });
    }
  }
  return { ok: scenes.every((scene) => !scene.error), scenes };
}
