// Runs each page in a process of its own, so that no state leaks from one page to the next
// and a crash or a hang costs one page only.

import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

const PAGE_MAIN = fileURLToPath(new URL('../page/main.mjs', import.meta.url));
const STDERR_KEPT = 8192;

/** Pages open no connections, and reading extra certificates would triple Node's start-up time. */
const PAGE_ENV = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

const running = new Set();

/** Runs the pages, `settings.jobs` at a time. */
export async function runPages(pages, settings, onResult) {
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(130));
  process.once('exit', () => {
    for (const child of running) child.kill('SIGKILL');
  });

  const queue = pages.values();
  async function drainQueue() {
    for (const page of queue) onResult(await runPage(page, settings));
  }
  await Promise.all(Array.from({ length: settings.jobs }, drainQueue));
}

async function runPage(page, { testsDir, dependenciesDir, implementation, project, timeout, verbose }) {
  const started = performance.now();
  const job = { ...page, testsDir, dependenciesDir, implementation, verbose };
  const output = verbose ? 'inherit' : 'ignore';
  const child = spawn(process.execPath, ['--expose-gc', PAGE_MAIN, JSON.stringify(job)], {
    cwd: project,
    env: PAGE_ENV,
    stdio: ['ignore', output, 'pipe', 'pipe'],
  });
  running.add(child);

  let verdict;
  createInterface({ input: child.stdio[3] }).once('line', (line) => {
    verdict ??= JSON.parse(line);
  });

  let stderr = '';
  child.stderr.on('data', (chunk) => {
    if (verbose) process.stderr.write(chunk);
    stderr = (stderr + chunk).slice(-STDERR_KEPT);
  });

  const timer = setTimeout(() => {
    verdict ??= { status: 'failed', message: `timed out after ${timeout} s` };
    child.kill('SIGKILL');
  }, timeout * 1000);

  const ending = await new Promise((resolve, reject) => {
    child.once('error', reject);
    child.once('close', (code, signal) => resolve(signal ?? `exit code ${code}`));
  });
  clearTimeout(timer);
  running.delete(child);

  verdict ??= { status: 'failed', message: `crashed (${ending}) ${mostTellingLine(stderr)}`.trim() };
  return { ...page, ...verdict, seconds: Math.round(performance.now() - started) / 1000 };
}

function mostTellingLine(stderr) {
  const lines = stderr.trim().split('\n');
  return lines.find((line) => /error\b.*:/i.test(line)) ?? lines.at(-1);
}
