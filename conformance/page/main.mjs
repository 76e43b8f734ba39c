// Runs one page of the suite, in the same realm as the implementation, and writes
// its verdict to file descriptor 3 as one line of JSON.

import { writeSync } from 'node:fs';
import process from 'node:process';
import { pathToFileURL } from 'node:url';
import { Harness } from './harness.mjs';
import { job } from './job.mjs';
import { loadPage } from './load.mjs';
import { installWindow } from './window.mjs';

const VERDICT_FD = 3;

// The implementation is imported first, so that it sees plain Node and not a browser.
const implementation = await import(pathToFileURL(job.implementation));

const harness = new Harness(job, (verdict) => {
  const { user, system } = process.cpuUsage();
  const cpuSeconds = Math.round((user + system) / 1000) / 1000;
  writeSync(VERDICT_FD, `${JSON.stringify({ ...verdict, cpuSeconds })}\n`);
  process.exit(0);
});

const onUncaught = (error) => harness.abort(`uncaught ${describe(error)}`);
process.on('uncaughtException', onUncaught);
process.on('unhandledRejection', (error) => harness.abort(`unhandled rejection: ${describe(error)}`));
process.on('beforeExit', () => harness.abort('the page went idle without finishing'));

installWindow(implementation, harness);
loadPage().catch(onUncaught);

function describe(error) {
  if (job.verbose) console.error(error);
  const topFrame = /^\s+(at .*)$/m.exec(error?.stack ?? '')?.[1] ?? '';
  return `${error instanceof Error ? error : (error?.message ?? error)} ${topFrame}`.trim();
}
