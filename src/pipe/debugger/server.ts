/**
 * The remote debugger: lines of JSON over TCP, on the loopback interface. The socket lives on a thread of its own,
 * since a blocked draw blocks the application's.
 */
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import type { Screen } from '../context.js';
import { Inspector, type Request } from './inspector.js';

const START_TIMEOUT_MS = 30_000;
const MAX_LINE_LENGTH = 4 << 20;

/**
 * One client at a time. A line that is not a JSON object ends the connection at once, so a web page, whose requests
 * begin with an HTTP header, can send no command.
 */
const LISTENER = `
const { workerData: { port, channel, signal } } = require('node:worker_threads');
const send = (message) => { channel.postMessage(message); Atomics.add(signal, 0, 1); Atomics.notify(signal, 0); };
let client = null;
const server = require('node:net').createServer((socket) => {
  socket.on('error', () => {});
  if (client) return socket.destroy();
  client = socket;
  let pending = '';
  socket.setEncoding('utf8').on('data', (text) => {
    const lines = (pending + text).split('\\n');
    pending = lines.pop();
    if (pending.length > ${MAX_LINE_LENGTH}) return socket.destroy();
    for (const line of lines) {
      let request;
      try { request = JSON.parse(line); } catch {}
      if (typeof request !== 'object' || request === null) return socket.destroy();
      send({ request });
    }
  });
  socket.on('close', () => { client = null; send({ hasLeft: true }); });
});
channel.on('message', (line) => client?.write(line));
server.on('error', (error) => send({ problem: error.message }));
server.listen(port, '127.0.0.1', () => send({ port: server.address().port }));
`;

interface Message {
  readonly request?: Request;
  readonly hasLeft?: boolean;
  readonly port?: number;
  readonly problem?: string;
}

export interface DebuggedScreen extends Screen {
  readonly debuggerPort: number;
  closeDebugger(): void;
}

const encodeBytes = (_: string, value: unknown): unknown =>
  value instanceof Uint8Array ? Buffer.from(value).toString('base64') : value;

/** With port 0 the system chooses. The debugger never keeps the process alive, except by blocking a draw. */
export function debugScreen(inner: Screen, port = 0): DebuggedScreen {
  if (!(Number.isInteger(port) && port >= 0 && port < 65536)) throw new RangeError(`${port} is not a port number`);
  const { port1: channel, port2 } = new MessageChannel();
  const signal = new Int32Array(new SharedArrayBuffer(4));
  const workerData = { port, channel: port2, signal };
  const worker = new Worker(LISTENER, { eval: true, workerData, transferList: [port2], execArgv: [] });
  worker.unref();
  Atomics.wait(signal, 0, 0, START_TIMEOUT_MS);
  const started: Message | undefined = receiveMessageOnPort(channel)?.message;
  if (started?.port === undefined) {
    void worker.terminate();
    throw new Error(`the debugger cannot listen on port ${port}: ${started?.problem ?? 'its thread did not start'}`);
  }

  const send = (message: object): void => channel.postMessage(`${JSON.stringify(message, encodeBytes)}\n`);
  function handle({ request, hasLeft }: Message): void {
    if (hasLeft) inspector.answer({ command: 'continue' });
    if (!request) return;
    try {
      send({ id: request.id, ...inspector.answer(request) });
    } catch (error) {
      send({ id: request.id, error: (error as Error).message });
    }
  }
  function serve(): void {
    const isBlocked = inspector.stop !== null;
    if (isBlocked) send({ event: 'blocked', ...inspector.stop });
    while (!isBlocked || inspector.stop) {
      const seen = Atomics.load(signal, 0);
      const received = receiveMessageOnPort(channel);
      if (received) handle(received.message);
      else if (isBlocked) Atomics.wait(signal, 0, seen);
      else return;
    }
  }
  const inspector = new Inspector(inner, serve);
  channel.on('message', handle).unref();

  function closeDebugger(): void {
    inspector.answer({ command: 'continue' });
    channel.close();
    void worker.terminate();
  }
  return Object.assign(inspector.screen, { debuggerPort: started.port, closeDebugger });
}
