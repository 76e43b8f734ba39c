// Where a surface's elements lie. An element is a pixel, or a compressed block. A micro tile has 8x8 of them.

import { alignUp } from '../../../wasm/index.js';
import { type Chip, fail, notImplemented } from '../chips.js';

const ARRAY_MODES: Readonly<Record<number, Image['mode']>> = { 0: 'linear', 1: 'linear', 2: '1d', 4: '2d' };

/** How 2D tiling spreads micro tiles over the memory's pipes and banks. */
export interface Macro {
  readonly pipes: number;
  readonly groupBytes: number;
  readonly banks: number;
  readonly bankWidth: number;
  readonly bankHeight: number;
  readonly aspect: number;
  readonly splitBytes: number;
}

/** One level. Its slices follow one another. */
export interface Image {
  readonly address: number;
  readonly mode: 'linear' | '1d' | '2d';
  readonly elementBytes: number;
  /** Both in elements, with their padding. */
  readonly pitch: number;
  readonly height: number;
  readonly samples: number;
  /** The order within a micro tile. `depth` is `thin` with a pixel's samples side by side. */
  readonly order: 'display' | 'thin' | 'depth';
  readonly macro: Macro;
}

type MacroFields = Record<'NUM_BANKS' | 'BANK_WIDTH' | 'BANK_HEIGHT' | 'MACRO_TILE_ASPECT' | 'TILE_SPLIT', number>;

export const arrayMode = (code: number): Image['mode'] => ARRAY_MODES[code] ?? notImplemented(`array mode ${code}`);

/** Without 2D tiling the fields are ignored, so that they cannot tell two views of a surface apart. */
export function macroOf({ tilingConfig }: Chip, mode: Image['mode'], fields: MacroFields): Macro {
  const power = (name: keyof MacroFields): number => (mode === '2d' ? 2 ** fields[name] : 1);
  return {
    pipes: 1 << (tilingConfig & 15),
    groupBytes: 256 << ((tilingConfig >> 8) & 15),
    banks: 2 * power('NUM_BANKS'),
    bankWidth: power('BANK_WIDTH'),
    bankHeight: power('BANK_HEIGHT'),
    aspect: power('MACRO_TILE_ASPECT'),
    splitBytes: 64 * power('TILE_SPLIT'),
  };
}

/** In elements: what the pitch and the height must be multiples of. */
export function tileSize({ mode, macro }: Pick<Image, 'mode' | 'macro'>): readonly [number, number] {
  if (mode !== '2d') return mode === '1d' ? [8, 8] : [1, 1];
  return [8 * macro.bankWidth * macro.pipes * macro.aspect, (8 * macro.bankHeight * macro.banks) / macro.aspect];
}

export const sliceBytes = ({ pitch, height, elementBytes, samples }: Image): number =>
  pitch * height * elementBytes * samples;

export function checkImage(image: Image): void {
  const { mode, pitch, height, samples } = image;
  const [across, down] = tileSize(image);
  if (height === 0 || down < 8 * +(mode !== 'linear') || pitch % across !== 0 || height % down !== 0)
    fail(`a surface of ${pitch}x${height} elements is not made of whole ${across}x${down} tiles`);
  if (mode === 'linear' && samples > 1) fail('a multisampled surface cannot be linear');
}

/** The image of a level after the first, whose sizes are padded to powers of two. It turns to 1D tiling when small. */
export function mipImage(previous: Image, address: number, width: number, height: number): Image {
  const { elementBytes, macro } = previous;
  const [macroWidth, macroHeight] = tileSize(previous);
  const mode = previous.mode === '2d' && (width < macroWidth || height < macroHeight) ? '1d' : previous.mode;
  const group = macro.groupBytes / elementBytes;
  const across = { linear: Math.max(64, group), '1d': Math.max(8, group / 8), '2d': macroWidth }[mode];
  return {
    ...previous,
    address,
    mode,
    pitch: alignUp(width, across),
    height: alignUp(height, tileSize({ mode, macro })[1]),
  };
}

/** Which bit of x or y gives each bit of an element's place in its micro tile, from the lowest up. */
const DISPLAY_ORDERS: Readonly<Record<number, string>> = {
  1: 'x0 x1 x2 y1 y0 y2',
  2: 'x0 x1 x2 y0 y1 y2',
  4: 'x0 x1 y0 x2 y1 y2',
  8: 'x0 y0 x1 x2 y1 y2',
  16: 'y0 x0 x1 x2 y1 y2',
};
const THIN_ORDER = 'x0 y0 x1 y1 x2 y2';

/** The bits of a pipe's and a bank's number, by how many there are. Each is a sum of bits of a tile's place. */
const PIPES: Readonly<Record<number, string>> = { 1: '', 2: 'x0y0', 4: 'x1y0 x0y1', 8: 'x2y0 x1x2y1 x0y2' };
const BANKS: Readonly<Record<number, string>> = {
  2: 'x0y0',
  4: 'x0y1 x1y0',
  8: 'x0y2 x1y1y2 x2y0',
  16: 'x0y3 x1y2y3 x2y1 x3y0',
};

function mixer(bits: string): (x: number, y: number) => number {
  const sums = bits
    .split(' ')
    .map((sum) => [...sum.matchAll(/([xy])(\d)/g)].map(([, axis, bit]) => Number(bit) + (axis === 'y' ? 16 : 0)));
  return (x, y) => {
    const both = (x & 0xffff) | (y << 16);
    return sums.reduce(
      (total, shifts, i) => total | (shifts.reduce((sum, shift) => sum ^ ((both >> shift) & 1), 0) << i),
      0,
    );
  };
}

/** Returns a function that gives the addresses of a micro tile's elements, row by row. It reuses its array. */
export function tileAddresses(
  image: Image,
  slice: number,
  sample: number,
): (column: number, row: number) => Float64Array {
  const { address, mode, elementBytes, pitch, samples, order, macro } = image;
  const addresses = new Float64Array(64);
  const placeOf = mixer(order === 'display' ? DISPLAY_ORDERS[elementBytes] : THIN_ORDER);
  const within = addresses.map((_, i) => {
    const place = placeOf(i & 7, i >> 3);
    if (mode === 'linear') return ((i >> 3) * pitch + (i & 7)) * elementBytes;
    return (order === 'depth' ? place * samples + sample : sample * 64 + place) * elementBytes;
  });
  const tileBytes = 64 * elementBytes * samples;
  if (mode !== '2d') {
    const step = mode === 'linear' ? 8 * elementBytes : tileBytes;
    return (column, row) => {
      const start = address + slice * sliceBytes(image) + (row * pitch * tileBytes) / 8 + column * step;
      for (let i = 0; i < 64; i++) addresses[i] = start + within[i];
      return addresses;
    };
  }

  const { pipes, groupBytes, banks, bankWidth, bankHeight } = macro;
  const [pipeOf, bankOf] = [mixer(PIPES[pipes]), mixer(BANKS[banks])];
  const [across, down] = tileSize(image).map((size) => size / 8);
  // A tile above the split size is cut into parts, and each part has a slice of its own.
  const partBytes = Math.min(tileBytes, macro.splitBytes);
  const parts = tileBytes / partBytes;
  const partSliceBytes = sliceBytes(image) / parts / (pipes * banks);
  return (column, row) => {
    const macroTile = Math.floor(row / down) * (pitch / 8 / across) + Math.floor(column / across);
    const inBank = (row % bankHeight) * bankWidth + (Math.floor(column / pipes) % bankWidth);
    const start = (macroTile * bankWidth * bankHeight + inBank) * partBytes;
    const pipe = pipeOf(column, row);
    const bank =
      bankOf(Math.floor(column / (bankWidth * pipes)), Math.floor(row / bankHeight)) ^ ((banks / 2 - 1) * slice);
    for (let i = 0; i < 64; i++) {
      const part = Math.floor(within[i] / partBytes);
      const offset = (slice * parts + part) * partSliceBytes + start + (within[i] % partBytes);
      const channel = ((bank ^ ((banks / 2 + 1) * part)) & (banks - 1)) * pipes + pipe;
      addresses[i] =
        address + (Math.floor(offset / groupBytes) * banks * pipes + channel) * groupBytes + (offset % groupBytes);
    }
    return addresses;
  };
}

/** The bytes that some slices may touch. With 2D tiling, a slice may share its first and last groups. */
export function rangeOf(image: Image, firstSlice: number, slices: number): readonly [number, number] {
  const { address, mode, macro } = image;
  const unit = mode === '2d' ? macro.groupBytes * macro.pipes * macro.banks : 1;
  const [start, end] = [firstSlice, firstSlice + slices].map((slice) => (slice * sliceBytes(image)) / unit);
  return [address + Math.floor(start) * unit, address + Math.ceil(end) * unit];
}
