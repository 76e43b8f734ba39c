export type MessageHandler = (message: string) => void;

/** As in browsers, one context may fill the console only so far. */
const CONSOLE_LIMIT = 32;

let handler: MessageHandler | null | undefined;

/**
 * Chooses where the explanations of GL errors go. A function receives all of them, `null` silences them, and
 * `undefined` restores the default: the first 32 of each context go to `console.warn`.
 */
export function setMessageHandler(newHandler?: MessageHandler | null): void {
  if (newHandler != null && typeof newHandler !== 'function') {
    throw new TypeError('setMessageHandler: the handler must be a function, null or undefined');
  }
  handler = newHandler;
}

/** The messages of one context. */
export class MessageLog {
  private printed = 0;

  write(text: string): void {
    if (handler !== undefined) {
      handler?.(`WebGL: ${text}`);
    } else if (this.printed < CONSOLE_LIMIT) {
      console.warn(`WebGL: ${text}`);
      if (++this.printed === CONSOLE_LIMIT) console.warn('WebGL: too many errors; this context will report no more');
    }
  }
}
