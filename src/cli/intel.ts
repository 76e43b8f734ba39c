// `softbridge decode`, and `softbridge replay` for AUB files.

import { decode, formatListing, IntelError, type Picture, replayAub } from '../intel.js';
import type { ReplayCommand } from './arguments.js';
import { errorCode, UserError } from './errors.js';
import type { DecodeCommand } from './intel-arguments.js';
import { writeWhole } from './output.js';

function explained<T>(action: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof IntelError)) throw error;
    throw new UserError(`cannot ${action}: ${error.message.replace(/must be given$/, '$&, as in --chip ivb')}`);
  }
}

export function decodeFile({ file, json, ...options }: DecodeCommand, bytes: Uint8Array): void {
  const listing = explained(`decode ${file}`, () => decode(bytes, options));
  // A pager, or `head`, may stop reading.
  process.stdout.on('error', (error) => process.exit(errorCode(error) === 'EPIPE' ? 0 : 1));
  process.stdout.write(json ? `${JSON.stringify(listing)}\n` : formatListing(listing));
}

export function playAub(bytes: Uint8Array, { file, chip, dumps, counters }: ReplayCommand): Picture | null {
  const result = explained(`replay ${file}`, () =>
    replayAub(bytes, {
      chip,
      afterSubmission(index, read) {
        for (const dump of dumps.filter(({ submission }) => submission === index)) {
          writeWhole(
            dump.file,
            explained(`dump to ${dump.file}`, () => read(dump.address, dump.bytes)),
          );
        }
      },
    }),
  );
  const missed = dumps.find(({ submission }) => submission >= result.submissions);
  if (missed)
    throw new UserError(`${file} has no submission ${missed.submission}: it has ${result.submissions}, counted from 0`);
  if (counters)
    for (const [name, count] of Object.entries(result.counters)) console.log(`${String(count).padStart(12)}  ${name}`);
  return result.picture;
}
