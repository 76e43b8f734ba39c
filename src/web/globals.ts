import { isBrowser } from '../runtime/index.js';
import { Canvas } from '../webgl/canvas.js';
import * as classes from '../webgl/classes.js';
import { ImageData } from '../webgl/image-data.js';
import { createImageBitmap, ImageBitmap } from './bitmap.js';
import { Document } from './document.js';
import { HTMLImageElement } from './image.js';

const FRAME_MS = 1000 / 60;

/** Frames at 60 Hz. They keep the process alive, as any timer does, until the last callback has run. */
function animationFrames() {
  const callbacks = new Map<number, (time: number) => void>();
  let lastHandle = 0;
  let isScheduled = false;

  function runFrame(): void {
    isScheduled = false;
    const now = performance.now();
    for (const [handle, callback] of [...callbacks]) {
      if (callbacks.delete(handle)) callback(now);
    }
  }

  return {
    requestAnimationFrame(callback: (time: number) => void): number {
      if (typeof callback !== 'function') throw new TypeError('requestAnimationFrame: expected a function');
      callbacks.set(++lastHandle, callback);
      if (!isScheduled) setTimeout(runFrame, FRAME_MS - (performance.now() % FRAME_MS));
      isScheduled = true;
      return lastHandle;
    },
    cancelAnimationFrame(handle: number): void {
      callbacks.delete(handle);
    },
  };
}

/** three.js's loaders make these. */
class ProgressEvent extends Event {
  readonly lengthComputable: boolean;
  readonly loaded: number;
  readonly total: number;

  constructor(type: string, { lengthComputable = false, loaded = 0, total = 0 } = {}) {
    super(type);
    [this.lengthComputable, this.loaded, this.total] = [lengthComputable, loaded, total];
  }
}

function define(name: string, value: unknown): void {
  Object.defineProperty(globalThis, name, { value, writable: true, configurable: true });
}

/** Libraries tell a context's version with `instanceof`, which a host's own classes would fail. */
export function replaceWebGLClasses(): void {
  for (const [name, value] of Object.entries(classes)) define(name, value);
}

/** `window` stays undefined, since libraries take it to mean a whole DOM. */
export function defineGlobals(createCanvas: () => Canvas, OffscreenCanvas: object): void {
  const events = new EventTarget();
  const globals = {
    ...classes,
    ...animationFrames(),
    HTMLCanvasElement: Canvas,
    HTMLImageElement,
    Image: HTMLImageElement,
    ImageBitmap,
    ImageData,
    OffscreenCanvas,
    ProgressEvent,
    createImageBitmap,
    document: isBrowser ? undefined : new Document(createCanvas),
    addEventListener: events.addEventListener.bind(events),
    removeEventListener: events.removeEventListener.bind(events),
    dispatchEvent: events.dispatchEvent.bind(events),
    self: globalThis,
    navigator: { userAgent: 'softbridge', platform: '', language: 'en', maxTouchPoints: 0 },
  };
  for (const [name, value] of Object.entries(globals)) {
    if (value && (globalThis as Record<string, unknown>)[name] === undefined) define(name, value);
  }
}
