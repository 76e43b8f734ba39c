// ImageData, images and bitmaps. Pixels are always RGBA8, top row first.

import { Buffer } from 'node:buffer';
import { HTMLElement } from './dom.mjs';
import { delayLoadEvent, fire, nextTask } from './events.mjs';
import { requireDependency } from './job.mjs';
import { readResource, resolveUrl } from './resources.mjs';

/** The method by which anything that can be drawn gives its { width, height, data }. */
export const getPixels = Symbol('getPixels');

export const NO_PIXELS = { width: 0, height: 0, data: new Uint8ClampedArray(0) };

export class ImageData {
  /** Takes (width, height) or (data, width, height?). */
  constructor(...args) {
    const data = typeof args[0] === 'object' ? args.shift() : undefined;
    const [width, height = data.length / (4 * width)] = args;
    this.width = width;
    this.height = height;
    this.data = data ?? new Uint8ClampedArray(4 * width * height);
  }

  [getPixels]() {
    return this;
  }
}

export class HTMLImageElement extends HTMLElement {
  complete = true;
  #src = '';
  #pixels = NO_PIXELS;
  #loading;
  #width;
  #height;

  constructor(width, height) {
    super('img');
    this.#width = width;
    this.#height = height;
  }

  get src() {
    return this.#src;
  }

  set src(reference) {
    const src = resolveUrl(reference).href;
    this.#src = src;
    this.complete = false;
    this.#loading = nextTask().then(() => src === this.#src && this.#load());
    delayLoadEvent(this.#loading);
  }

  get naturalWidth() {
    return this.#pixels.width;
  }

  get naturalHeight() {
    return this.#pixels.height;
  }

  get width() {
    return this.#width ?? this.naturalWidth;
  }

  set width(width) {
    this.#width = width;
  }

  get height() {
    return this.#height ?? this.naturalHeight;
  }

  set height(height) {
    this.#height = height;
  }

  async decode() {
    await this.#loading;
    if (this.#pixels === NO_PIXELS) throw new DOMException(`cannot load ${this.#src}`, 'EncodingError');
  }

  [getPixels]() {
    return this.#pixels;
  }

  #load() {
    try {
      this.#pixels = decodeImage(readResource(this.#src));
    } catch {
      this.#pixels = NO_PIXELS;
    }
    this.complete = true;
    fire(this, this.#pixels === NO_PIXELS ? 'error' : 'load');
  }
}

/** Its pixels are already flipped and premultiplied as was asked when it was made. */
export class ImageBitmap {
  #pixels;

  constructor(pixels) {
    this.#pixels = pixels;
  }

  get width() {
    return this.#pixels.width;
  }

  get height() {
    return this.#pixels.height;
  }

  close() {
    this.#pixels = NO_PIXELS;
  }

  [getPixels]() {
    return this.#pixels;
  }
}

/** Takes (source, options?) or, for a rectangle inside the source, (source, x, y, width, height, options?). */
export async function createImageBitmap(source, ...args) {
  const pixels = source instanceof Blob ? decodeImage(Buffer.from(await source.arrayBuffer())) : source[getPixels]();
  const [left, top, width, height, options = {}] =
    args.length > 1 ? args : [0, 0, pixels.width, pixels.height, ...args];

  const copy = new ImageData(width, height);
  for (let y = 0; y < height; y++) {
    const row = top + (options.imageOrientation === 'flipY' ? height - 1 - y : y);
    const start = 4 * (row * pixels.width + left);
    copy.data.set(pixels.data.subarray(start, start + 4 * width), 4 * width * y);
  }
  if (options.premultiplyAlpha === 'premultiply') premultiply(copy.data);
  return new ImageBitmap(copy);
}

function premultiply(data) {
  for (let pixel = 0; pixel < data.length; pixel += 4) {
    for (let channel = 0; channel < 3; channel++) data[pixel + channel] *= data[pixel + 3] / 255;
  }
}

/** Decodes a PNG or a JPEG as stored: no premultiplying, gamma, colour profile or rotation. */
function decodeImage(bytes) {
  const isPng = bytes.toString('latin1', 1, 4) === 'PNG';
  const { width, height, data } = isPng
    ? requireDependency('pngjs').PNG.sync.read(bytes)
    : requireDependency('jpeg-js').decode(bytes, { useTArray: true });
  return new ImageData(new Uint8ClampedArray(data), width, height);
}
