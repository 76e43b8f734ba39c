// The file of results that --json writes.

import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { UsageError } from './options.mjs';

const VERSION = 1;
const SAVE_INTERVAL_MS = 10_000;

/** Writes what `snapshot` gives now, every few seconds and at exit, so that an interrupted run can be resumed. */
export function keepWritten(file, snapshot) {
  const save = () => {
    writeFileSync(`${file}.partial`, `${JSON.stringify({ version: VERSION, ...snapshot() }, null, 2)}\n`);
    renameSync(`${file}.partial`, file);
  };
  try {
    save();
  } catch (error) {
    throw new UsageError(`cannot write ${file}: ${error.message}`);
  }
  setInterval(save, SAVE_INTERVAL_MS).unref();
  process.once('exit', save);
}

/** Gives a result for each page. */
export function readResults(file) {
  try {
    const { version = VERSION, pages } = JSON.parse(readFileSync(file, 'utf8'));
    if (version !== VERSION || !Array.isArray(pages)) throw new Error(`it is not a results file of version ${VERSION}`);
    return pages;
  } catch (error) {
    throw new UsageError(`cannot read ${file}: ${error.message}`);
  }
}
