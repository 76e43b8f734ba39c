// `softbridge/register`: gives WebGL to the page's canvas elements, or makes up for there being no page.

import { createCanvas, installGlobals } from './index.js';
import { isBrowser } from './runtime/index.js';
import { adoptCanvasElements, type DomWindow } from './web/dom-canvas.js';
import { replaceWebGLClasses } from './web/globals.js';

const scope = globalThis as { HTMLCanvasElement?: { prototype: object } };

if (scope.HTMLCanvasElement && 'setAttribute' in scope.HTMLCanvasElement.prototype) {
  adoptCanvasElements(globalThis as unknown as DomWindow, createCanvas, isBrowser);
}
replaceWebGLClasses();
installGlobals();
