// A page for the libraries that need one. Import it before softbridge/register.

import { JSDOM } from 'jsdom';

const { window } = new JSDOM('<!doctype html>', { url: 'http://localhost/', pretendToBeVisual: true });
for (const name of Object.getOwnPropertyNames(window)) {
  if (!(name in globalThis) || /^(Event|EventTarget|CustomEvent|AbortController|AbortSignal)$/.test(name)) {
    Object.defineProperty(globalThis, name, { value: window[name], writable: true, configurable: true });
  }
}

// jsdom has no layout. Here an element is as large as its style says, and never changes or leaves the view.
for (const [size, side] of Object.entries({ clientWidth: 'width', clientHeight: 'height' })) {
  Object.defineProperty(window.HTMLElement.prototype, size, {
    get() {
      return Number.parseInt(this.style[side], 10) || this[side] || 0;
    },
  });
}
globalThis.ResizeObserver = globalThis.IntersectionObserver = class {
  observe() {}
  unobserve() {}
  disconnect() {}
};
globalThis.matchMedia = window.matchMedia = () => Object.assign(new EventTarget(), { matches: false });
process.browser = true; // luma.gl, under deck.gl, ignores the DOM unless it sees this.
