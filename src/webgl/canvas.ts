import type { Screen } from '../pipe/index.js';
import { type ContextAttributes, readAttributes } from './attributes.js';
import { fireContextEvent } from './events.js';
import type { ImageData } from './image-data.js';
import { CANVAS_PIXELS, type SourcePixels, toImageData } from './image-source.js';
import type { WebGL2RenderingContext, WebGLRenderingContext } from './interfaces.js';
import { MessageLog } from './messages.js';
import { encodePng, pngDataUrl } from './png.js';
import { Session } from './session.js';

export const ELEMENT: unique symbol = Symbol('element');

export const CONTEXT_VERSIONS = new Map<string, 1 | 2>([
  ['webgl', 1],
  ['experimental-webgl', 1],
  ['webgl2', 2],
]);

/** A `Buffer` for those who have Node's types. */
type NodeBuffer = typeof globalThis extends { Buffer: { alloc(size: number): infer Bytes } } ? Bytes : Uint8Array;

const DEFAULT_WIDTH = 300;
const DEFAULT_HEIGHT = 150;

/** As an HTML canvas takes it. */
function toSize(value: number, fallback: number): number {
  const size = value >>> 0;
  return size < 2 ** 31 ? size : fallback;
}

/** The part of an HTML canvas that WebGL and its libraries use. */
export class Canvas extends EventTarget {
  /** Libraries write sizes here. Nothing reads them but `clientWidth` and `clientHeight`. */
  style: Record<string, string> = {};

  /** The element of a DOM that this canvas stands behind. */
  declare [ELEMENT]?: object;

  #width: number;
  #height: number;
  #session: Session | undefined;
  readonly #openScreen: () => Screen;

  constructor(openScreen: () => Screen, width = DEFAULT_WIDTH, height = DEFAULT_HEIGHT) {
    super();
    if (typeof openScreen !== 'function') throw new TypeError('Illegal constructor: call createCanvas');
    if (![width, height].every((size) => size >= 0 && size < 2 ** 31)) {
      throw new RangeError(`createCanvas: ${String(width)} by ${String(height)} is not a size in pixels`);
    }
    this.#openScreen = openScreen;
    this.#width = width >>> 0;
    this.#height = height >>> 0;
  }

  get width(): number {
    return this.#width;
  }

  set width(width: number) {
    this.#resize(toSize(width, DEFAULT_WIDTH), this.#height);
  }

  get height(): number {
    return this.#height;
  }

  set height(height: number) {
    this.#resize(this.#width, toSize(height, DEFAULT_HEIGHT));
  }

  get clientWidth(): number {
    return cssPixels(this.style.width, this.width);
  }

  get clientHeight(): number {
    return cssPixels(this.style.height, this.height);
  }

  getBoundingClientRect(): Record<'x' | 'y' | 'left' | 'top' | 'right' | 'bottom' | 'width' | 'height', number> {
    const { clientWidth: width, clientHeight: height } = this;
    return { x: 0, y: 0, left: 0, top: 0, right: width, bottom: height, width, height };
  }

  getContext(type: 'webgl' | 'experimental-webgl', attributes?: ContextAttributes): WebGLRenderingContext | null;
  getContext(type: 'webgl2', attributes?: ContextAttributes): WebGL2RenderingContext | null;
  getContext(type: string, attributes?: ContextAttributes): WebGLRenderingContext | WebGL2RenderingContext | null;
  getContext(type: string, attributes?: ContextAttributes): WebGLRenderingContext | WebGL2RenderingContext | null {
    const version = CONTEXT_VERSIONS.get(`${type}`);
    if (!version) return null;
    if (this.#session && this.#session.version !== version) {
      return this.#refuse(`the canvas already has a WebGL ${this.#session.version} context`);
    }
    if (!this.#session) {
      const settings = readAttributes(attributes);
      try {
        this.#session = new Session(this, this.#openScreen(), version, settings);
      } catch (error) {
        return this.#refuse(`the renderer could not start: ${(error as Error).message}`);
      }
    }
    return this.#session.gl;
  }

  /** The picture, top row first and not premultiplied. */
  toImageData(): ImageData {
    return toImageData(this[CANVAS_PIXELS]());
  }

  /** Always a PNG, which is what a browser gives for a type that it cannot write. */
  toDataURL(_type?: string, _quality?: number): string {
    return this.width * this.height === 0 ? 'data:,' : pngDataUrl(this.toImageData());
  }

  toBuffer(type: 'image/png' = 'image/png'): NodeBuffer {
    if (type !== 'image/png') throw new TypeError(`toBuffer: cannot write ${type}; the only type is image/png`);
    if (this.width * this.height === 0) throw new RangeError('toBuffer: the canvas has no pixels');
    const png = encodePng(this.toImageData());
    return (typeof Buffer === 'undefined' ? png : Buffer.from(png.buffer, png.byteOffset, png.length)) as NodeBuffer;
  }

  [CANVAS_PIXELS](): SourcePixels {
    const { width, height } = this;
    const drawn = width * height > 0 ? this.#session?.readPixels() : undefined;
    if (drawn) return drawn;
    const rows = { format: 'r8g8b8a8_unorm', data: new Uint8Array(4 * width * height), stride: 4 * width } as const;
    return { width, height, rows, isBottomUp: true, isPremultiplied: false };
  }

  #resize(width: number, height: number): void {
    if (width === this.#width && height === this.#height) return;
    this.#width = width;
    this.#height = height;
    this.#session?.resize();
  }

  #refuse(reason: string): null {
    new MessageLog().write(`getContext: ${reason}`);
    fireContextEvent(this, 'webglcontextcreationerror', reason);
    return null;
  }
}

function cssPixels(length: string | undefined, fallback: number): number {
  return /^[\d.]+(px)?$/.test(length ?? '') ? Math.round(Number.parseFloat(length as string)) : fallback;
}
