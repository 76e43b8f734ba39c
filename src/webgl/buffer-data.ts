// The methods that write, read and copy the contents of buffers.

import { type Buffer, boundBuffer, requireNotDoublyBound } from './buffer.js';
import { GL } from './constants.js';
import type { Context } from './context.js';
import { Dirty } from './dirty.js';
import { command, optional, overloaded } from './entry.js';
import { invalidEnum, invalidOperation, invalidValue, requireNonNegative } from './errors.js';
import { bytes, elementBytes, int64, isArrayBuffer, uint, uint64, view } from './idl.js';

type BufferSource = ArrayBufferLike | ArrayBufferView;

const USAGES = [GL.STREAM_DRAW, GL.STATIC_DRAW, GL.DYNAMIC_DRAW];
const WEBGL2_USAGES = [
  GL.STREAM_READ,
  GL.STREAM_COPY,
  GL.STATIC_READ,
  GL.STATIC_COPY,
  GL.DYNAMIC_READ,
  GL.DYNAMIC_COPY,
];

/** The bytes of `length` elements from `offset` on. A length of 0 takes the rest. */
export function subrange(array: ArrayBufferView, offset: number, length: number): Uint8Array {
  const all = bytes(array);
  const unit = elementBytes(array);
  const end = length === 0 ? all.length : (offset + length) * unit;
  if (offset * unit > all.length || end > all.length) {
    throw invalidValue(
      `an offset of ${offset} and a length of ${length} exceed the array's ${all.length / unit} elements`,
    );
  }
  return all.subarray(offset * unit, end);
}

function usableBuffer(c: Context, target: number): Buffer {
  const buffer = boundBuffer(c, target);
  requireNotDoublyBound(c, buffer);
  return buffer;
}

function requireWithin(buffer: Buffer, offset: number, length: number): void {
  requireNonNegative('the offset', offset);
  if (offset + length > buffer.size) {
    throw invalidValue(`${length} bytes at offset ${offset} do not fit in the buffer's ${buffer.size}`);
  }
}

function sizeOrData(value: number | BufferSource | null): number | Uint8Array | null {
  if (value == null) return null;
  return ArrayBuffer.isView(value) || isArrayBuffer(value) ? bytes(value) : int64(value);
}

function bufferData(c: Context, target: number, data: number | Uint8Array | null, usage: number): void {
  const buffer = usableBuffer(c, target);
  if (!USAGES.includes(usage) && !(c.version === 2 && WEBGL2_USAGES.includes(usage))) {
    throw invalidEnum('buffer usage', usage);
  }
  if (data === null) throw invalidValue('the data is null');
  if (buffer.feedbackUses > 0) throw invalidOperation('an active transform feedback writes to the buffer');
  const size = typeof data === 'number' ? data : data.length;
  requireNonNegative('the size', size);
  if (typeof data === 'number' || size !== buffer.size) {
    buffer.allocate(size);
    c.dirty |= Dirty.VertexArray | Dirty.UniformBlocks | Dirty.Feedback;
  }
  buffer.usage = usage;
  if (typeof data !== 'number' && buffer.resource) c.pipe.writeBuffer(buffer.resource, 0, data);
}

function bufferSubData(c: Context, target: number, offset: number, data: Uint8Array): void {
  const buffer = usableBuffer(c, target);
  requireWithin(buffer, offset, data.length);
  if (buffer.resource && data.length > 0) c.pipe.writeBuffer(buffer.resource, offset, data);
}

export const bufferDataMethods = {
  bufferData: command([uint, sizeOrData, uint], bufferData),
  bufferSubData: command([uint, int64, bytes], bufferSubData),
};

const byOffsetArgument = (args: readonly unknown[]) => (args.length > 3 ? 1 : 0);

export const bufferDataMethods2 = {
  bufferData: overloaded(
    byOffsetArgument,
    bufferDataMethods.bufferData,
    command([uint, view, uint, uint64, optional(uint, 0)], (c, target, array, usage, offset, length) =>
      bufferData(c, target, subrange(array, offset, length), usage),
    ),
  ),

  bufferSubData: overloaded(
    byOffsetArgument,
    bufferDataMethods.bufferSubData,
    command([uint, int64, view, uint64, optional(uint, 0)], (c, target, at, array, offset, length) =>
      bufferSubData(c, target, at, subrange(array, offset, length)),
    ),
  ),

  getBufferSubData: command(
    [uint, int64, view, optional(uint64, 0), optional(uint, 0)],
    (c, target, at, array, offset, length) => {
      const into = subrange(array, offset, length);
      const buffer = usableBuffer(c, target);
      if (target === GL.TRANSFORM_FEEDBACK_BUFFER && c.feedback.active) {
        throw invalidOperation('transform feedback is active');
      }
      requireWithin(buffer, at, into.length);
      if (buffer.resource && into.length > 0) c.pipe.readBuffer(buffer.resource, at, into);
    },
  ),

  copyBufferSubData: command([uint, uint, int64, int64, int64], (c, readTarget, writeTarget, from, to, size) => {
    const source = usableBuffer(c, readTarget);
    const destination = usableBuffer(c, writeTarget);
    requireNonNegative('the size', size);
    requireWithin(source, from, size);
    requireWithin(destination, to, size);
    if (source.holdsIndices !== destination.holdsIndices) {
      throw invalidOperation('one buffer holds indices and the other does not');
    }
    if (source === destination && Math.abs(from - to) < size) throw invalidValue('the two ranges overlap');
    if (size === 0 || !source.resource || !destination.resource) return;
    const box = { x: from, y: 0, z: 0, width: size, height: 1, depth: 1 };
    c.pipe.copyRegion(destination.resource, 0, to, 0, 0, source.resource, 0, box);
  }),
};
