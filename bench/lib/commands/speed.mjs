// `speed`: the median time of a frame, for every scene and renderer.

import { assertNotBlank, toPicture } from '../picture.mjs';
import { createContenders } from '../renderers/index.mjs';
import { firstLine, formatNumber, geometricMean, median, printRow } from '../report.mjs';
import { loadScenes } from '../scenes.mjs';

/** Renderers take turns this many times, so that a change in the machine's load falls on all alike. */
const ROUNDS = 3;

export async function speed(options) {
  const renderers = await createContenders(options);
  const chosen = await loadScenes(options);
  const names = renderers.map((renderer) => renderer.name);
  const rivals = names.includes('product') ? options.peers : [];
  printRow('scene', [...names.map((name) => `${name} ms`), ...rivals.map((name) => `${name}/product`)]);

  function printSummary(label, millisecondsOf) {
    const ms = mapKeys(names, millisecondsOf);
    const ratios = mapKeys(rivals, (name) => ms[name] / ms.product);
    printRow(label, [
      ...names.map((name) => formatNumber(ms[name], 1)),
      ...rivals.map((name) => formatNumber(ratios[name], 2)),
    ]);
    return { ms, ratios };
  }

  const scenes = [];
  for (const scene of chosen) {
    const runs = await timeScene(scene, renderers, options.seconds);
    scenes.push({
      name: scene.name,
      ...printSummary(scene.name, (name) => (runs[name].error ? NaN : median(runs[name].durations))),
      frames: mapKeys(names, (name) => runs[name].durations.length),
      errors: mapKeys(names, (name) => runs[name].error),
    });
  }

  // A renderer that fails a scene gets no mean: leaving the scene out would flatter it.
  const means = printSummary('geometric mean', (name) => geometricMean(scenes.map((scene) => scene.ms[name])));
  return { ok: !Object.values(means.ms).some(Number.isNaN), scenes, geometricMean: means };
}

async function timeScene(scene, renderers, seconds) {
  const runs = renderers.map((renderer) => ({ renderer, durations: [] }));

  /** Runs `step` on one renderer at a time; one that fails drops out and the others go on. */
  async function inTurn(step) {
    for (const run of runs.filter(({ error }) => !error)) {
      try {
        await step(run);
      } catch (error) {
        console.error(`${scene.name} on ${run.renderer.name}: ${firstLine(error)}`);
        run.error = error.message || String(error);
        await run.playback?.close();
      }
    }
  }

  const turn = { seconds: seconds / ROUNDS, minFrames: 2 };
  await inTurn(async (run) => {
    run.playback = await run.renderer.open(scene);
    await run.playback.capture(); // The first frame compiles the shaders; the warm-up comes after it.
    await run.playback.measure(turn);
  });
  for (let round = 0; round < ROUNDS; round++) {
    await inTurn(async (run) => run.durations.push(...(await run.playback.measure(turn))));
  }
  await inTurn(async (run) => assertNotBlank(toPicture(await run.playback.capture())));
  await inTurn((run) => run.playback.close());

  return Object.fromEntries(runs.map((run) => [run.renderer.name, run]));
}

function mapKeys(keys, valueFor) {
  return Object.fromEntries(keys.map((key) => [key, valueFor(key)]));
}
