import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { fragmentShader } from './harness.js';

function lineReader(stream) {
  const lines = createInterface(stream)[Symbol.asyncIterator]();
  return async () => (await lines.next()).value;
}

async function startApplication(t) {
  const script = fileURLToPath(new URL('debugged.ts', import.meta.url));
  const child = spawn(process.execPath, ['--import', 'tsx', script], { stdio: ['pipe', 'pipe', 'inherit'] });
  t.after(() => child.kill());
  const readOutput = lineReader(child.stdout);
  const socket = connect(Number(await readOutput()), '127.0.0.1');
  const readLine = lineReader(socket);
  const receive = async () => JSON.parse(await readLine());
  const ask = (request) => socket.write(`${JSON.stringify(request)}\n`) && receive();
  return { child, socket, readOutput, receive, ask, draw: () => child.stdin.write('\n') };
}

test('a client can block a draw, read the target, replace a shader and step', { timeout: 120_000 }, async (t) => {
  const { child, socket, readOutput, receive, ask, draw } = await startApplication(t);
  assert.deepEqual(await ask({ id: 7, command: 'block' }), { id: 7 });
  draw();
  assert.deepEqual(await receive(), {
    event: 'blocked',
    when: 'before',
    context: 1,
    draw: 1,
    mode: 'points',
    count: 1,
  });
  await ask({ command: 'step' });
  assert.equal((await receive()).draw, 2);

  const [{ shaders, colorBuffers }] = (await ask({ command: 'list' })).contexts;
  const { data } = await ask({ command: 'read', resource: colorBuffers[0] });
  assert.deepEqual([...Buffer.from(data, 'base64').subarray(0, 8)], [255, 0, 0, 255, 0, 0, 0, 0]);
  const shader = shaders.fragment;
  assert.equal((await ask({ command: 'shader', shader })).tgsi, fragmentShader());
  assert.match((await ask({ command: 'replace', shader, tgsi: 'FRAG\nNONSENSE' })).error, /TGSI line 2/);
  await ask({ command: 'replace', shader, tgsi: fragmentShader(undefined, 'MOV OUT[0], IN[0].yxzw') });

  // Leaving lets the application go on, and the debugger does not keep it alive.
  socket.end();
  assert.equal(await readOutput(), 'RG......');
  child.stdin.end();
  assert.deepEqual(await once(child, 'exit'), [0, null]);
});

test('an HTTP request is dropped before its body is read', { timeout: 120_000 }, async (t) => {
  const { socket, readOutput, draw } = await startApplication(t);
  socket.write('POST / HTTP/1.1\r\n\r\n{"command":"disable","shader":2}\n');
  await once(socket, 'close');
  draw();
  assert.equal(await readOutput(), 'RR......');
});
