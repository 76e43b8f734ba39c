// Output files, which are written whole or not at all.

import { accessSync, constants, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileError, UserError } from './errors.js';

/** Fails now if `file` could not be written later, so that no rendering time is wasted. */
export function checkWritable(file: string): void {
  let isFolder: boolean | undefined;
  try {
    isFolder = statSync(file, { throwIfNoEntry: false })?.isDirectory();
    accessSync(isFolder === undefined ? dirname(file) : file, constants.W_OK);
  } catch (error) {
    throw fileError('write', file, error);
  }
  if (isFolder) throw new UserError(`cannot write ${file}: it is a folder`);
}

export function writeWhole(file: string, bytes: Uint8Array): void {
  try {
    const existing = statSync(file, { throwIfNoEntry: false });
    // A pipe or a device must be written to, not replaced.
    if (existing && !existing.isFile()) writeFileSync(file, bytes);
    else replaceFile(existing ? realpathSync(file) : file, bytes);
  } catch (error) {
    throw fileError('write', file, error);
  }
}

function replaceFile(file: string, bytes: Uint8Array): void {
  const draft = `${file}.${process.pid}.partial`;
  try {
    writeFileSync(draft, bytes);
    renameSync(draft, file);
  } finally {
    rmSync(draft, { force: true });
  }
}
