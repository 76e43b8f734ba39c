// Gives WebGL to the canvas elements of a DOM: jsdom's, happy-dom's or a browser's.

import type { ContextAttributes } from '../webgl/attributes.js';
import { type Canvas, CONTEXT_VERSIONS, ELEMENT } from '../webgl/canvas.js';
import type { WebGLContextEvent } from '../webgl/events.js';
import { CANVAS_PIXELS } from '../webgl/image-source.js';
import { STATE } from '../webgl/objects.js';
import type { Session } from '../webgl/session.js';

interface Context2d {
  putImageData(image: object, x: number, y: number): void;
}

interface CanvasElement {
  width: number;
  height: number;
  getContext(type: string, attributes?: ContextAttributes): object | null;
  setAttribute(name: string, value: string): void;
  toDataURL(type?: string, quality?: number): string;
  toBlob(callback: (blob: object | null) => void, type?: string, quality?: number): void;
  dispatchEvent(event: object): boolean;
}

export interface DomWindow {
  readonly HTMLCanvasElement: { readonly prototype: CanvasElement };
  readonly Event: new (type: string, init: { cancelable: boolean }) => object;
  readonly Blob: new (parts: Uint8Array[], options: { type: string }) => object;
  readonly requestAnimationFrame: (callback: () => void) => number;
  readonly ImageData: new (data: Uint8ClampedArray, width: number, height: number) => object;
}

const CONTEXT_EVENTS = ['webglcontextlost', 'webglcontextrestored', 'webglcontextcreationerror'];
const ADOPTED = Symbol.for('softbridge.adopted');

/** Shows each frame through the element's 2D context, as soon as the script that drew it has returned. */
function present(session: Session, screen: Context2d, { ImageData, requestAnimationFrame }: DomWindow): void {
  let isComposited = false;
  const show = (): void => {
    const { data, width, height } = session.canvas.toImageData();
    if (data.length > 0) screen.putImageData(new ImageData(data, width, height), 0, 0);
    session.onDraw = beginDrawing;
  };
  const beginDrawing = (): void => {
    session.onDraw = null;
    // A browser clears a buffer that it has composited. Waiting for the next draw leaves it readable until then.
    if (isComposited && !session.attributes.preserveDrawingBuffer) session.resize();
    isComposited = false;
    requestAnimationFrame(() => {
      isComposited = true;
    });
    queueMicrotask(show);
  };
  session.onDraw = beginDrawing;
}

/** With `hasDisplay`, what is drawn also appears on the page. */
export function adoptCanvasElements(window: DomWindow, createCanvas: () => Canvas, hasDisplay: boolean): void {
  const { prototype } = window.HTMLCanvasElement;
  if (ADOPTED in prototype) return;
  Object.defineProperty(prototype, ADOPTED, { value: true });
  const { getContext, setAttribute, toDataURL, toBlob } = prototype;
  const canvases = new WeakMap<CanvasElement, Canvas>();
  const hasOtherContext = new WeakSet<CanvasElement>();

  function copySize(element: CanvasElement, canvas = canvases.get(element)): void {
    if (canvas) Object.assign(canvas, { width: element.width, height: element.height });
  }

  function createBacking(element: CanvasElement): Canvas {
    const canvas = Object.assign(createCanvas(), { [ELEMENT]: element });
    copySize(element, canvas);
    for (const type of CONTEXT_EVENTS) {
      canvas.addEventListener(type, (event) => {
        const { statusMessage } = event as WebGLContextEvent;
        const copy = Object.assign(new window.Event(type, { cancelable: true }), { statusMessage });
        if (!element.dispatchEvent(copy)) event.preventDefault();
      });
    }
    return canvas;
  }

  prototype.getContext = function (this: CanvasElement, type, attributes) {
    const known = canvases.get(this);
    if (known) return known.getContext(type, attributes);
    if (!CONTEXT_VERSIONS.has(type)) {
      const context = getContext.call(this, type, attributes);
      if (context) hasOtherContext.add(this);
      return context;
    }
    if (hasOtherContext.has(this)) return null;
    const canvas = createBacking(this);
    const gl = canvas.getContext(type, attributes);
    if (!gl) return null;
    canvases.set(this, canvas);
    Object.defineProperty(this, CANVAS_PIXELS, { value: () => canvas[CANVAS_PIXELS]() });
    if (hasDisplay) present(gl[STATE].session, getContext.call(this, '2d') as Context2d, window);
    return gl;
  };

  prototype.toDataURL = function (this: CanvasElement, ...args) {
    return canvases.get(this)?.toDataURL() ?? toDataURL.apply(this, args);
  };

  prototype.toBlob = function (this: CanvasElement, callback, ...args) {
    const canvas = canvases.get(this);
    if (!canvas) return toBlob.call(this, callback, ...args);
    const blob = canvas.width * canvas.height > 0 ? new window.Blob([canvas.toBuffer()], { type: 'image/png' }) : null;
    setTimeout(() => callback(blob), 0);
  };

  prototype.setAttribute = function (this: CanvasElement, name, value) {
    setAttribute.call(this, name, value);
    copySize(this);
  };

  for (const side of ['width', 'height']) {
    const original = Object.getOwnPropertyDescriptor(prototype, side);
    Object.defineProperty(prototype, side, {
      ...original,
      set(this: CanvasElement, size: number) {
        original?.set?.call(this, size);
        copySize(this);
      },
    });
  }
}
