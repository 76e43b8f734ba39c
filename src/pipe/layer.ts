/** A layer wraps any driver by overriding some of its methods. Objects pass through as they are. */
import type { Context, Screen } from './context.js';
import { clearByWriting, mapByCopying } from './transfers.js';

export interface Layer {
  readonly screen?: Partial<Omit<Screen, 'createContext'>>;
  context(inner: Context): Partial<Context>;
  /** Called before each method of a context that the layer does not override. */
  onOtherCall?(method: string): void;
}

function overlay<T extends object>(inner: T, overrides: Partial<T>, onOtherCall?: (method: string) => void): T {
  const members: Record<PropertyKey, unknown> = { ...overrides };
  return new Proxy(members, {
    has: (_, name) => name in members || name in inner,
    get(_, name) {
      if (Object.hasOwn(members, name)) return members[name];
      const member: unknown = Reflect.get(inner, name);
      if (typeof member !== 'function' || name in Object.prototype) return member;
      members[name] = (...args: unknown[]): unknown => {
        onOtherCall?.(String(name));
        return member.apply(inner, args);
      };
      return members[name];
    },
  }) as T;
}

export function wrapScreen(inner: Screen, layer: Layer): Screen {
  function createContext(): Context {
    const wrapped = inner.createContext();
    const overrides: Partial<Context> = {
      screen,
      // So that the layer sees the writes that these amount to.
      map: (...args) => mapByCopying(context, ...args),
      clearBuffer: (...args) => clearByWriting(context, ...args),
      ...layer.context(wrapped),
    };
    const context = overlay(wrapped, overrides, layer.onOtherCall);
    return context;
  }
  const screen: Screen = overlay(inner, { ...layer.screen, createContext });
  return screen;
}
