/**
 * Orders work and keeps its memory alive. Work is gathered in numbered epochs: the open one may still be
 * recording, and closing it queues whatever it holds.
 */
import { heap, OutOfMemoryError } from './heap.js';
import { jobQueue } from './queue.js';
import { hasTooManyRoutines, type Routine, trimRoutines } from './routines.js';

const BLOCK_BYTES = 128 << 10;
/** Closing an epoch waits for older ones while they hold more than this. */
const MAX_BYTES_IN_FLIGHT = 384 << 20;
const MAX_EPOCHS_IN_FLIGHT = 256;

interface Epoch {
  ticket: number;
  bytes: number;
  readonly blocks: number[];
  readonly onDone: (() => void)[];
}

const newEpoch = (): Epoch => ({ ticket: 0, bytes: 0, blocks: [], onDone: [] });

class Timeline {
  /** The open epoch's number. */
  epoch = 1;
  /** Queues what has been recorded. Whoever records sets it; it is called once, when the epoch closes. */
  recorder: (() => void) | null = null;
  private open = newEpoch();
  private readonly inFlight: Epoch[] = [];
  private bytesInFlight = 0;
  private cursor = 0;
  private blockEnd = 0;

  /** How much memory the open epoch holds. */
  get heldBytes(): number {
    return this.open.bytes;
  }

  /** Memory that lives until the open epoch is done: aligned to 16 bytes and not cleared. */
  transient(bytes: number): number {
    const size = (bytes + 15) & ~15;
    if (bytes > BLOCK_BYTES / 4) return this.takeBlock(bytes);
    if (this.cursor + size > this.blockEnd || this.cursor === 0) {
      this.cursor = this.takeBlock(BLOCK_BYTES);
      this.blockEnd = this.cursor + BLOCK_BYTES;
    }
    this.cursor += size;
    return this.cursor - size;
  }

  /** Frees an allocation once the open epoch, and so all work so far, is done. */
  freeLater(address: number, bytes: number): void {
    this.open.blocks.push(address);
    this.open.bytes += bytes;
  }

  whenDone(callback: () => void): void {
    this.open.onDone.push(callback);
  }

  /** Call before preparing a job, so that it runs after everything recorded so far. */
  endRecording(): void {
    if (this.recorder) this.close();
  }

  /** Queues a job and closes the epoch. The job's memory must have been marked as used before. */
  submit(routine: Routine, argument: number, count: number): void {
    jobQueue().submit(routine, argument, count);
    this.close();
  }

  close(): void {
    const { recorder } = this;
    this.recorder = null;
    recorder?.();
    this.open.ticket = jobQueue().lastTicket;
    this.inFlight.push(this.open);
    this.bytesInFlight += this.open.bytes;
    this.open = newEpoch();
    this.cursor = this.blockEnd = 0;
    this.epoch++;
    this.collect();
    while (this.bytesInFlight > MAX_BYTES_IN_FLIGHT || this.inFlight.length > MAX_EPOCHS_IN_FLIGHT) {
      this.waitFor(this.epoch - this.inFlight.length);
    }
    if (hasTooManyRoutines()) {
      this.waitFor(this.epoch - 1);
      trimRoutines();
    }
  }

  isDone(epoch: number): boolean {
    if (epoch === this.epoch) return false;
    if (epoch >= this.epoch - this.inFlight.length) this.collect();
    return epoch < this.epoch - this.inFlight.length;
  }

  waitFor(epoch: number): void {
    if (epoch === this.epoch) this.close();
    const index = epoch - (this.epoch - this.inFlight.length);
    if (index < 0) return;
    jobQueue().wait(this.inFlight[index].ticket);
    this.collect();
  }

  finish(): void {
    this.waitFor(this.epoch);
  }

  private takeBlock(bytes: number): number {
    let address: number;
    try {
      address = heap.allocate(bytes);
    } catch (error) {
      if (!(error instanceof OutOfMemoryError)) throw error;
      this.waitFor(this.epoch - 1);
      address = heap.allocate(bytes);
    }
    this.freeLater(address, bytes);
    return address;
  }

  private collect(): void {
    while (this.inFlight.length > 0 && jobQueue().isDone(this.inFlight[0].ticket)) {
      const { bytes, blocks, onDone } = this.inFlight.shift() as Epoch;
      this.bytesInFlight -= bytes;
      for (const callback of onDone) callback();
      for (const address of blocks) heap.free(address);
    }
  }
}

export const timeline = new Timeline();
