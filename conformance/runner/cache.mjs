// What the runner prepares once and keeps under the system's temporary directory:
// its npm dependencies and an export of the suite.

import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { UsageError } from './options.mjs';

const CACHE_DIR = join(tmpdir(), 'softbridge-cts');

const DEPENDENCIES = {
  '@napi-rs/canvas': '1.2.1',
  'jpeg-js': '0.4.4',
  pngjs: '7.0.0',
};

/** Returns a directory whose node_modules holds the pinned dependencies. */
export function installDependencies() {
  const manifest = JSON.stringify({ private: true, dependencies: DEPENDENCIES });
  const digest = createHash('sha256').update(manifest).digest('hex').slice(0, 12);
  return cached(`dependencies-${digest}`, (dir) => {
    console.error('Installing the dependencies of the conformance runner...');
    writeFileSync(join(dir, 'package.json'), manifest);
    execFileSync('npm', ['install', '--ignore-scripts', '--no-audit', '--no-fund'], { cwd: dir });
  });
}

/** Returns the suite's sdk/tests directory, given a checkout or a git directory. */
export function locateSuite(suite) {
  const testsDir = join(suite, 'sdk', 'tests');
  if (existsSync(join(testsDir, '00_test_list.txt'))) return testsDir;
  if (!existsSync(join(suite, 'HEAD'))) {
    throw new UsageError(`${suite} is neither a checkout of KhronosGroup/WebGL nor its git directory`);
  }

  const git = (...args) => execFileSync('git', [`--git-dir=${suite}`, ...args], { encoding: 'utf8' });
  const tree = git('rev-parse', 'HEAD:sdk/tests').trim();
  return cached(`suite-${tree.slice(0, 12)}`, (dir) => {
    const archive = join(dir, 'suite.tar');
    git('archive', `--output=${archive}`, tree);
    execFileSync('tar', ['-xf', archive, '-C', dir]);
    rmSync(archive);
  });
}

/** Fills an entry aside and then renames it, so that no run ever sees half of one. */
function cached(name, fill) {
  const entry = join(CACHE_DIR, name);
  if (existsSync(entry)) return entry;

  mkdirSync(CACHE_DIR, { recursive: true });
  const draft = mkdtempSync(`${entry}-draft-`);
  try {
    fill(draft);
    renameSync(draft, entry);
  } catch (error) {
    const anotherRunFilledIt = existsSync(entry);
    if (!anotherRunFilledIt) throw error;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return entry;
}
