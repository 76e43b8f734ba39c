import { HTMLElement } from './element.js';
import { HTMLImageElement } from './image.js';

/** As much of a document as libraries need to make canvases and images, and to listen for input that never comes. */
export class Document extends EventTarget {
  readonly body = new HTMLElement('body');
  readonly baseURI = '';
  readonly #createCanvas: () => object;

  constructor(createCanvas: () => object) {
    super();
    this.#createCanvas = createCanvas;
  }

  createElement(name: string): object {
    const tag = name.toLowerCase();
    if (tag === 'canvas') return this.#createCanvas();
    return tag === 'img' ? new HTMLImageElement() : new HTMLElement(tag);
  }

  createElementNS(_namespace: string, name: string): object {
    return this.createElement(name);
  }
}
