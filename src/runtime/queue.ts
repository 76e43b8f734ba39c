/** Jobs run one after another; the items of a job run on any threads, in any order. */
import { allocateZeroed } from './bulk.js';
import { heap } from './heap.js';
import { availableCores, canShareMemory, performance, setting, sleep, startThread, type Thread } from './host.js';
import { emitJobLoop, JOB, MAX_THREADS, QUEUE, RING_JOBS, SCRATCH_BYTES, THREAD } from './job-loop.js';
import { compile, instantiate, mirrorRoutines, type Routine, routineSerial } from './routines.js';
import { WORKER_SOURCE } from './worker-source.js';

/** A few hundred microseconds: longer than the gaps within a frame, in which a sleeper would wake too late. */
const SPIN_LIMIT = 100_000;
/** Workers take time and memory to start, so they start only for a job this large, or after this much work alone. */
const ITEMS_WORTH_WORKERS = 48;
const MILLISECONDS_WORTH_WORKERS = 50;
const DEAD_WORKER_MILLISECONDS = 20_000;

let requestedThreads: number | null = null;

function threadCount(): number {
  const text = setting('SOFTBRIDGE_THREADS');
  const count = requestedThreads ?? (text ? Number(text) : availableCores());
  if (!Number.isInteger(count) || count < 1) {
    throw new RangeError(`SOFTBRIDGE_THREADS must be a whole number of at least 1, not "${text}"`);
  }
  return canShareMemory ? Math.min(count, MAX_THREADS) : 1;
}

function createThreadRecord(number: number): number {
  const address = heap.allocate(THREAD.size + SCRATCH_BYTES);
  heap.i32.fill(0, address >>> 2, (address + THREAD.size) >>> 2);
  heap.i32[(address >>> 2) + THREAD.words.spinLimit] = SPIN_LIMIT;
  heap.i32[(address >>> 2) + THREAD.words.number] = number;
  return address;
}

export class JobQueue {
  /** Counts the calling thread. */
  threads = threadCount();
  private readonly address = allocateZeroed(QUEUE.size);
  private readonly base = this.address >>> 2;
  private readonly caller = createThreadRecord(0);
  private readonly jobLoop = compile('job-loop', emitJobLoop);
  private readonly work = instantiate(this.jobLoop);
  private workers: { thread: Thread; record: number }[] = [];
  private tail = 0;
  private items = 0;
  private millisecondsAlone = 0;

  /** Scratch memory for routines that the calling thread runs directly. */
  get scratch(): number {
    return this.caller + THREAD.size;
  }

  /** The ticket that is done when everything queued so far is. */
  get lastTicket(): number {
    return this.tail;
  }

  get hasIdleWorkers(): boolean {
    return this.workers.length > 0 && this.isDone(this.tail);
  }

  /** Queues `routine(argument, item, scratch)` for each item below `count`, and returns a ticket. */
  submit(routine: Routine, argument: number, count: number): number {
    if (count <= 0) return this.tail;
    const { slot } = routine;
    this.wait((this.tail - RING_JOBS + 1) | 0);
    const worthWorkers = count >= ITEMS_WORTH_WORKERS || this.millisecondsAlone > MILLISECONDS_WORTH_WORKERS;
    if (worthWorkers) this.startWorkers();

    const words = heap.i32;
    const job = this.base + QUEUE.words.ring + (this.tail & (RING_JOBS - 1)) * (JOB.size / 4);
    words[job + JOB.words.firstItem] = this.items;
    this.items = (this.items + count) | 0;
    words[job + JOB.words.endItem] = this.items;
    words[job + JOB.words.shares] = Math.min(this.workers.length + 1, count);
    words[job + JOB.words.slot] = slot;
    words[job + JOB.words.argument] = argument;
    words[job + JOB.words.routineSerial] = routineSerial();
    this.tail = (this.tail + 1) | 0;
    Atomics.store(words, this.base + QUEUE.words.tail, this.tail);
    Atomics.add(words, this.base + QUEUE.words.signal, 1);
    // Waking a sleeper takes longer than one item does.
    if (count > 1 && Atomics.load(words, this.base + QUEUE.words.sleepers) > 0) {
      Atomics.notify(words, this.base + QUEUE.words.signal);
    }
    return this.tail;
  }

  isDone(ticket: number): boolean {
    return ((Atomics.load(heap.i32, this.base + QUEUE.words.head) - ticket) | 0) >= 0;
  }

  /** Helps with the work until the ticket is done. */
  wait(ticket: number): void {
    if (this.isDone(ticket)) return;
    const words = heap.i32;
    const caller = this.caller >>> 2;
    words[caller + THREAD.words.isCaller] = 1;
    words[caller + THREAD.words.until] = ticket;
    words[caller + THREAD.words.routineSerial] = routineSerial();
    const began = performance.now();
    let [pulse, pulseTime] = [0, began];
    let trap: unknown;
    for (;;) {
      const seen = Atomics.load(words, this.base + QUEUE.words.signal);
      try {
        this.work(this.address, this.caller, 0);
      } catch (error) {
        trap = error;
        continue;
      }
      if (this.isDone(ticket)) break;
      if (this.workers.length === 0) continue;
      Atomics.add(words, this.base + QUEUE.words.sleepers, 1);
      sleep(words, this.base + QUEUE.words.signal, seen, trap ? 0 : 100);
      Atomics.sub(words, this.base + QUEUE.words.sleepers, 1);
      if (this.pulse() !== pulse) [pulse, pulseTime] = [this.pulse(), performance.now()];
      else if (performance.now() - pulseTime > DEAD_WORKER_MILLISECONDS) this.abandonWorkers();
    }
    if (this.workers.length === 0) this.millisecondsAlone += performance.now() - began;
    if (Atomics.exchange(words, this.base + QUEUE.words.faults, 0) > 0) {
      throw new Error('softbridge lost some queued work: a routine trapped or a worker died', { cause: trap });
    }
  }

  startWorkers(): void {
    if (this.workers.length > 0 || this.threads === 1) return;
    const records = Array.from({ length: this.threads - 1 }, (_, i) => createThreadRecord(i + 1));
    const shared = { memory: heap.memory, jobLoop: this.jobLoop, queue: this.address };
    try {
      for (const record of records) {
        this.workers.push({ thread: startThread(WORKER_SOURCE, { ...shared, thread: record }), record });
      }
    } catch {
      // A sandbox may forbid threads. Those that did start, and this one, do all the work.
      this.threads = this.workers.length + 1;
    }
    mirrorRoutines((update) => {
      for (const { thread } of this.workers) thread.post(update);
    });
  }

  setThreads(count: number): void {
    if (count === this.threads) return;
    this.wait(this.tail);
    this.abandonWorkers();
    this.threads = count;
  }

  private pulse(): number {
    let sum = Atomics.load(heap.i32, this.base + QUEUE.words.completed);
    for (const { record } of this.workers) sum += Atomics.load(heap.i32, (record >>> 2) + THREAD.words.heartbeat);
    return sum;
  }

  /** Their records stay allocated, since a stopped thread may take a moment to end. */
  private abandonWorkers(): void {
    mirrorRoutines(null);
    for (const { thread, record } of this.workers) {
      thread.stop();
      if (heap.i32[(record >>> 2) + THREAD.words.busy]) this.work(this.address, record, 0);
      // With no routines, it can claim nothing more.
      Atomics.store(heap.i32, (record >>> 2) + THREAD.words.routineSerial, -1);
    }
    this.workers = [];
  }
}

let queue: JobQueue | null = null;

export function jobQueue(): JobQueue {
  queue ??= new JobQueue();
  return queue;
}

/** How many threads render, the calling one included. It overrides `SOFTBRIDGE_THREADS`. */
export function setThreadCount(count: number): void {
  if (!Number.isInteger(count) || count < 1) {
    throw new RangeError(`the thread count must be a whole number of at least 1, not ${count}`);
  }
  requestedThreads = count;
  queue?.setThreads(threadCount());
}
