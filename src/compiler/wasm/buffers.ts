/** Loads, stores and atomics on buffers and images, four lanes at a time. Nothing reaches outside a region. */
import {
  emitGatherPixels,
  emitPack,
  emitStorePixel,
  emitUnpack,
  FORMATS,
  lanesOf,
  type PlainFormatName,
} from '../../formats/index.js';
import { atomic, callSubroutine, I32, I32x4, i32x4, loop, type V128, variable, when } from '../../wasm/index.js';
import type { AtomicKind } from '../ir/index.js';
import type { ImageLayout, Region } from './host.js';

const LANES = [0, 1, 2, 3];

/** The offsets below this leave room for `bytes`. */
export const limitFor = (region: Region, bytes: number): I32 => region.bytes.sub(bytes - 1).maxS(0);

const holdsWord = (region: Region, offsets: I32x4): I32x4 => offsets.ltU(i32x4(limitFor(region, 4)));

export function emitGather(region: Region, offsets: I32x4): I32x4 {
  const inside = holdsWord(region, offsets);
  return emitGatherPixels(4, offsets.and(inside).add(i32x4(region.address)))[0].and(inside);
}

export function emitUniformLoad(region: Region, offset: I32): I32x4 {
  const word = variable(i32x4(0));
  when(offset.ltU(limitFor(region, 4)), () => word.set(I32x4.loadSplat(region.address.add(offset))));
  return word.get();
}

function forEachLane(mask: I32x4, addresses: I32x4, body: (lane: number, address: I32) => void): void {
  const bits = mask.bitmask();
  for (const lane of LANES) when(bits.and(1 << lane), () => body(lane, addresses.lane(lane)));
}

export function emitScatter(region: Region, offsets: I32x4, values: I32x4, mask: I32x4): void {
  const operands = [mask.and(holdsWord(region, offsets)), offsets.add(i32x4(region.address)), values] as const;
  callSubroutine('scatter', operands, ([lanes, addresses, words]) => {
    forEachLane(lanes, addresses, (lane, address) => words.storeLane(32, lane, address));
    return [];
  });
}

const UPDATES: Record<AtomicKind, (old: I32, value: I32, expected: I32) => I32> = {
  add: (old, value) => old.add(value),
  and: (old, value) => old.and(value),
  or: (old, value) => old.or(value),
  xor: (old, value) => old.xor(value),
  imin: (old, value) => old.minS(value),
  imax: (old, value) => old.maxS(value),
  umin: (old, value) => old.minU(value),
  umax: (old, value) => old.maxU(value),
  exchange: (_, value) => value,
  compareExchange: (old, value, expected) => old.eq(expected).select(value, old),
};

function emitUpdate(kind: AtomicKind, isContended: boolean, address: I32, value: I32, expected: I32): I32 {
  if (isContended && kind === 'add') return atomic.add(address, value);
  const old = variable(I32.load(address));
  if (!isContended) UPDATES[kind](old.get(), value, expected).store(address);
  else {
    loop((again) => {
      const assumed = old.get();
      old.set(atomic.compareExchange(address, assumed, UPDATES[kind](assumed, value, expected)));
      again.jumpIf(old.get().ne(assumed));
    });
  }
  return old.get();
}

/** `operands` are the byte offsets, the values and the comparands. Other threads reach only a contended region. */
export function emitAtomic(
  kind: AtomicKind,
  isContended: boolean,
  region: Region,
  operands: readonly I32x4[],
  mask: I32x4,
): I32x4 {
  const [offsets, values, comparands] = operands;
  // WebAssembly traps on an atomic that is not aligned.
  const aligned = offsets.add(i32x4(region.address)).and(~3);
  const args = [mask.and(holdsWord(region, offsets)), aligned, values, comparands] as const;
  return callSubroutine(`atomic ${kind} ${isContended}`, args, ([lanes, addresses, words, expected]) => {
    const olds = variable(i32x4(0));
    forEachLane(lanes, addresses, (lane, address) => {
      const old = emitUpdate(kind, isContended, address, words.lane(lane), expected.lane(lane));
      olds.set(olds.get().withLane(lane, old));
    });
    return [olds.get()];
  })[0];
}

const texelBytes = (format: PlainFormatName): number => FORMATS[format].blockBytes;

export function emitTexelOffset({ format, extents, pitch, layerStride }: ImageLayout, coords: readonly I32x4[]): I32x4 {
  const outside = coords.map((coord, axis) => coord.geU(i32x4(extents[axis]))).reduce((a, b) => a.or(b));
  const [x, y, z] = coords;
  return x
    .mul(texelBytes(format))
    .add(y.mul(i32x4(pitch)))
    .add(z.mul(i32x4(layerStride)))
    .or(outside);
}

export function emitLoadTexel({ format, address }: ImageLayout, offsets: I32x4): V128[] {
  const inside = offsets.ne(-1);
  const words = emitGatherPixels(texelBytes(format), lanesOf(offsets.and(inside).add(i32x4(address))));
  return emitUnpack(format, words).map((component) => component.and(inside));
}

export function emitStoreTexel(
  { format, address }: ImageLayout,
  offsets: I32x4,
  color: readonly V128[],
  mask: I32x4,
): void {
  const words = emitPack(format, color);
  forEachLane(mask.and(offsets.ne(-1)), offsets.add(i32x4(address)), (lane, at) =>
    emitStorePixel(texelBytes(format), words, lane, at),
  );
}
