// Media block reads and writes (Ivy Bridge PRM vol. 4 part 1, 3.9.6): rectangles of bytes, at a place in the header.

import { FORMATS } from '../../../formats/index.js';
import { callSubroutine, forRange, I32, i32, when } from '../../../wasm/index.js';
import { type MessageInfo, REGISTER_BYTES } from '../eu/host.js';
import { InstructionError } from '../streamer/problems.js';
import { bindingTableEntry } from '../surfaces/index.js';
import { type BindContext, type Binding, bitsOf } from './binding.js';
import { openImage } from './image.js';
import { locateByte, WINDOW } from './memory.js';

const PIXEL_MASK_MODE = 1 << 4;

export function bindMediaBlock(context: BindContext, info: MessageInfo, writes: boolean): Binding {
  const { descriptor } = info;
  const surface = bindingTableEntry(context.space, context.pointers, descriptor & 0xff);
  if (surface?.type !== '2d' || !info.hasHeader)
    throw new InstructionError('a media block needs a header and a 2D surface');
  const overrides = bitsOf(descriptor, 10, 10) === 1;
  const stride = overrides ? bitsOf(descriptor, 9, 9) : Number(surface.field.skipsLines);
  const firstLine = stride & (overrides ? bitsOf(descriptor, 8, 8) : Number(surface.field.startsOnOddLine));
  // The window is always the whole frame.
  const height = surface.height << Number(surface.field.skipsLines);
  const image = openImage(context, { ...surface, written: { ...surface.written, height } }, writes);
  const { blockBytes } = FORMATS[surface.format];
  const capacity = REGISTER_BYTES * (writes ? info.payloadLength - 1 : info.responseLength);
  const key = `${image.key} ${stride} ${firstLine}`;

  const transfer = ([record, left, top, size, mode, registers]: readonly I32[]) => {
    const window = WINDOW.at(record);
    const hasMask = mode.and(PIXEL_MASK_MODE);
    const field = (high: number, low: number, ifMasked: number) =>
      hasMask.select(i32(ifMasked), size.shrU(low).and(2 ** (high - low + 1) - 1));
    const [width, rows] = [field(4, 0, 31).add(1), field(21, 16, 3).add(1)];
    const basePitch = i32(1)
      .shl(i32(32).sub(width.sub(1).clz()))
      .maxU(4);
    const [lastPixel, lastRow] = [window.i32('width').sub(1), window.i32('height').shrU(stride).sub(1)];
    forRange(0, rows, 1, (row) =>
      forRange(0, width, 1, (column) => {
        const place = field(28, 24, 0)
          .add(row.mul(basePitch).mul(field(9, 8, 0).add(1)))
          .add(column);
        const [x, y] = [left.add(column), top.add(row)];
        // A read repeats the edge pixels, and a write drops what lies outside.
        const inPixel = x.add(blockBytes << 24).remU(blockBytes);
        const [nearestX, nearestY] = [
          x.sub(inPixel).maxS(0).minS(lastPixel.mul(blockBytes)).add(inPixel),
          y.minS(lastRow).maxS(0),
        ];
        const pixel = column.shrU(2);
        const maskBit = pixel
          .and(1)
          .or(row.and(1).shl(1))
          .or(pixel.and(2).shl(1))
          .or(row.and(2).shl(2))
          .or(pixel.and(4).shl(2));
        const isWritten = nearestX
          .eq(x)
          .and(nearestY.eq(y))
          .and(hasMask.select(size.shrU(maskBit), i32(1)));
        const offset = image.byteOffset(window, nearestX, nearestY.shl(stride).add(firstLine), i32(0));
        when(place.ltU(capacity), () => {
          const address = locateByte(window, offset, writes ? isWritten : i32(1));
          if (writes) when(address, () => I32.loadU8(registers.add(place)).store8(address));
          else I32.loadU8(address).store8(registers.add(place));
        });
      }),
    );
    return [];
  };
  return {
    key,
    data: image.data,
    emit(message, record) {
      const header = [0, 1, 2, 3].map((dword) => message.payloadWord(0, dword));
      const registers = writes ? message.payloadAddress().add(REGISTER_BYTES) : message.responseAddress();
      callSubroutine(`media-block ${key} ${writes} ${capacity}`, [record, ...header, registers], transfer);
    },
  };
}
