import { ImageData } from '../webgl/image-data.js';
import { MessageLog } from '../webgl/messages.js';
import { HTMLElement } from './element.js';
import { loadImage } from './load-image.js';

const NO_PIXELS = new ImageData(0, 0);

/** Loads a file from a URL or a path. Its `width`, `height` and `data` make it a texture source. */
export class HTMLImageElement extends HTMLElement {
  onload: ((event: Event) => void) | null = null;
  onerror: ((event: Event) => void) | null = null;
  complete = true;
  #source = '';
  #pixels = NO_PIXELS;
  #loading: Promise<Error | null> = Promise.resolve(new Error('the image has no source'));

  constructor() {
    super('img');
    this.addEventListener('load', (event) => this.onload?.(event));
    this.addEventListener('error', (event) => this.onerror?.(event));
  }

  get src(): string {
    return this.#source;
  }

  set src(source: string) {
    this.#source = `${source}`;
    this.complete = false;
    const loading: Promise<Error | null> = loadImage(this.#source)
      .catch((error: Error) => error)
      .then((result) =>
        loading === this.#loading ? this.#finish(result) : new Error('the image was given another source'),
      );
    this.#loading = loading;
  }

  get naturalWidth(): number {
    return this.#pixels.width;
  }

  get naturalHeight(): number {
    return this.#pixels.height;
  }

  get width(): number {
    return this.#pixels.width;
  }

  /** The size on a page, which no texture depends on. */
  set width(_width: number) {}

  get height(): number {
    return this.#pixels.height;
  }

  set height(_height: number) {}

  get data(): Uint8ClampedArray {
    return this.#pixels.data;
  }

  async decode(): Promise<void> {
    const error = await this.#loading;
    if (error) throw error;
  }

  #finish(result: ImageData | Error): Error | null {
    const error = result instanceof ImageData ? null : result;
    this.#pixels = result instanceof ImageData ? result : NO_PIXELS;
    this.complete = true;
    if (error && this.#source) new MessageLog().write(`Image: ${error.message}`);
    this.dispatchEvent(Object.assign(new Event(error ? 'error' : 'load'), { message: error?.message }));
    return error;
  }
}
