// The objects that applications hold. Each is an empty handle, with the real state behind a symbol.

import { invalidOperation, invalidValue } from './errors.js';
import { type Converter, defineInterface, wrongType } from './idl.js';

export const STATE: unique symbol = Symbol('state');

/** Passed to constructors, which applications may not call. */
export const INTERNAL: unique symbol = Symbol('internal');

export class Handle<State> {
  declare [STATE]: State;

  constructor(key: typeof INTERNAL, state: State) {
    if (key !== INTERNAL) throw new TypeError('Illegal constructor');
    Object.defineProperty(this, STATE, { value: state, writable: true });
  }
}

/** Stands for one life of one context: a context that is lost takes a new one, which disowns all its objects. */
export type Owner = object;

/** What all objects have in common. Deletion takes effect when the last container lets go. */
export abstract class ObjectState {
  abstract readonly handle: WebGLObject;
  deleted = false;
  /** `isBuffer` and its kin are false until then. */
  everBound = false;
  label = '';
  private holders = 0;

  constructor(readonly owner: Owner) {}

  /** Whether it is deleted and nothing holds it. */
  get gone(): boolean {
    return this.deleted && this.holders === 0;
  }

  retain(): void {
    this.holders++;
  }

  release(): void {
    if (--this.holders === 0 && this.deleted) this.destroy();
  }

  markDeleted(): void {
    this.deleted = true;
    if (this.holders === 0) this.destroy();
  }

  protected destroy(): void {}
}

/** Moves a container's hold from one object to another, and returns the new one. */
export function exchange<T extends ObjectState | null>(previous: ObjectState | null, next: T): T {
  next?.retain();
  previous?.release();
  return next;
}

export function unbindEverywhere<T>(bindings: (T | null)[], object: T): void {
  bindings.forEach((bound, index) => {
    if (bound === object) bindings[index] = null;
  });
}

export function requireOwned(owner: Owner, object: ObjectState): void {
  if (object.owner !== owner) {
    throw invalidOperation(`the ${object.handle.constructor.name} belongs to another context, or to a lost one`);
  }
}

/** Accepts null. */
export function requireUsable(owner: Owner, object: ObjectState | null): void {
  if (object === null || (object.owner === owner && !object.deleted)) return;
  requireOwned(owner, object);
  throw invalidOperation(`the ${object.handle.constructor.name} has been deleted`);
}

/** Programs and shaders stay usable after deletion for as long as they are in use. */
export function requireLiving(owner: Owner, object: ObjectState): void {
  requireOwned(owner, object);
  if (object.gone) throw invalidValue(`the ${object.handle.constructor.name} has been deleted`);
}

/** Whether a `delete…` call has anything to do. */
export function isDeletable<T extends ObjectState>(owner: Owner, object: T | null): object is T {
  if (object === null) return false;
  requireOwned(owner, object);
  return !object.deleted;
}

/** The answer of `isBuffer` and its kin. */
export function exists(owner: Owner, object: ObjectState | null): boolean {
  return object !== null && object.owner === owner && object.everBound && !object.deleted;
}

/** The IDL conversion from a handle to its state. */
export function stateOf<H extends Handle<unknown>>(type: {
  prototype: H;
  name: string;
}): Converter<H, H[typeof STATE]> {
  return (value) => {
    if (!Object.prototype.isPrototypeOf.call(type.prototype, value) || !value[STATE]) {
      throw wrongType(`a ${type.name}`, value);
    }
    return value[STATE];
  };
}

export class WebGLObject<State extends ObjectState = ObjectState> extends Handle<State> {
  get label(): string {
    return this[STATE].label;
  }

  set label(label: string) {
    this[STATE].label = `${label}`;
  }
}
defineInterface(WebGLObject, 'WebGLObject');

export class WebGLActiveInfo extends Handle<{ name: string; type: number; size: number }> {
  get name(): string {
    return this[STATE].name;
  }

  get type(): number {
    return this[STATE].type;
  }

  get size(): number {
    return this[STATE].size;
  }
}
defineInterface(WebGLActiveInfo, 'WebGLActiveInfo');

export class WebGLShaderPrecisionFormat extends Handle<{ rangeMin: number; rangeMax: number; precision: number }> {
  get rangeMin(): number {
    return this[STATE].rangeMin;
  }

  get rangeMax(): number {
    return this[STATE].rangeMax;
  }

  get precision(): number {
    return this[STATE].precision;
  }
}
defineInterface(WebGLShaderPrecisionFormat, 'WebGLShaderPrecisionFormat');
