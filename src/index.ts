import { createSoftScreen } from './drivers/soft/index.js';
import type { Screen } from './pipe/index.js';
import { setThreadCount as setThreads } from './runtime/index.js';
import { Canvas } from './webgl/canvas.js';
import { defineGlobals } from './webgl/globals.js';

export type { ContextAttributes } from './webgl/attributes.js';
export * from './webgl/classes.js';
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

/** Defines the `WebGL*` classes and the browser globals that graphics libraries use, and replaces none that exists. */
export function installGlobals(): void {
  defineGlobals(createCanvas);
}

/** How many threads render, the calling one included. It overrides `SOFTBRIDGE_THREADS`. */
export function setThreadCount(count: number): void {
  setThreads(count);
}
