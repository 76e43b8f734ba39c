// All resources share one memory, so a stray transfer would silently damage another.

import type { Box } from '../../../pipe/index.js';
import type { SoftResource } from './resource.js';

const fits = (start: number, size: number, limit: number): boolean => start >= 0 && size >= 0 && start + size <= limit;

export function checkRange(buffer: SoftResource, offset: number, bytes: number): void {
  if (!fits(offset, bytes, buffer.width)) {
    throw new RangeError(`${bytes} bytes at ${offset} do not fit in a buffer of ${buffer.width}`);
  }
}

export function checkBox(texture: SoftResource, level: number, { x, y, z, width, height, depth }: Box): void {
  const size = texture.layouts[level];
  if (!size) throw new RangeError(`a texture of ${texture.levels} levels has no level ${level}`);
  if (!fits(x, width, size.width) || !fits(y, height, size.height) || !fits(z, depth, size.depth)) {
    throw new RangeError(
      `${width}x${height}x${depth} pixels at (${x}, ${y}, ${z}) do not fit in a level of ${size.width}x${size.height}x${size.depth}`,
    );
  }
}
