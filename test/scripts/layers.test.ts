import assert from 'node:assert/strict';
import { test } from 'node:test';
import { findViolations } from '../../scripts/lib/layers.mjs';

test('imports that follow the layers pass', () => {
  assert.deepEqual(findViolations('webgl/a.ts', "import { b } from '../pipe/b.js';\nimport './c.js';"), []);
  assert.deepEqual(findViolations('cli/main.ts', "import fs from 'node:fs';\nimport * as a from '../index.js';"), []);
});

test('every form of import against the layers is reported with its line', () => {
  const source = `import type {
  A,
} from '../core/a.js';
export * from '../drivers/soft/b.js';
const c = import('../core/c.js');`;
  assert.deepEqual(findViolations('webgl/x.ts', source), [
    'src/webgl/x.ts:3: webgl may not import ../core/a.js',
    'src/webgl/x.ts:4: webgl may not import ../drivers/soft/b.js',
    'src/webgl/x.ts:5: webgl may not import ../core/c.js',
  ]);
});

test("Node's modules stay out of portable code, and a new folder needs a row", () => {
  assert.match(findViolations('core/a.ts', "import os from 'node:os';")[0], /belongs in src\/runtime\/host.ts/);
  assert.match(findViolations('other/a.ts', '')[0], /has no row/);
});
