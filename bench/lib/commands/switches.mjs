// `switches`: what each optimisation, and each further thread, is worth.

import { UsageError } from '../options.mjs';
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
  'two-processes',
];

/** Two single-threaded copies at once share nothing, so their time for a frame is the best that two threads could do. */
function sideBySide(renderer) {
  async function open(scene) {
    const copies = await Promise.all([renderer.open(scene), renderer.open(scene)]);
    const onBoth = (method) => (argument) => Promise.all(copies.map((copy) => copy[method](argument)));
    return {
      capture: async (times) => (await onBoth('capture')(times))[0],
      measure: async (budget) => (await onBoth('measure')(budget)).flat().map((ms) => ms / 2),
      close: onBoth('close'),
    };
  }
  return { open };
}

async function createVariant(name, options) {
  const isSwitch = /^[+-]/.test(name);
  if (!isSwitch && !VARIANTS.includes(name))
    throw new UsageError(`--variants takes ${VARIANTS.join(', ')}; not "${name}".`);
  const renderer = await createRenderer(
    'product',
    options,
    isSwitch ? { SOFTBRIDGE_SWITCHES: name } : { SOFTBRIDGE_THREADS: '1' },
  );
  return { ...(name === 'two-processes' ? sideBySide(renderer) : renderer), name };
}

/** Prints each variant's time as a multiple of the default's. */
export async function switches(options) {
  const variants = options.variants ?? VARIANTS;
  const renderers = [await createRenderer('product', options)];
  for (const name of variants) renderers.push(await createVariant(name, options));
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
