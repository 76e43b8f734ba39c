import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { parseSwitches } from '../../src/core/switches.js';

function renderWith(switches) {
  const scenes = fileURLToPath(new URL('stress-scenes.ts', import.meta.url));
  const env = { ...process.env, SOFTBRIDGE_SWITCHES: switches, SOFTBRIDGE_THREADS: '1' };
  return JSON.parse(execFileSync(process.execPath, ['--import', 'tsx', scenes], { env, encoding: 'utf8' }));
}

const usual = renderWith('');

test('the pictures that the switches are tried on all differ', () => {
  assert.equal(new Set(usual.pictures).size, usual.pictures.length);
});

for (const [name, isOn] of Object.entries(parseSwitches(''))) {
  test(`turning ${name} ${isOn ? 'off' : 'on'} changes the code but no picture`, () => {
    const flipped = renderWith(`${isOn ? '-' : '+'}${name}`);
    assert.deepEqual(flipped.pictures, usual.pictures);
    assert.notEqual(flipped.code, usual.code);
  });
}

test('an unknown switch is an error that lists the known ones', () => {
  assert.throws(() => parseSwitches('+prefetch,-warpSpeed'), /no "warpSpeed"; it takes .*prefetch/);
});
