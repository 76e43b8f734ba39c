import type { StateObject } from '../pipe/index.js';

const MAX_ENTRIES = 1024;

/** The driver's state objects of one kind, by a key that stands for their state. */
export class StateCache<State> {
  private readonly objects = new Map<number | string, StateObject<State>>();

  constructor(private readonly create: (state: State) => StateObject<State>) {}

  get(key: number | string): StateObject<State> | undefined {
    return this.objects.get(key);
  }

  add(key: number | string, state: State): StateObject<State> {
    if (this.objects.size === MAX_ENTRIES) this.objects.clear();
    const object = this.create(state);
    this.objects.set(key, object);
    return object;
  }
}
