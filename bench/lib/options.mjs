// The command line.

import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

export const BENCH_DIR = fileURLToPath(new URL('..', import.meta.url));

const PEERS = ['swiftshader', 'llvmpipe'];

export const USAGE = `Usage: npm run bench -- <command> [options]

Commands
  images      render each scene and compare it with its reference image
  speed       median milliseconds a frame, product against peers
  start       time to the first frame and peak memory, product against peers
  switches    time with each optimisation switched, and on one thread, against the default
  scaling     time for ten times the triangles, draw calls and pixels
  expected    regenerate the reference images with SwiftShader

Options
  --scenes DIR        folder of scenes (default: scenes/ beside this script)
  --only NAME[,NAME]  run these scenes only
  --project DIR       folder that holds dist/index.js (default: the current one)
  --json FILE         also write the results as JSON
  --out DIR           images: write actual and diff images; expected: write the references here
  --renderer NAME     images: product (default), swiftshader or llvmpipe
  --peers LIST        speed, start: swiftshader,llvmpipe (default), one of them, or none
  --variants LIST     switches: these only, such as +prefetch,one-thread
  --seconds N         speed: measuring time for each scene and renderer (default: 3)
  --timeout N         seconds a renderer may take to answer (default: 120)`;

/** A problem that the user can put right. It is printed as one line, without a stack trace. */
export class UsageError extends Error {}

export function parseCommandLine(args) {
  const { values, positionals } = parseStrictly(args);
  if (positionals.length > 1) throw new UsageError(`Unexpected argument "${positionals[1]}"; try --help.`);

  const peers = values.peers === 'none' ? [] : values.peers.split(',');
  return {
    command: positionals[0],
    options: {
      help: values.help,
      scenes: path.resolve(values.scenes),
      only: values.only?.split(','),
      variants: values.variants?.split(','),
      project: path.resolve(values.project),
      json: values.json,
      out: values.out,
      renderer: oneOf('--renderer', values.renderer, ['product', ...PEERS]),
      peers: peers.map((peer) => oneOf('--peers', peer, PEERS)),
      seconds: positiveNumber('--seconds', values.seconds),
      timeout: positiveNumber('--timeout', values.timeout),
    },
  };
}

function parseStrictly(args) {
  const options = {
    help: { type: 'boolean', short: 'h', default: false },
    scenes: { type: 'string', default: path.join(BENCH_DIR, 'scenes') },
    only: { type: 'string' },
    variants: { type: 'string' },
    project: { type: 'string', default: '.' },
    json: { type: 'string' },
    out: { type: 'string' },
    renderer: { type: 'string', default: 'product' },
    peers: { type: 'string', default: PEERS.join(',') },
    seconds: { type: 'string', default: '3' },
    timeout: { type: 'string', default: '120' },
  };
  try {
    return parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    throw new UsageError(error.message);
  }
}

function oneOf(flag, value, choices) {
  if (!choices.includes(value)) throw new UsageError(`${flag} takes ${choices.join(' or ')}, not "${value}".`);
  return value;
}

function positiveNumber(flag, text) {
  const value = Number(text);
  if (!Number.isFinite(value) || value <= 0) throw new UsageError(`${flag} takes a positive number, not "${text}".`);
  return value;
}
