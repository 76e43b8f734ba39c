// `switches`: what each optimisation, and each further thread, is worth.

import { createRenderer } from '../renderers/index.mjs';
import { formatNumber, geometricMean, median, printRow } from '../report.mjs';
import { loadScenes } from '../scenes.mjs';
import { timeScene } from './speed.mjs';

const VARIANTS = [
  '-scalarExtraction',
  '+divergenceElimination',
  '+prefetch',
  '+branchSpecialization',
  '-deferredVaryings',
  '-hiddenSurfaceRemoval',
  '-hierarchicalTests',
  '-fastClears',
  '-sampleCompression',
  'one-thread',
];

const environmentFor = (variant) =>
  variant === 'one-thread' ? { SOFTBRIDGE_THREADS: '1' } : { SOFTBRIDGE_SWITCHES: variant };

/** Prints each variant's time as a multiple of the default's. */
export async function switches(options) {
  const variants = options.variants ?? VARIANTS;
  const renderers = [await createRenderer('product', options)];
  for (const name of variants) {
    renderers.push({ ...(await createRenderer('product', options, environmentFor(name))), name });
  }
  const printRatios = (label, ratioOf) =>
    printRow(
      label,
      variants.map((name) => formatNumber(ratioOf(name), 2)),
    );
  printRow(
    'scene',
    variants.map((name) => name.slice(0, 20)),
  );

  const scenes = [];
  for (const scene of await loadScenes(options)) {
    const runs = await timeScene(scene, renderers, options.seconds);
    const ms = (name) => (runs[name].error ? NaN : median(runs[name].durations));
    const ratios = Object.fromEntries(variants.map((name) => [name, ms(name) / ms('product')]));
    scenes.push({ name: scene.name, ms: ms('product'), ratios });
    printRatios(scene.name, (name) => ratios[name]);
  }
  printRatios('geometric mean', (name) => geometricMean(scenes.map(({ ratios }) => ratios[name])));
  return { ok: !scenes.some(({ ratios }) => Object.values(ratios).some(Number.isNaN)), scenes };
}
