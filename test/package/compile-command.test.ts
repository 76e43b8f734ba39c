import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { after, test } from 'node:test';
import { ROOT } from '../../scripts/lib/project.mjs';
import { compile } from '../../src/compiler.js';

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'softbridge-compile-'));
after(() => fs.rmSync(folder, { recursive: true }));

function run(name, contents, ...flags) {
  fs.writeFileSync(path.join(folder, name), contents);
  return spawnSync(process.execPath, [path.join(ROOT, 'dist/cli.js'), 'compile', name, ...flags], { cwd: folder });
}

const GLSL = `#version 300 es
// Café, naïve: no gl_Position here.
precision highp float;
in vec2 uv;
out vec4 color;
void main() { while (color.x < uv.x) color += uv.y; }
`;
const TGSI = 'VERT\nDCL IN[0]\nDCL OUT[0], POSITION\n  0: MOV OUT[0], IN[0]\n  1: END\n';

test('GLSL and TGSI compile to every form', () => {
  for (const source of [GLSL, TGSI, 'COMP\nBARRIER\nEND', 'attribute vec4 p; varying vec4 v; void main() { v = p; }']) {
    const tgsi = compile(source, { emit: 'tgsi' });
    assert.equal(compile(tgsi, { emit: 'tgsi' }), tgsi);
    assert.match(compile(source, { emit: 'ir' }), /^b0:\n/);
    assert.match(compile(source, { emit: 'cfg' }), /<svg/);
    assert.ok(WebAssembly.validate(compile(source, { emit: 'wasm' })));
  }
});

test('byte-order marks, UTF-16, CRLF and Latin-1 comments read like a clean file', () => {
  const expected = compile(GLSL, { emit: 'tgsi' });
  const windows = `\uFEFF${GLSL.replaceAll('\n', '\r\n')}`;
  const utf16 = Buffer.from(windows, 'utf16le');
  for (const contents of [
    windows,
    utf16,
    Buffer.from(utf16).swap16(),
    utf16.subarray(2),
    Buffer.from(GLSL, 'latin1'),
  ]) {
    assert.equal(String(run('shader.txt', contents, '--emit', 'tgsi').stdout), expected);
  }
});

test('WebAssembly goes to standard output as bytes', () => {
  assert.ok(WebAssembly.validate(run('a.tgsi', TGSI, '--emit', 'wasm').stdout));
});

test('errors give the file, line and column', () => {
  const CASES = [
    ['a.frag', GLSL.replace('uv.y', 'vu'), /^softbridge: a\.frag:6:47: 'vu' : undeclared/],
    ['a.tgsi', TGSI.replace('MOV', 'MOVE'), /^softbridge: a\.tgsi:4:6: unknown opcode MOVE\n.*MOVE.*\n {7}\^\n$/],
    ['a.vert', 'void main() { discard; }', /a\.vert:1:15: .*fragment shaders only/],
    ['empty.glsl', '', /empty\.glsl:1:1: .*Missing main/],
  ];
  for (const [name, source, message] of CASES) {
    const { status, stdout, stderr } = run(name, source, '--emit', 'ir');
    assert.match(String(stderr), message);
    assert.deepEqual([status, stdout.length], [1, 0]);
  }
  assert.match(String(run('a.tgsi', TGSI, '--emit', 'exe').stderr), /--emit with one of tgsi, ir, cfg, wasm/);
});
