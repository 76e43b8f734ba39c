/** Mapping and filling, for any driver that can read and write its resources. */
import { FORMATS, imageBytes, rowBytes } from '../formats/index.js';
import type { Context } from './context.js';
import type { Box, Resource } from './resource.js';

export interface TransferUsage {
  readonly read?: boolean;
  readonly write?: boolean;
  /** The caller will write every byte, so the old ones need not be fetched. */
  readonly discard?: boolean;
  /** Only the parts that are given to `flushRegion` are written. */
  readonly flushExplicit?: boolean;
}

/** A copy of a box of a resource, in the resource's format. What is written takes effect at `unmap`. */
export interface Transfer {
  readonly data: Uint8Array;
  readonly rowStride: number;
  readonly imageStride: number;
  /** The box counts from the corner of the mapped one. */
  flushRegion(box: Box): void;
  unmap(): void;
}

export function mapByCopying(
  context: Context,
  resource: Resource,
  level: number,
  box: Box,
  usage: TransferUsage,
): Transfer {
  const isBuffer = resource.target === 'buffer';
  const format = isBuffer ? 'r8_uint' : resource.format;
  const rowStride = rowBytes(format, box.width);
  const imageStride = imageBytes(format, box.width, box.height);
  const data = new Uint8Array(imageStride * box.depth);
  if (usage.read || !(usage.discard || usage.flushExplicit)) {
    if (isBuffer) context.readBuffer(resource, box.x, data);
    else context.readTexture(resource, level, box, { format, data, rowStride, imageStride });
  }

  let isMapped = true;
  function write(part: Box): void {
    if (!isMapped || !usage.write) throw new Error('the transfer is not mapped for writing');
    if (
      Math.min(part.x, part.y, part.z) < 0 ||
      part.x + part.width > box.width ||
      part.y + part.height > box.height ||
      part.z + part.depth > box.depth
    ) {
      throw new RangeError('the region reaches outside the mapped box');
    }
    const start = part.z * imageStride + (part.y / FORMATS[format].blockHeight) * rowStride + rowBytes(format, part.x);
    const to = { ...part, x: box.x + part.x, y: box.y + part.y, z: box.z + part.z };
    if (isBuffer) context.writeBuffer(resource, to.x, data.subarray(start, start + part.width));
    else context.writeTexture(resource, level, to, { format, data: data.subarray(start), rowStride, imageStride });
  }
  function unmap(): void {
    if (isMapped && usage.write && !usage.flushExplicit) write({ ...box, x: 0, y: 0, z: 0 });
    isMapped = false;
  }
  return { data, rowStride, imageStride, flushRegion: write, unmap };
}

export function clearByWriting(
  context: Context,
  buffer: Resource,
  offset: number,
  size: number,
  value: Uint8Array,
): void {
  if (size % value.length !== 0)
    throw new RangeError(`${size} bytes are not a multiple of the value's ${value.length}`);
  if (size === 0) return;
  const data = new Uint8Array(size);
  data.set(value);
  for (let filled = value.length; filled < size; filled *= 2) data.copyWithin(filled, 0, filled);
  context.writeBuffer(buffer, offset, data);
}
