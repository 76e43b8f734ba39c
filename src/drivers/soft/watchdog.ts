import { WATCHDOG_BUDGET } from '../../compiler/wasm/index.js';
import { heap, Storage, timeline } from '../../runtime/index.js';

const dropped = new FinalizationRegistry<Storage>((storage) => storage.release());

/** A context's budget for shader loops. Once a shader exceeds it, the context's work is skipped. */
export class Watchdog {
  hasFired = false;
  onFired: ((reason: string) => void) | null = null;
  private readonly storage = new Storage(4);
  readonly address = this.storage.address;

  constructor() {
    heap.i32[this.address >>> 2] = WATCHDOG_BUDGET;
    dropped.register(this, this.storage);
  }

  /** Call for each draw. */
  watch(): void {
    if (this.storage.lastUse === timeline.epoch) return;
    this.storage.markWritten();
    timeline.whenDone(() => {
      if (this.hasFired || heap.i32[this.address >>> 2] !== 0) return;
      this.hasFired = true;
      this.onFired?.('a shader ran a loop that does not end');
    });
  }
}
