import type { Query, QueryType } from '../../pipe/index.js';
import { heap, performance, timeline } from '../../runtime/index.js';

/** A timer waits for the work before it, since that is where the time goes. */
function nanosecondsWhenIdle(): number {
  timeline.finish();
  return Math.round(performance.now() * 1e6);
}

/** What one use of a query adds up. Work of an earlier use may still be running. */
class Tally {
  total = 0;
  lastEpoch = 0;
  private address = 0;

  /** The address of a word that the open epoch's draws add to. */
  counter(): number {
    if (this.lastEpoch === timeline.epoch) return this.address;
    const address = timeline.transient(4);
    heap.i32[address >>> 2] = 0;
    timeline.whenDone(() => {
      this.total += heap.i32[address >>> 2] >>> 0;
    });
    [this.address, this.lastEpoch] = [address, timeline.epoch];
    return address;
  }
}

export class SoftQuery implements Query {
  tally = new Tally();

  constructor(readonly type: QueryType) {}

  get countsSamples(): boolean {
    return this.type === 'occlusion_counter' || this.type === 'occlusion_predicate';
  }

  begin(): void {
    this.tally = new Tally();
    if (this.type === 'time_elapsed') this.tally.total = -nanosecondsWhenIdle();
  }

  end(): void {
    if (this.type === 'timestamp') this.begin();
    if (this.type === 'timestamp' || this.type === 'time_elapsed') this.tally.total += nanosecondsWhenIdle();
  }

  /** It always waits: without workers, queued work runs only then. */
  result(): number {
    timeline.waitFor(this.tally.lastEpoch);
    return this.type === 'occlusion_predicate' ? Math.sign(this.tally.total) : this.tally.total;
  }
}
