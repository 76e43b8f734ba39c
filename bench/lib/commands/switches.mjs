// `switches`: what each optimisation, and each further thread, is worth.

import { UsageError } from '../options.mjs';
import { createRenderer } from '../renderers/index.mjs';
import { formatNumber, geometricMean, median, printRow } from '../report.mjs';
import { loadScenes } from '../scenes.mjs';

const WARM_UP_FRAMES = 16;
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
      measure: async (budget) => {
        const [first, second] = await onBoth('measure')(budget);
        return first.map((ms, frame) => 1 / (1 / ms + 1 / second[frame]));
      },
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

/** All draw the same few frames, one after another, so that each time can be set against one from the same moment. */
async function timeInTurns(scene, renderers, seconds) {
  const playbacks = [];
  try {
    for (const renderer of renderers) playbacks.push(await renderer.open(scene));
    for (const playback of playbacks) await playback.measure({ seconds: 0, minFrames: WARM_UP_FRAMES });
    const times = playbacks.map(() => []);
    for (const end = performance.now() + 1000 * seconds * playbacks.length; performance.now() < end; ) {
      for (const [i, playback] of playbacks.entries()) {
        times[i].push(Math.min(...(await playback.measure({ seconds: 0, minFrames: 2 }))));
      }
    }
    return times;
  } finally {
    await Promise.all(playbacks.map((playback) => playback.close()));
  }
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
    const [usual, ...others] = await timeInTurns(scene, renderers, options.seconds);
    const ratios = Object.fromEntries(
      variants.map((name, i) => [name, median(others[i].map((ms, turn) => ms / usual[turn]))]),
    );
    scenes.push({ name: scene.name, ms: median(usual), ratios });
    printRatios(scene.name, (name) => ratios[name]);
  }
  printRatios('geometric mean', (name) => geometricMean(scenes.map(({ ratios }) => ratios[name])));
  return { ok: true, scenes };
}
