// The command line.

import { extname } from 'node:path';
import { parseArgs } from 'node:util';
import { UserError } from './errors.js';

export const USAGE = `Usage: softbridge render SCENE -o FILE.png [options]
       softbridge replay RECORDING -o FILE.png

render plays a scene module and writes one frame as a PNG. The module looks like this:

  export default async (canvas) => (seconds) => { /* draw a frame */ };

replay plays a Gallium trace, gzipped or not, and writes the last picture that it presents.

Options
  -o, --output FILE   the PNG to write
      --size WxH      the size of the canvas in pixels (default: 1280x720)
      --time SECONDS  the moment to draw (default: 0)
  -h, --help          show this text
  -v, --version       show the version`;

export interface RenderCommand {
  name: 'render';
  scene: string;
  output: string;
  width: number;
  height: number;
  seconds: number;
}

export interface ReplayCommand {
  name: 'replay';
  file: string;
  output: string;
}

export type Command = RenderCommand | ReplayCommand | { name: 'help' } | { name: 'version' };

const OPTIONS = {
  output: { type: 'string', short: 'o' },
  size: { type: 'string' },
  time: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

const usageError = (problem: string): UserError => new UserError(`${problem}; try softbridge --help`);

export function parseCommandLine(args: string[]): Command {
  const { flags, positionals } = splitArguments(args);
  if (flags.has('help') || positionals[0] === 'help') return { name: 'help' };
  if (flags.has('version')) return { name: 'version' };

  const [name, scene, extra] = positionals;
  if (name === undefined) throw usageError('no command was given');
  if (name === 'replay') return parseReplay(positionals, flags);
  if (name !== 'render') throw usageError(`unknown command ${JSON.stringify(name)}`);
  if (scene === undefined) throw usageError('render needs a scene file');
  if (extra !== undefined) throw usageError(`unexpected argument ${JSON.stringify(extra)}`);
  const [width, height] = parseSize(flags.get('size') ?? '1280x720');
  const seconds = parseSeconds(flags.get('time') ?? '0');
  return { name, scene, output: parseOutput(name, flags.get('output')), width, height, seconds };
}

function parseReplay([, file, extra]: string[], flags: Map<string, string | undefined>): ReplayCommand {
  if (file === undefined) throw usageError('replay needs a file to play');
  if (extra !== undefined) throw usageError(`unexpected argument ${JSON.stringify(extra)}`);
  const stray = [...flags.keys()].find((flag) => flag !== 'output');
  if (stray) throw usageError(`replay has no option --${stray}`);
  return { name: 'replay', file, output: parseOutput('replay', flags.get('output')) };
}

/** The strict mode of parseArgs rejects `--time -1`, and its messages run to several lines. */
function splitArguments(args: string[]): { flags: Map<string, string | undefined>; positionals: string[] } {
  const { tokens, positionals } = parseArgs({ args, options: OPTIONS, strict: false, tokens: true });
  const flags = new Map<string, string | undefined>();
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const { name, rawName, value } = token;
    if (!Object.hasOwn(OPTIONS, name)) throw usageError(`unknown option ${rawName}`);
    const takesValue = OPTIONS[name as keyof typeof OPTIONS].type === 'string';
    if (takesValue && (!value || value.startsWith('--'))) throw usageError(`${rawName} needs a value`);
    if (!takesValue && value !== undefined) throw usageError(`${rawName} takes no value`);
    flags.set(name, value);
  }
  return { flags, positionals };
}

function parseOutput(command: string, file: string | undefined): string {
  if (file === undefined) throw usageError(`${command} needs a file to write, as in -o out.png`);
  if (!['', '.png'].includes(extname(file).toLowerCase())) {
    throw new UserError(`cannot write ${file}: the only output format is PNG`);
  }
  return file;
}

function parseSize(text: string): [number, number] {
  const match = /^([1-9]\d{0,8})x([1-9]\d{0,8})$/i.exec(text);
  if (!match) throw new UserError(`--size takes a width and a height, as in 1280x720, not ${JSON.stringify(text)}`);
  return [Number(match[1]), Number(match[2])];
}

function parseSeconds(text: string): number {
  const seconds = text.trim() === '' ? Number.NaN : Number(text);
  if (!Number.isFinite(seconds)) throw new UserError(`--time takes a number of seconds, not ${JSON.stringify(text)}`);
  return seconds;
}
