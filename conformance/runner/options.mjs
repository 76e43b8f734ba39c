// The command line.

import { resolve } from 'node:path';
import { parseArgs } from 'node:util';

export const USAGE = `usage: npm run conformance -- --suite DIR [options] [prefix...]

  --suite DIR         a checkout of KhronosGroup/WebGL, or its git directory
  --project DIR       the project whose dist/index.js is tested (default: .)
  --adapter FILE      test this module instead of dist/index.js
  --jobs N            pages to run at once (default: 1)
  --timeout S         seconds allowed for one page (default: 120)
  --sample K/N        only the K-th of every N pages, 1 <= K <= N
  --failed-from JSON  only the pages that failed in an earlier --json file
  --json FILE         write the results to FILE, as they come
  --resume            keep what that file already holds, but for its failures
  --verbose           show every page, its console and all its failures
  --list              print the selected pages and run nothing
  prefix              webgl1 | conformance/attribs | webgl2:conformance/attribs`;

export class UsageError extends Error {}

const FLAGS = {
  suite: { type: 'string' },
  project: { type: 'string', default: '.' },
  adapter: { type: 'string' },
  jobs: { type: 'string', default: '1' },
  timeout: { type: 'string', default: '120' },
  sample: { type: 'string', default: '1/1' },
  'failed-from': { type: 'string' },
  json: { type: 'string' },
  resume: { type: 'boolean', default: false },
  verbose: { type: 'boolean', default: false },
  list: { type: 'boolean', default: false },
  help: { type: 'boolean', default: false },
};

export function parseOptions(args) {
  const { values, positionals } = parseFlags(args);
  if (values.help) return { help: true };
  if (!values.suite) throw new UsageError('--suite is required');
  if (values.resume && !values.json) throw new UsageError('--resume needs --json');

  return {
    suite: resolve(values.suite),
    project: resolve(values.project),
    implementation: resolve(values.adapter ?? `${values.project}/dist/index.js`),
    jobs: Math.ceil(parsePositive('--jobs', values.jobs)),
    timeout: parsePositive('--timeout', values.timeout),
    sample: parseSample(values.sample),
    failedFrom: values['failed-from'],
    json: values.json,
    resume: values.resume,
    verbose: values.verbose,
    list: values.list,
    prefixes: positionals,
  };
}

function parseFlags(args) {
  try {
    return parseArgs({ args, options: FLAGS, allowPositionals: true });
  } catch (error) {
    throw new UsageError(error.message);
  }
}

function parsePositive(flag, text) {
  const value = Number(text);
  if (!(Number.isFinite(value) && value > 0)) throw new UsageError(`${flag} takes a positive number`);
  return value;
}

function parseSample(text) {
  const [, k, n] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).map(Number);
  if (!(k >= 1 && k <= n)) throw new UsageError('--sample takes K/N with 1 <= K <= N');
  return { k, n };
}
