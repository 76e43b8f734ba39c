// The benchmark's npm packages go to a cache in the temporary directory, so that the project does not depend on them.

import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { BENCH_DIR, UsageError } from './options.mjs';

export const CACHE_DIR = path.join(os.tmpdir(), `softbridge-bench-${os.userInfo().username}`);

export function digest(text) {
  return createHash('sha256').update(text).digest('hex').slice(0, 16);
}

/** Installs what `folder`/package.json pins, once, and returns the folder that holds node_modules. */
export function installDependencies(folder) {
  const manifest = fs.readFileSync(path.join(folder, 'package.json'), 'utf8');
  const target = path.join(CACHE_DIR, `packages-${digest(manifest)}`);
  if (fs.existsSync(target)) return target;

  // Install aside and rename, so that an interrupted or concurrent run never sees half a cache.
  console.error(`Installing ${Object.keys(JSON.parse(manifest).dependencies ?? {}).join(', ')} in ${target}`);
  fs.mkdirSync(CACHE_DIR, { recursive: true });
  const staging = fs.mkdtempSync(path.join(CACHE_DIR, 'staging-'));
  try {
    fs.writeFileSync(path.join(staging, 'package.json'), manifest);
    const args = ['install', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];
    const { status } = spawnSync('npm', args, { cwd: staging, stdio: ['ignore', 'ignore', 'inherit'] });
    if (status !== 0) throw new UsageError('npm could not install the packages that the benchmark needs.');
    fs.renameSync(staging, target);
  } catch (error) {
    if (!fs.existsSync(target)) throw error;
  } finally {
    fs.rmSync(staging, { recursive: true, force: true });
  }
  return target;
}

/** Imports one of the harness's own dependencies from the cache. */
export async function importTool(name) {
  const require = createRequire(path.join(installDependencies(BENCH_DIR), 'package.json'));
  const module = await import(pathToFileURL(require.resolve(name)));
  return module.default ?? module;
}
