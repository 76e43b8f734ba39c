// Where the project is, and how its scripts run other programs.

import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

export const readJson = (...parts) => JSON.parse(fs.readFileSync(path.resolve(ROOT, ...parts), 'utf8'));

/** The files below `folder` whose names end in `suffix`, relative to it and with forward slashes. */
export function listFiles(folder, suffix) {
  return fs
    .readdirSync(path.resolve(ROOT, folder), { recursive: true })
    .filter((file) => file.endsWith(suffix))
    .map((file) => file.replaceAll(path.sep, '/'))
    .sort();
}

/** Runs a program in the project's root, and ends this process if it fails. */
export function run(command, args, options = {}) {
  const { status, error } = spawnSync(command, args, { cwd: ROOT, stdio: 'inherit', ...options });
  if (error) console.error(`Could not run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}
