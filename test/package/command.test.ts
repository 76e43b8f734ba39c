import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { after, test } from 'node:test';
import { decode } from 'fast-png';
import { ROOT } from '../../scripts/lib/project.mjs';

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'softbridge-command-'));
after(() => fs.rmSync(folder, { recursive: true }));

function render(body, ...flags) {
  fs.writeFileSync(path.join(folder, 'scene.js'), `export default async (canvas) => {\n${body}\n};`);
  return softbridge('render', 'scene.js', '-o', 'out.png', ...flags);
}

function softbridge(...args) {
  fs.rmSync(path.join(folder, 'out.png'), { force: true });
  const options = { cwd: folder, encoding: 'utf8', timeout: 60_000 };
  return spawnSync(process.execPath, [path.join(ROOT, 'dist/cli.js'), ...args], options);
}

function assertFails({ status, stderr }, message) {
  assert.match(stderr, message);
  assert.equal(status, 1);
  assert.ok(!fs.existsSync(path.join(folder, 'out.png')));
}

const CLEAR = `const gl = canvas.getContext('webgl');
  return (seconds) => { gl.clearColor(seconds, 1, 0, 1); gl.clear(gl.COLOR_BUFFER_BIT); };`;

test('render takes a size and a time, and ends though the scene leaves a timer', () => {
  const { status, stderr } = render(`setInterval(() => {}, 1000); ${CLEAR}`, '--size', '3x2', '--time', '0.2');
  assert.equal(status, 0, stderr);
  const { width, height, data } = decode(fs.readFileSync(path.join(folder, 'out.png')));
  assert.deepEqual([width, height, ...data.subarray(0, 3)], [3, 2, 51, 255, 0]);
});

test('a shader that does not compile is shown with its offending line', () => {
  const result = render(`const gl = canvas.getContext('webgl');
    const shader = gl.createShader(gl.VERTEX_SHADER);
    gl.shaderSource(shader, 'void main() {\\n  gl_Position = nowhere;\\n}');
    gl.compileShader(shader);
    return () => {};`);
  assertFails(result, /vertex shader does not compile\n.*nowhere.*\n.*\n> +2 \| {3}gl_Position = nowhere;/);
});

test('bad arguments get one line', () => {
  assertFails(softbridge('render', 'absent.js', '-o', 'out.png'), /^softbridge: cannot read absent.js: no such .*\n$/);
  assertFails(softbridge('paint'), /^softbridge: unknown command "paint".*\n$/);
  assertFails(render(CLEAR, '--fast'), /^softbridge: unknown option --fast.*\n$/);
  assertFails(render(CLEAR, '--size', '0x4'), /^softbridge: --size takes .*\n$/);
  assertFails(render(CLEAR, '--size', '99999x4'), /^softbridge: 99999x4 is too large.*\n$/);
  assertFails(render(CLEAR, '-o', 'absent/out.png'), /^softbridge: cannot write absent.out.png.*\n$/);
});

test('a faulty scene is named', () => {
  assertFails(render('return 1 +;'), /scene.js:2: /);
  assertFails(render('return 1;'), /gave no function to draw with/);
  assertFails(render('return () => {};'), /did not get a WebGL context/);
  assertFails(render('await new Promise(() => {});'), /will never happen/);
});
