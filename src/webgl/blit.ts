import type { Box } from '../pipe/index.js';
import { requireBufferBits } from './clear.js';
import { enumName, GL } from './constants.js';
import type { Context } from './context.js';
import { command } from './entry.js';
import { GLError, invalidEnum, invalidOperation, invalidValue } from './errors.js';
import type { Attachment } from './framebuffer.js';
import { int, uint } from './idl.js';
import type { Image } from './image.js';

/** One copy that a blit makes. */
interface Transfer {
  readonly from: Attachment;
  readonly to: Attachment;
  readonly color: boolean;
  readonly depth: boolean;
  readonly stencil: boolean;
}

function boxOf(x0: number, y0: number, x1: number, y1: number): Box {
  const box = { x: x0, y: y0, z: 0, width: x1 - x0, height: y1 - y0, depth: 1 };
  if (Math.max(Math.abs(box.width), Math.abs(box.height)) >= 2 ** 31) {
    throw invalidValue("a rectangle's side does not fit in 32 bits");
  }
  return box;
}

function listTransfers(c: Context, mask: number): Transfer[] {
  const read = c.readFramebuffer.layout;
  const draw = c.drawFramebuffer.layout;
  const transfers: Transfer[] = [];
  const add = (what: string, from: Attachment | null, to: Attachment | null, buffers: Partial<Transfer>) => {
    if (to && !from) throw invalidOperation(`the read framebuffer has no ${what} buffer`);
    if (to && from) transfers.push({ from, to, color: false, depth: false, stencil: false, ...buffers });
  };
  if (mask & GL.COLOR_BUFFER_BIT) {
    for (const to of draw.colors) add('colour', c.readFramebuffer.readAttachment, to, { color: true });
  }
  const depth = (mask & GL.DEPTH_BUFFER_BIT) !== 0 && draw.depth !== null;
  const stencil = (mask & GL.STENCIL_BUFFER_BIT) !== 0 && draw.stencil !== null;
  // Where a framebuffer has both, they are one image.
  if (depth) add('depth', read.depth, draw.depth, { depth, stencil });
  if (stencil && !(depth && read.stencil)) add('stencil', read.stencil, draw.stencil, { stencil });
  return transfers;
}

function checkTransfer({ from, to, color }: Transfer, filter: number): void {
  const source = from.image as Image;
  const { format } = to.image as Image;
  const { sampleType } = source.format.storage;
  const mustMatch = !color || source.samples > 1;
  if (mustMatch ? format.id !== source.format.id : format.storage.sampleType !== sampleType) {
    throw invalidOperation(
      `${enumName(source.format.id)} cannot be ${source.samples > 1 ? 'resolved' : 'copied'} to ${enumName(format.id)}`,
    );
  }
  if (sampleType !== 'float' && filter === GL.LINEAR) throw invalidOperation('integers cannot be filtered');
  if (from.overlaps(to)) throw invalidOperation('an image is both read and written');
}

function blit(c: Context, source: Box, destination: Box, mask: number, filter: number): void {
  if (filter !== GL.NEAREST && filter !== GL.LINEAR) throw invalidEnum('filter', filter);
  requireBufferBits(mask);
  if (filter === GL.LINEAR && mask & ~GL.COLOR_BUFFER_BIT)
    throw invalidOperation('depth and stencil cannot be filtered');
  c.announceDraw();
  const read = c.readFramebuffer.layout;
  const draw = c.drawFramebuffer.layout;
  if (read.views > 1 || draw.views > 0) {
    throw new GLError(
      GL.INVALID_FRAMEBUFFER_OPERATION,
      'a blit can neither read several views nor write to a multiview framebuffer',
    );
  }
  if (draw.samples > 1) throw invalidOperation('the draw framebuffer is multisampled');
  if (read.samples > 1 && (['x', 'y', 'width', 'height'] as const).some((key) => source[key] !== destination[key])) {
    throw invalidOperation('resolving a multisampled framebuffer needs the two rectangles to be the same');
  }
  const transfers = listTransfers(c, mask);
  for (const transfer of transfers) checkTransfer(transfer, filter);
  if (source.width * source.height * destination.width * destination.height === 0) return;

  for (const { from, to, ...buffers } of transfers) {
    const [src, dst] = [from.surface(), to.surface()];
    c.pipe.blit({
      src: { ...src, box: { ...source, z: src.layer } },
      dst: { ...dst, box: { ...destination, z: dst.layer } },
      ...buffers,
      filter: filter === GL.LINEAR ? 'linear' : 'nearest',
      scissor: c.raster.activeScissor,
    });
  }
}

export const blitFramebuffer = command(
  [int, int, int, int, int, int, int, int, uint, uint],
  (c, x0, y0, x1, y1, toX0, toY0, toX1, toY1, mask, filter) =>
    blit(c, boxOf(x0, y0, x1, y1), boxOf(toX0, toY0, toX1, toY1), mask, filter),
);
