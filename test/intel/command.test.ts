import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { encode } from '../../src/intel.js';
import { aubOf } from './driver.js';

const folder = mkdtempSync(join(tmpdir(), 'softbridge-intel-'));
after(() => rmSync(folder, { recursive: true }));
const node = (...args) => spawnSync(process.execPath, args, { encoding: 'utf8' });
const softbridge = (...args) => node('dist/cli.js', ...args);

const [aub, dump] = [join(folder, 'trace'), join(folder, 'a,b.bin')];
writeFileSync(
  aub,
  gzipSync(aubOf([...encode('ivb', 'MI_STORE_DATA_IMM', { address: 0x3000, data: [0x030201] }), 0x05000000])),
);

test('replay dumps memory and counts commands', () => {
  const { status, stdout } = softbridge('replay', aub, '--dump', `0,0x3001,2,${dump}`, '--counters');
  assert.deepEqual([status, [...readFileSync(dump)]], [0, [2, 3]]);
  assert.match(stdout, /1 {2}blitter MI_STORE_DATA_IMM/);
});

test('decode prints text or JSON', () => {
  assert.match(softbridge('decode', aub).stdout, /^0x00002000 {2}MI_STORE_DATA_IMM$/m);
  assert.equal(
    JSON.parse(softbridge('decode', aub, '--json').stdout).buffers[1].commands[1].name,
    'MI_BATCH_BUFFER_END',
  );
});

test('a bad request gets one line', () => {
  for (const [args, message] of [
    [['replay', aub, '--dump', `1,0,4,${dump}`], /has no submission 1/],
    [['replay', aub, '--dump', `0,0x9000,4,${dump}`], /GTT address 0x00009000 is not mapped/],
    [['replay', aub, '--dump', '0,4'], /--dump takes SUBMISSION,ADDRESS,BYTES,FILE/],
    [['decode', aub, '--chip', 'z80'], /"z80" is not a known chip/],
  ]) {
    const { status, stderr } = softbridge(...args);
    assert.deepEqual([status, stderr.trim().split('\n').length], [1, 1]);
    assert.match(stderr, message);
  }
});

test('the list of commands in the docs is that of the tables', () => {
  assert.equal(
    readFileSync('docs/intel-commands.md', 'utf8'),
    node('--import', 'tsx', 'scripts/intel-commands.mjs').stdout,
  );
});
