// Canvas elements. Each one is a canvas of the implementation, with the members of an
// element added to it, so `gl.canvas`, resizing and events are the implementation's own work.

import { Surface2d } from './canvas-2d.mjs';
import { defineElement, document, HTMLElement } from './dom.mjs';
import { getPixels, ImageData, NO_PIXELS } from './images.mjs';

const UPLOAD_METHODS = ['texImage2D', 'texSubImage2D', 'texImage3D', 'texSubImage3D'];

/** The canvases that have a 2D context, which the implementation knows nothing about. */
const surfaces = new WeakMap();
const webglContexts = new WeakMap();
const canvases = new WeakSet();
const wrappers = new WeakSet();

/** Defines the canvas element and returns the global classes that go with it. */
export function defineCanvases(implementation, harness) {
  function createCanvas(width, height) {
    const canvas = implementation.createCanvas(width, height);
    canvases.add(canvas);
    takeOverGetContext(canvas, harness);
    addMembers(canvas, { [getPixels]: () => surfaces.get(canvas)?.[getPixels]() ?? canvas.toImageData() });
    return canvas;
  }

  function createCanvasElement(width = 300, height = 150) {
    const canvas = createCanvas(width, height);
    addMembers(canvas, { cloneNode: () => createCanvasElement(canvas.width, canvas.height) });
    lendMembers(new HTMLElement('canvas'), canvas);
    return canvas;
  }

  defineElement('canvas', createCanvasElement);
  return {
    HTMLCanvasElement: canvasClass(createCanvasElement, true),
    OffscreenCanvas: canvasClass(createCanvas, false),
  };
}

/** Its instances are the implementation's canvases, so they do not inherit from it. */
function canvasClass(create, isElement) {
  function Canvas(width, height) {
    return create(width, height);
  }
  return Object.defineProperty(Canvas, Symbol.hasInstance, {
    value: (candidate) => canvases.has(candidate) && 'tagName' in candidate === isElement,
  });
}

/**
 * Showing a canvas clears its drawing buffer unless that is to be preserved. The public API
 * has no call for showing one, but a change of size and back has the same effect.
 */
export function presentCanvases() {
  for (const canvas of document.querySelectorAll('canvas')) {
    const attributes = webglContexts.get(canvas)?.getContextAttributes?.();
    if (!attributes || attributes.preserveDrawingBuffer) continue;
    canvas.width += 1;
    canvas.width -= 1;
  }
}

function takeOverGetContext(canvas, harness) {
  const getWebglContext = canvas.getContext.bind(canvas);
  addMembers(canvas, {
    getContext(type, ...rest) {
      if (type === '2d' && !webglContexts.has(canvas)) return (surfaces.get(canvas) ?? switchTo2d(canvas)).context;
      if (surfaces.has(canvas)) return null;

      const gl = getWebglContext(type, ...rest);
      if (gl && !webglContexts.has(canvas)) {
        webglContexts.set(canvas, gl);
        adaptContext(gl, harness);
      }
      return gl;
    },
  });
}

function switchTo2d(canvas) {
  const surface = new Surface2d(canvas);
  surfaces.set(canvas, surface);
  addMembers(canvas, { toDataURL: (type) => surface.toDataURL(type) });
  for (const name of ['width', 'height']) {
    Object.defineProperty(canvas, name, {
      get: () => surface[name],
      set: (value) => (surface[name] = value),
    });
  }
  return surface;
}

/** The only two places where the runner stands between a page and a WebGL context. */
function adaptContext(gl, harness) {
  for (const name of UPLOAD_METHODS) {
    wrapMethod(gl, name, (original, self, args) => original.apply(self, args.map(toTextureSource)));
  }
  wrapMethod(gl, 'getExtension', (original, self, args) => {
    const extension = original.apply(self, args);
    harness.noteExtensionRequest(String(args[0]), Boolean(extension));
    return extension;
  });
}

/** Turns the runner's images and 2D canvases into sources that the public API accepts. */
function toTextureSource(value) {
  const surface = surfaces.get(value);
  if (surface?.isEmpty) return NO_PIXELS;
  if (surface) return { width: surface.width, height: surface.height, getContext: value.getContext };
  if (canvases.has(value) || value instanceof ImageData) return value;
  return value?.[getPixels]?.() ?? value;
}

/** Replaces a method where it is defined, since pages check which properties a context has. */
function wrapMethod(object, name, around) {
  const original = object[name];
  if (typeof original !== 'function' || wrappers.has(original)) return;

  const wrapper = new Proxy(original, { apply: around });
  wrappers.add(wrapper);
  let owner = object;
  while (!Object.hasOwn(owner, name)) owner = Object.getPrototypeOf(owner);
  Object.defineProperty(owner, name, { value: wrapper });
}

/** Copies the fields, methods and accessors of an element that `borrower` lacks. */
function lendMembers(element, borrower) {
  for (let owner = element; owner !== EventTarget.prototype; owner = Object.getPrototypeOf(owner)) {
    for (const name of Object.getOwnPropertyNames(owner)) {
      if (!(name in borrower)) Object.defineProperty(borrower, name, Object.getOwnPropertyDescriptor(owner, name));
    }
  }
}

function addMembers(object, members) {
  Object.defineProperties(object, Object.getOwnPropertyDescriptors(members));
}
