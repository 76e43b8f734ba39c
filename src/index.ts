import { createSoftScreen } from './drivers/soft/index.js';
import type { Screen } from './pipe/index.js';
import { Canvas } from './webgl/canvas.js';

export { setThreadCount } from './runtime/index.js';
export type { ContextAttributes } from './webgl/attributes.js';
export * from './webgl/classes.js';
export { installGlobals } from './webgl/globals.js';
export type { TexImageSource } from './webgl/image-source.js';
export { type MessageHandler, setMessageHandler } from './webgl/messages.js';
export type { Canvas };

let screen: Screen | undefined;

function openScreen(): Screen {
  screen ??= createSoftScreen();
  return screen;
}

/** A canvas that gives WebGL contexts. As in a browser, the default size is 300 by 150. */
export function createCanvas(width?: number, height?: number): Canvas {
  return new Canvas(openScreen, width, height);
}
