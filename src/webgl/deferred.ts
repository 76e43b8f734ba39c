// Work that is done in steps between the application's tasks, or at once when its result is needed.

import { performance } from '../runtime/index.js';

export type Steps<Result> = Generator<void, Result, void>;

/** Control returns to the event loop after the step in which this much time has passed. */
const SLICE_MS = 8;
/** A slice is followed by a pause of this share of its length, in which the application has the thread to itself. */
const PAUSE_SHARE = 0.25;
const startTimer = globalThis.setTimeout;

const waiting = new Set<Deferred<unknown>>();
let isScheduled = false;

function schedule(pauseMs: number): void {
  if (!isScheduled && waiting.size > 0) startTimer(runSlice, pauseMs);
  isScheduled ||= waiting.size > 0;
}

function runSlice(): void {
  const start = performance.now();
  for (const work of waiting) {
    while (!work.isDone && performance.now() - start < SLICE_MS) work.step();
    if (!work.isDone) break;
  }
  isScheduled = false;
  schedule(PAUSE_SHARE * (performance.now() - start));
}

export class Deferred<Result> {
  private outcome: { result: Result } | { error: unknown } | undefined;

  constructor(
    private readonly steps: Steps<Result>,
    inBackground: boolean,
  ) {
    if (inBackground) {
      waiting.add(this);
      schedule(0);
    } else {
      this.finish();
    }
  }

  get isDone(): boolean {
    return this.outcome !== undefined;
  }

  /** Whatever a step threw is thrown here, where the application can catch it. */
  finish(): Result {
    while (this.outcome === undefined) this.step();
    if ('error' in this.outcome) throw this.outcome.error;
    return this.outcome.result;
  }

  /** For other deferred work that needs the result. */
  *wait(): Steps<Result> {
    for (; !this.isDone; yield) this.step();
    return this.finish();
  }

  step(): void {
    try {
      const next = this.steps.next();
      if (next.done) this.outcome = { result: next.value };
    } catch (error) {
      this.outcome = { error };
    }
    if (this.isDone) waiting.delete(this);
  }
}
