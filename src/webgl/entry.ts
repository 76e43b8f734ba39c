// biome-ignore-all lint/complexity/noArguments: WebIDL counts arguments, and a rest parameter would allocate
// Turns a function of converted arguments into a method that behaves as WebIDL and WebGL say.
// The uniform… methods, which are called most of all, do the same by hand.

import type { Context } from './context.js';
import { type Converter, tooFewArguments } from './idl.js';
import { STATE } from './objects.js';

/** A context, or one of its extension objects. */
export interface Host {
  readonly [STATE]: Context;
}

type AnyConverter = Converter<never, unknown>;
type Optional<In, Out> = Converter<In | undefined, Out> & { readonly optional: true };

type Outputs<C> = { -readonly [K in keyof C]: C[K] extends Converter<never, infer Out> ? Out : never };
type Inputs<C> = C extends readonly [infer First, ...infer Rest]
  ? First extends Converter<infer In, unknown>
    ? First extends { optional: true }
      ? [In?, ...Inputs<Rest>]
      : [In, ...Inputs<Rest>]
    : never
  : [];

export function optional<In, Out>(convert: Converter<In, Out>, fallback: Out): Optional<In, Out> {
  const converter = (value: In | undefined) => (value === undefined ? fallback : convert(value));
  return Object.assign(converter, { optional: true } as const);
}

type Body = (c: Context, ...args: unknown[]) => unknown;

/** Converts the arguments and runs the body. Up to six arguments, which covers the hot methods, it allocates nothing. */
function wrap(converters: readonly AnyConverter[], body: Body, onError: unknown, onLost: unknown): unknown {
  const required = converters.filter((convert) => !('optional' in convert)).length;
  const count = converters.length;
  const [to0, to1, to2, to3, to4, to5] = converters;
  const { method } = {
    method(this: Host, a0: never, a1: never, a2: never, a3: never, a4: never, a5: never): unknown {
      const c = this[STATE];
      try {
        if (arguments.length < required) throw tooFewArguments(required);
        const v0 = count > 0 ? to0(a0) : undefined;
        const v1 = count > 1 ? to1(a1) : undefined;
        const v2 = count > 2 ? to2(a2) : undefined;
        const v3 = count > 3 ? to3(a3) : undefined;
        const v4 = count > 4 ? to4(a4) : undefined;
        const v5 = count > 5 ? to5(a5) : undefined;
        let rest: unknown[] | undefined;
        for (let i = 6; i < count; i++) {
          rest ??= [];
          rest.push(converters[i](arguments[i] as never));
        }
        if (c.lost && onLost !== RUN_ANYWAY) return onLost;
        return rest ? body(c, v0, v1, v2, v3, v4, v5, ...rest) : body(c, v0, v1, v2, v3, v4, v5);
      } catch (error) {
        c.report(method.name, error);
        return onError;
      }
    },
  };
  return Object.defineProperty(method, 'length', { value: required });
}

const RUN_ANYWAY = Symbol('run anyway');

/** A method that returns nothing, and does nothing while the context is lost. */
export function command<const C extends readonly AnyConverter[]>(
  converters: C,
  body: (c: Context, ...args: Outputs<C>) => void,
): (...args: Inputs<C>) => void {
  return wrap(converters, body as never, undefined, undefined) as never;
}

/** A method that returns `onError` after an error, and `onLost` while the context is lost. */
export function query<const C extends readonly AnyConverter[], Result, Fallback = null>(
  converters: C,
  body: (c: Context, ...args: Outputs<C>) => Result,
  onError: Fallback = null as Fallback,
  onLost: Fallback = onError,
): (...args: Inputs<C>) => Result | Fallback {
  return wrap(converters, body as never, onError, onLost) as never;
}

/** A method whose body runs even while the context is lost. */
export function always<const C extends readonly AnyConverter[], Result>(
  converters: C,
  body: (c: Context, ...args: Outputs<C>) => Result,
): (...args: Inputs<C>) => Result {
  return wrap(converters, body as never, null, RUN_ANYWAY) as never;
}

type AnyMethod = (...args: never[]) => unknown;
type Intersection<List> = List extends readonly [infer First, ...infer Rest] ? First & Intersection<Rest> : unknown;

const variantsOf = new WeakMap<AnyMethod, readonly AnyMethod[]>();

/** Overloads, as WebIDL resolves them: `choose` gives the position of the one that fits the arguments. */
export function overloaded<const Variants extends readonly AnyMethod[]>(
  choose: (args: readonly unknown[]) => number,
  ...variants: Variants
): Intersection<Variants> {
  const { method } = {
    method(this: Host, ...args: never[]): unknown {
      return variants[choose(args)].apply(this, args);
    },
  };
  variantsOf.set(method, variants);
  return Object.defineProperty(method, 'length', { value: Math.min(...variants.map((v) => v.length)) }) as never;
}

function christen(method: AnyMethod, name: string): void {
  if (method.name === 'method') Object.defineProperty(method, 'name', { value: name });
  for (const variant of variantsOf.get(method) ?? []) christen(variant, name);
}

/** Puts methods on a prototype or an extension object, and tells each its name, which messages use. */
export function installMethods(target: object, methods: Record<string, AnyMethod>, suffix = ''): void {
  for (const [name, method] of Object.entries(methods)) {
    christen(method, name);
    (target as Record<string, AnyMethod>)[name + suffix] = method;
  }
}
