/** All that the runtime needs from Node. */
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { env } from 'node:process';
import * as threads from 'node:worker_threads';

export { performance } from 'node:perf_hooks';

export const canShareMemory = typeof SharedArrayBuffer === 'function';

export function setting(name: string): string | undefined {
  return env[name];
}

export function availableCores(): number {
  return availableParallelism();
}

/** Takes a path or a `file:` URL. */
export function readFile(location: string): Uint8Array {
  return readFileSync(location.startsWith('file:') ? new URL(location) : location);
}

export interface Thread {
  post(message: unknown): void;
  stop(): void;
}

/** Gives a worker's source `data` and `receive()`, which returns the next message without yielding. */
const WORKER_PRELUDE = `
const { workerData: data, receiveMessageOnPort } = require('node:worker_threads');
const receive = () => receiveMessageOnPort(data.port)?.message;
`;

/** The thread never keeps the process alive. */
export function startThread(source: string, data: object): Thread {
  const { MessageChannel, Worker } = threads;
  const { port1, port2 } = new MessageChannel();
  const worker = new Worker(WORKER_PRELUDE + source, {
    eval: true,
    workerData: { ...data, port: port2 },
    transferList: [port2],
    // The application's loaders and preloads must not run again here.
    execArgv: [],
    env: {},
  });
  // The waiting thread notices a dead worker by its heartbeat.
  worker.on('error', () => {});
  worker.unref();
  port1.unref();
  return { post: (message) => port1.postMessage(message), stop: () => void worker.terminate() };
}
