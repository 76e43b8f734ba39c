// Runs an operation in bands of rows, giving the generated code the pages that each band may touch.

import { heap } from '../../../runtime/index.js';
import type { AddressSpace } from '../memory/address-space.js';
import { PAGE_BYTES } from '../memory/physical.js';
import type { Surface } from '../memory/surfaces.js';
import { TILES } from '../memory/tiling.js';
import { BLIT, blitKernel, OPERAND, PATTERN_ROW_BYTES, usesSource } from './kernel.js';
import type { BlitOperation, MonoSource } from './operation.js';

const BAND_ROWS = 64;
/** Enough for a band at the largest pitch, widened to whole tiles, from the furthest column. */
const MAX_PAGES = 4096;
const MAX_IMMEDIATE_BYTES = PAGE_BYTES;

type Side = 'target' | 'source';

/** The kernel's record, then a list of pages for each side, then a page for immediate data. */
let workspace = 0;
const pagesOf = (side: Side): number => workspace + BLIT.size + (side === 'source' ? 4 * MAX_PAGES : 0);
const immediatePage = (): number => workspace + BLIT.size + 8 * MAX_PAGES;

function setOperand(side: Side, values: Partial<Record<keyof typeof OPERAND.words, number>>): void {
  const start = (workspace + BLIT.offsets[side]) >>> 2;
  for (const [name, value] of Object.entries(values))
    heap.i32[start + OPERAND.words[name as keyof typeof values]] = value;
}

/** Lists the pages of the offsets from `low` up to `high`, and returns the address of the first. */
function mapPages(side: Side, space: AddressSpace, base: number, low: number, high: number): number {
  const first = Math.floor((base + low) / PAGE_BYTES);
  const list = pagesOf(side) >>> 2;
  for (let page = first; page * PAGE_BYTES < base + high; page++) {
    const physical = page < 0 ? -1 : space.pageOf(page);
    heap.i32[list + page - first] = physical < 0 ? 0 : space.memory.heapAddress(physical, PAGE_BYTES);
  }
  setOperand(side, { pages: pagesOf(side), bias: base - first * PAGE_BYTES, fault: 0 });
  return first * PAGE_BYTES;
}

function mapRows(
  side: Side,
  space: AddressSpace,
  surface: Surface,
  x: number,
  bytes: number,
  top: number,
  rows: number,
): number {
  const { address, pitch, tiling } = surface;
  if (tiling === 'linear') {
    const starts = [top * pitch + x, (top + rows - 1) * pitch + x];
    return mapPages(side, space, address, Math.min(...starts), Math.max(...starts) + bytes);
  }
  const tile = TILES[tiling];
  const tileAt = (column: number, row: number) =>
    (row >> tile.y) * pitch * 2 ** tile.y + (column >> tile.x) * PAGE_BYTES;
  return mapPages(side, space, address, tileAt(x, top), tileAt(x + bytes - 1, top + rows - 1) + PAGE_BYTES);
}

function mapBits(
  space: AddressSpace,
  { bits, firstBit, bitsPerRow }: MonoSource,
  width: number,
  top: number,
  rows: number,
): number {
  if (typeof bits === 'number') {
    const [low, high] = [firstBit + top * bitsPerRow, firstBit + (top + rows - 1) * bitsPerRow + width];
    return mapPages('source', space, bits, Math.floor(low / 8), Math.ceil(high / 8));
  }
  heap.u8.set(bits, immediatePage());
  heap.i32[pagesOf('source') >>> 2] = immediatePage();
  setOperand('source', { pages: pagesOf('source'), bias: 0, fault: 0 });
  return 0;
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
    setOperand('source', { pitch: source.bitsPerRow, x: source.firstBit });
  } else if (source) setOperand('source', { pitch: source.surface.pitch, x: source.x * pixelBytes, y: source.y });
  setOperand('target', { pitch: target.pitch, x: x * pixelBytes, y });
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
  const kernel = blitKernel({ ...shape, source: source && (source.kind === 'mono' ? 'mono' : source.surface.tiling) });
  workspace ||= heap.allocate(BLIT.size + 8 * MAX_PAGES + MAX_IMMEDIATE_BYTES);
  writeRecord(operation);

  for (let done = 0; done < height; done += BAND_ROWS) {
    const rows = Math.min(BAND_ROWS, height - done);
    const top = bottomUp ? height - done - rows : done;
    const firstPages = new Map<Side, number>();
    firstPages.set('target', mapRows('target', space, target, x * pixelBytes, width * pixelBytes, y + top, rows));
    if (source?.kind === 'mono') firstPages.set('source', mapBits(space, source, width, top, rows));
    else if (source) {
      firstPages.set(
        'source',
        mapRows('source', space, source.surface, source.x * pixelBytes, width * pixelBytes, source.y + top, rows),
      );
    }
    heap.i32[(workspace >>> 2) + BLIT.words.rows] = rows;
    heap.i32[(workspace >>> 2) + BLIT.words.firstRow] = bottomUp ? top + rows - 1 : top;
    kernel.run(workspace);
    for (const [side, firstPage] of firstPages) {
      const fault = heap.i32[((workspace + BLIT.offsets[side]) >>> 2) + OPERAND.words.fault];
      if (fault) space.translate(firstPage + fault - 1);
    }
  }
}
