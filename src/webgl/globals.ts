import { Document } from './browser/document.js';
import { HTMLImageElement } from './browser/image.js';
import { Canvas } from './canvas.js';
import * as classes from './classes.js';
import { ImageData } from './image-data.js';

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

/** `window` stays undefined, since libraries take it to mean a whole DOM. */
export function defineGlobals(createCanvas: () => Canvas): void {
  const events = new EventTarget();
  const globals = {
    ...classes,
    ...animationFrames(),
    HTMLCanvasElement: Canvas,
    HTMLImageElement,
    Image: HTMLImageElement,
    ImageData,
    document: new Document(createCanvas),
    addEventListener: events.addEventListener.bind(events),
    removeEventListener: events.removeEventListener.bind(events),
    dispatchEvent: events.dispatchEvent.bind(events),
    self: globalThis,
    navigator: { userAgent: 'softbridge', platform: '', language: 'en', maxTouchPoints: 0 },
  };
  for (const [name, value] of Object.entries(globals)) {
    if ((globalThis as Record<string, unknown>)[name] === undefined) {
      Object.defineProperty(globalThis, name, { value, writable: true, configurable: true });
    }
  }
}
