// `softbridge compile`: shows one shader in one of the compiler's forms.

import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { compile, ShaderError, type ShaderProblem } from '../compiler.js';
import type { CompileCommand } from './arguments.js';
import { errorCode, fileError, UserError } from './errors.js';
import { checkWritable, writeWhole } from './output.js';

const MAX_EXCERPT_COLUMNS = 160;

/** Shaders start with ASCII, so UTF-16 shows by a zero byte where it has no mark. */
function decode(bytes: Uint8Array): string {
  const [first, second] = bytes;
  const isBigEndian = first === 0 || (first === 0xfe && second === 0xff);
  const isLittleEndian = second === 0 || (first === 0xff && second === 0xfe);
  return new TextDecoder(isBigEndian ? 'utf-16be' : isLittleEndian ? 'utf-16le' : 'utf-8').decode(bytes);
}

function read(file: string): string {
  try {
    return decode(readFileSync(file));
  } catch (error) {
    throw fileError('read', file, error);
  }
}

function stageFromName(file: string): CompileCommand['stage'] {
  if (/\.(vert|vs|vsh)(\.glsl)?$/i.test(basename(file))) return 'vertex';
  return /\.(frag|fs|fsh)(\.glsl)?$/i.test(basename(file)) ? 'fragment' : undefined;
}

function describe(file: string, source: string, { line, column, message }: ShaderProblem): string {
  const heading = `${file}:${line}:${column}: ${message}`;
  // After `#line`, the number is no longer that of a line of the file.
  const text = /^\s*#\s*line\b/m.test(source) ? '' : source.split(/\r\n?|\n/)[line - 1];
  if (!text || text.length > MAX_EXCERPT_COLUMNS) return heading;
  const shown = text.replace(/\p{Cc}/gu, ' ');
  return `${heading}\n  ${shown}\n  ${'^'.padStart(column)}`;
}

export function compileFile({ file, emit, stage = stageFromName(file), output }: CompileCommand): void {
  if (output !== undefined) checkWritable(output);
  else if (emit === 'wasm' && process.stdout.isTTY)
    throw new UserError('WebAssembly is binary: redirect it, or give -o FILE');
  const source = read(file);
  let result: string | Uint8Array;
  try {
    result = compile(source, { emit, stage });
  } catch (error) {
    if (!(error instanceof ShaderError)) throw error;
    throw new UserError(error.problems.map((problem) => describe(file, source, problem)).join('\n'));
  }
  if (output !== undefined) {
    writeWhole(output, typeof result === 'string' ? new TextEncoder().encode(result) : result);
    return;
  }
  // A reader such as `head` may leave early.
  process.stdout.on('error', (error) => process.exit(errorCode(error) === 'EPIPE' ? 0 : 1));
  process.stdout.write(result);
}
