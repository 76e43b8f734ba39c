// Runs an operation in bands of rows, giving the generated code the pages that each band may touch.

import { heap } from '../../../runtime/index.js';
import { PAGE_BYTES } from '../../shared/physical.js';
import type { AddressSpace } from '../memory/address-space.js';
import { BAND_ROWS, mapOffsets, PAGED, setPaged, spanOfRows } from '../memory/paged.js';
import { BLIT, blitKernel, PATTERN_ROW_BYTES, usesSource } from './kernel.js';
import type { BlitOperation, MonoSource } from './operation.js';

/** The kernel's record, and then a page for immediate data. */
let workspace = 0;
const recordOf = (side: 'target' | 'source'): number => workspace + BLIT.offsets[side];

function mapBits(
  space: AddressSpace,
  { bits, firstBit, bitsPerRow }: MonoSource,
  width: number,
  top: number,
  rows: number,
) {
  if (typeof bits === 'number') {
    const [low, high] = [firstBit + top * bitsPerRow, firstBit + (top + rows - 1) * bitsPerRow + width];
    return mapOffsets(recordOf('source'), space, bits, [Math.floor(low / 8), Math.ceil(high / 8)]);
  }
  heap.u8.set(bits, workspace + BLIT.size);
  heap.i32[(recordOf('source') >>> 2) + PAGED.words.pages] = workspace + BLIT.size;
  setPaged(recordOf('source'), { bias: 0 });
  return null;
}

/** Fills `bytes` of the record with the pixels that `pixelAt` gives for each index. */
function fill(
  field: keyof typeof BLIT.offsets,
  bytes: number,
  pixelBytes: number,
  pixelAt: (index: number) => number,
): void {
  const [memory, start] = [heap.u8, workspace + BLIT.offsets[field]];
  for (let at = 0; at < bytes; at += pixelBytes) {
    const pixel = pixelAt(at / pixelBytes);
    for (let byte = 0; byte < pixelBytes; byte++) memory[start + at + byte] = pixel >>> (8 * byte);
  }
}

function writeRecord({
  pixelBytes,
  target,
  x,
  y,
  width,
  bottomUp,
  source,
  pattern,
  writeMasks,
  key,
}: BlitOperation): void {
  const across = PATTERN_ROW_BYTES / pixelBytes;
  const tiled = (pixels: Uint32Array) => (index: number) => pixels[8 * Math.floor(index / across) + (index & 7)];
  fill('pattern', 8 * PATTERN_ROW_BYTES, pixelBytes, tiled(pattern));
  fill('writeMasks', 8 * PATTERN_ROW_BYTES, pixelBytes, tiled(writeMasks));
  if (key) {
    fill('keyLow', 16, pixelBytes, () => key.low);
    fill('keyHigh', 16, pixelBytes, () => key.high);
  }
  if (source?.kind === 'mono') {
    fill('background', 16, pixelBytes, () => source.background);
    fill('foreground', 16, pixelBytes, () => source.foreground);
    setPaged(recordOf('source'), { pitch: source.bitsPerRow, x: source.firstBit });
  } else if (source)
    setPaged(recordOf('source'), { pitch: source.surface.pitch, x: source.x * pixelBytes, y: source.y });
  setPaged(recordOf('target'), { pitch: target.pitch, x: x * pixelBytes, y });
  heap.i32[(workspace >>> 2) + BLIT.words.width] = width;
  heap.i32[(workspace >>> 2) + BLIT.words.rowStep] = bottomUp ? -1 : 1;
}

/** Throws `PageFault` at the first unmapped byte, with the rows before it drawn. */
export function runBlit(operation: BlitOperation): void {
  const { space, pixelBytes, target, x, y, width, height, bottomUp, rop, key } = operation;
  const shape = {
    pixelBytes,
    rop,
    targetTiling: target.tiling,
    swizzled: target.swizzled,
    isTransparent: operation.source?.kind === 'mono' && operation.source.isTransparent,
    hasWriteMasks: operation.writeMasks.some((mask) => mask !== 0xffffffff),
    key: key && { operand: key.operand, components: key.components },
  };
  const source = usesSource(shape) ? operation.source : null;
  const color = source?.kind === 'color' ? source : null;
  const bytes = width * pixelBytes;
  const targetSpan = (top: number, rows: number) => spanOfRows(target, x * pixelBytes, bytes, y + top, rows);
  const sourceSpan = (top: number, rows: number) =>
    color ? spanOfRows(color.surface, color.x * pixelBytes, bytes, color.y + top, rows) : [];
  const [low, high] = targetSpan(0, height).map((offset) => offset + target.address - (color?.surface.address ?? 0));
  const overlaps = color !== null && low < sourceSpan(0, height)[1] && sourceSpan(0, height)[0] < high;
  const kernel = blitKernel({ ...shape, overlaps, source: source && (color?.surface.tiling ?? 'mono') });
  workspace ||= heap.allocate(BLIT.size + PAGE_BYTES);
  writeRecord(operation);

  for (let done = 0; done < height; done += BAND_ROWS) {
    const rows = Math.min(BAND_ROWS, height - done);
    const top = bottomUp ? height - done - rows : done;
    const faultChecks = [
      mapOffsets(recordOf('target'), space, target.address, targetSpan(top, rows)),
      color && mapOffsets(recordOf('source'), space, color.surface.address, sourceSpan(top, rows)),
      source?.kind === 'mono' ? mapBits(space, source, width, top, rows) : null,
    ];
    heap.i32[(workspace >>> 2) + BLIT.words.rows] = rows;
    heap.i32[(workspace >>> 2) + BLIT.words.firstRow] = bottomUp ? top + rows - 1 : top;
    kernel.run(workspace);
    for (const throwFault of faultChecks) throwFault?.();
  }
}
