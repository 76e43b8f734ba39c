import { mapOperands } from '../../src/compiler/ir/index.js';
import { emitSample } from '../../src/core/sampler/index.js';
import * as resources from '../../src/drivers/soft/resources/index.js';
import { FORMATS, packPixel } from '../../src/formats/index.js';
import { heap, routine, timeline } from '../../src/runtime/index.js';
import { F32x4 } from '../../src/wasm/index.js';

export const box = (width, height = 1, more = {}) => ({ x: 0, y: 0, z: 0, width, height, depth: 1, ...more });

export function createTexture(format, width, height, more = {}) {
  return resources.createResource({ target: '2d', format, width, height, depth: 1, levels: 1, samples: 1, ...more });
}

function clientImage(format, { width, height, depth }) {
  const rowStride = width * FORMATS[format].blockBytes;
  return { format, data: new Uint8Array(rowStride * height * depth), rowStride, imageStride: rowStride * height };
}

const wholeLevel = (texture, level) => ({ ...texture.layouts[level], x: 0, y: 0, z: 0 });

/** Fills a level with the components that `paint(x, y, z)` gives, and returns its bytes. */
export function paint(texture, level, color) {
  const size = wholeLevel(texture, level);
  const image = clientImage(texture.format, size);
  const { blockBytes } = FORMATS[texture.format];
  for (let i = 0; i < size.width * size.height * size.depth; i++) {
    const row = Math.floor(i / size.width);
    const words = packPixel(texture.format, color(i % size.width, row % size.height, Math.floor(row / size.height)));
    image.data.set(new Uint8Array(words.buffer, 0, blockBytes), i * blockBytes);
  }
  resources.writeTexture(texture, level, size, image);
  return image.data;
}

export function painted(format, width, height, color, more = {}) {
  const texture = createTexture(format, width, height, more);
  for (let level = 0; level < texture.levels; level++) paint(texture, level, (x, y, z) => color(x, y, z, level));
  return texture;
}

export function readLevel(texture, level = 0, format = texture.format) {
  const image = clientImage(format, wholeLevel(texture, level));
  resources.readTexture(texture, level, wholeLevel(texture, level), image);
  return image.data;
}

export const SAMPLER = {
  wrapS: 'clamp_to_edge',
  wrapT: 'clamp_to_edge',
  wrapR: 'clamp_to_edge',
  minFilter: 'linear',
  magFilter: 'linear',
  mipFilter: 'none',
  compareFunc: null,
  minLod: -1000,
  maxLod: 1000,
  maxAnisotropy: 1,
};

export function bind(texture, state = {}, view = {}) {
  return resources.textureBinding(
    resources.createSamplerView(texture, { format: texture.format, firstLevel: 0, lastLevel: 99, ...view }),
    resources.createSamplerState({ ...SAMPLER, ...state }),
  );
}

const [inputs, outputs] = [heap.allocate(256), heap.allocate(64)];

/** Each operand is a number for all lanes, or four of them. The result has the four components of each lane. */
export function sample(binding, kind, operands, { offset, addressing, component } = {}) {
  const { key, keyId } = binding;
  const takesIntegers = kind === 'fetch' || kind === 'size';
  const uniformLod = typeof operands.lod === 'number';
  let count = 0;
  const places = mapOperands(operands, (value) => {
    const isOffset = operands.offset && count >= operands.coords.length;
    const lanes = Array.isArray(value) ? value : [value, value, value, value];
    (takesIntegers || isOffset ? heap.i32 : heap.f32).set(lanes, inputs / 4 + 4 * count);
    return count++;
  });
  binding.prepare();
  timeline.finish();
  routine(
    `test-sample ${keyId} ${kind} ${offset} ${component} ${count} ${uniformLod} ${addressing?.name}`,
    (descriptor) => {
      const operands = mapOperands(places, (place) => F32x4.load(inputs, 16 * place));
      const request = {
        op: { kind, target: key.target, offset, component, uniformLod, lookupCount: keyId % 2 ? 1 : 20 },
        operands,
        channels: 15,
      };
      for (const [i, value] of emitSample(key, descriptor, request, addressing).entries()) value.store(outputs, 16 * i);
    },
  ).run(binding.descriptor());
  const memory = kind === 'size' || FORMATS[key.format].sampleType !== 'float' ? heap.i32 : heap.f32;
  return [0, 1, 2, 3].map((lane) => [0, 1, 2, 3].map((component) => memory[outputs / 4 + 4 * component + lane]));
}

export const reds = (lanes) => lanes.map(([red]) => red);
