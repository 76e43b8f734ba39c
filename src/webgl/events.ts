import { defineInterface } from './idl.js';

export interface WebGLContextEventInit {
  bubbles?: boolean;
  cancelable?: boolean;
  composed?: boolean;
  statusMessage?: string;
}

export class WebGLContextEvent extends Event {
  readonly #statusMessage: string;

  constructor(type: string, init: WebGLContextEventInit | null = {}) {
    super(type, init ?? {});
    this.#statusMessage = init?.statusMessage === undefined ? '' : `${init.statusMessage}`;
  }

  get statusMessage(): string {
    return this.#statusMessage;
  }
}
defineInterface(WebGLContextEvent, 'WebGLContextEvent');

/** Returns whether a listener called `preventDefault`. */
export function fireContextEvent(target: EventTarget, type: string, statusMessage = ''): boolean {
  return !target.dispatchEvent(new WebGLContextEvent(type, { cancelable: true, statusMessage }));
}

// Taken now, so that a test's fake timers do not stop queries from finishing.
const schedule: (task: () => void) => unknown = globalThis.setImmediate ?? globalThis.setTimeout;

/** Runs `task` once the application has returned to the event loop. */
export function queueTask(task: () => void): void {
  schedule(task);
}
