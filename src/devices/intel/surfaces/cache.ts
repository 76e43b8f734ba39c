/**
 * The render and sampler caches. Surfaces are checked out of graphics memory into the render core's resources, and
 * written back when anything else wants their memory, so the cache is coherent without the stream's flushes.
 */
import type { SoftResource } from '../../../drivers/soft/resources/index.js';
import { FORMATS, type FormatName, linearFormat } from '../../../formats/index.js';
import type { ResourceTemplate } from '../../../pipe/index.js';
import { allocateZeroed, heap, timeline } from '../../../runtime/index.js';
import { PAGE_BYTES } from '../../shared/physical.js';
import type { AddressSpace } from '../memory/address-space.js';
import { listPages } from '../memory/paged.js';
import { InstructionError, NotImplemented } from '../streamer/problems.js';
import { Checkout, type Plane } from './checkout.js';
import type { SurfaceLayout } from './layout.js';
import type { Recoloring } from './recolor.js';
import type { SurfaceState } from './state.js';

/** Level 0 and the layers from 0 are the view's. */
export interface WritableSurface {
  readonly resource: SoftResource;
  readonly format: FormatName;
  /** Call for a draw that writes it, after all of that draw's check-outs. */
  markWritten(): void;
}

/** How depth and stencil share a pixel: its format, and the first byte of each. 16 bits are the top of 24. */
const PACKINGS: Partial<Record<FormatName, readonly [FormatName, number, number]>> = {
  z16_unorm: ['z24_unorm_s8_uint', 1, 3],
  z24x8_unorm: ['z24_unorm_s8_uint', 0, 3],
  z32_float: ['z32_float_s8x24_uint', 0, 4],
};

const MAX_HELD_BYTES = 256 << 20;

export class SurfaceCache {
  private readonly checkouts = new Map<string, Checkout>();
  private readonly pageLists = new Map<string, number>();
  private readonly allocations: number[] = [];
  private readonly listeners: (() => void)[] = [];
  private heldBytes = 0;
  /** Recorded work reads or writes graphics memory itself. */
  private hasDirectWork = false;
  /** Where such work leaves the address that it could not reach, after a word that says that it did. */
  private fault: { record: number; space: AddressSpace } | null = null;

  renderTarget(space: AddressSpace, { written, format, type }: SurfaceState): WritableSurface {
    if (type === 'buffer' || type === 'structured') throw new InstructionError('a render target cannot be a buffer');
    if (FORMATS[format].compressed) throw new NotImplemented(`rendering to ${format}`);
    return this.writable(this.checkOut(space, [{ layout: written, firstByte: 0 }], format, '2d_array'), format);
  }

  /** One resource that holds both. At least one must be given. */
  depthStencil(space: AddressSpace, depth: SurfaceLayout | null, stencil: SurfaceLayout | null): WritableSurface {
    const [packed, depthByte, stencilByte] = PACKINGS[depth?.format ?? 'z24x8_unorm'] ?? ['z24_unorm_s8_uint', 0, 3];
    const planes = [
      depth && { layout: depth, firstByte: stencil ? depthByte : 0 },
      stencil && { layout: stencil, firstByte: stencilByte },
    ];
    const format = depth && !stencil ? depth.format : packed;
    return this.writable(
      this.checkOut(
        space,
        planes.filter((plane) => plane !== null),
        format,
        '2d_array',
      ),
      format,
    );
  }

  /** With a recolouring, the resource holds RGBA bytes. */
  texture(space: AddressSpace, { sampled, format, type }: SurfaceState, recoloring?: Recoloring): SoftResource {
    if (type === 'cube' && sampled.width !== sampled.height)
      throw new InstructionError("a cube's faces must be square");
    const target = type === '3d' ? '3d' : type === 'cube' ? 'cube_array' : '2d_array';
    const checkout = this.checkOut(
      space,
      [{ layout: sampled, firstByte: 0 }],
      recoloring ? 'r8g8b8a8_unorm' : format,
      target,
      recoloring,
    );
    // The pass that draws it has to end before one that samples it begins.
    if (checkout.isDirty) timeline.endRecording();
    return checkout.resource;
  }

  /** Call before this thread reads graphics memory. */
  beforeReading(address: number, bytes: number): void {
    this.finishDirectWork();
    this.writeBack([[address, address + bytes]]);
  }

  /** Call before this thread writes graphics memory. */
  beforeWriting(address: number, bytes: number): void {
    this.beforeReading(address, bytes);
    this.outdate([[address, address + bytes]]);
  }

  /** For recorded work that reads or writes memory itself: the heap address of each page from that of `address` on. */
  pagesFor(space: AddressSpace, address: number, bytes: number, writes: boolean): number {
    this.writeBack([[address, address + bytes]]);
    if (writes) this.outdate([[address, address + bytes]]);
    this.hasDirectWork = true;
    const first = Math.floor(address / PAGE_BYTES);
    const count = Math.ceil((address + bytes) / PAGE_BYTES) - first;
    const key = `${space.isGlobal} ${first} ${count}`;
    let list = this.pageLists.get(key);
    if (!list) {
      list = this.allocate(4 * count);
      listPages(space, first, count, list);
      this.pageLists.set(key, list);
    }
    return list;
  }

  faultRecord(space: AddressSpace): number {
    this.fault ??= { record: this.allocate(8), space };
    return this.fault.record;
  }

  /** Zeroed memory that lasts until the next flush. */
  allocate(bytes: number): number {
    const address = allocateZeroed(bytes);
    this.allocations.push(address);
    this.heldBytes += bytes;
    return address;
  }

  /** Calls back once, when the next flush has finished all work. */
  whenFlushed(listener: () => void): void {
    this.listeners.push(listener);
  }

  /** Call between draws. */
  trim(): void {
    if (this.heldBytes > MAX_HELD_BYTES) this.flush();
  }

  /** Finishes all work, brings memory up to date, and forgets everything. Throws the `PageFault` of any work. */
  flush(): void {
    if (this.checkouts.size === 0 && this.allocations.length === 0 && this.listeners.length === 0) return;
    const listeners = this.listeners.splice(0);
    try {
      timeline.finish();
      for (const listener of listeners) listener();
      this.writeBack([[0, Number.POSITIVE_INFINITY]]);
      const { fault } = this;
      if (fault && heap.i32[fault.record >>> 2]) fault.space.translate(heap.i32[(fault.record >>> 2) + 1] >>> 0);
    } finally {
      for (const { resource } of this.checkouts.values()) resource.destroy();
      for (const address of this.allocations.splice(0)) heap.free(address);
      this.checkouts.clear();
      this.pageLists.clear();
      [this.heldBytes, this.hasDirectWork, this.fault] = [0, false, null];
    }
  }

  private writable(checkout: Checkout, format: FormatName): WritableSurface {
    const markWritten = () => {
      this.outdate(checkout.ranges, checkout);
      checkout.isDirty = true;
    };
    return { resource: checkout.resource, format, markWritten };
  }

  private checkOut(
    space: AddressSpace,
    planes: readonly Plane[],
    format: FormatName,
    target: ResourceTemplate['target'],
    recoloring?: Recoloring,
  ): Checkout {
    // An sRGB and a linear view share their bytes.
    const key = JSON.stringify([space.isGlobal, target, planes, recoloring], (name, value) =>
      name === 'format' ? linearFormat(value) : value,
    );
    let checkout = this.checkouts.get(key);
    if (!checkout) {
      checkout = new Checkout(space, planes, format, target, recoloring);
      this.checkouts.set(key, checkout);
      this.heldBytes += checkout.resource.storage.bytes;
    }
    this.writeBack(checkout.ranges, checkout);
    if (checkout.isStale) {
      if (checkout.isDirty) checkout.transfer(true);
      checkout.transfer(false);
      checkout.isStale = checkout.isDirty = false;
    }
    return checkout;
  }

  private writeBack(ranges: Checkout['ranges'], except?: Checkout): void {
    for (const checkout of this.checkouts.values()) {
      if (checkout === except || !checkout.isDirty || !checkout.overlaps(ranges)) continue;
      checkout.isDirty = false;
      checkout.transfer(true);
    }
  }

  private outdate(ranges: Checkout['ranges'], except?: Checkout): void {
    for (const checkout of this.checkouts.values())
      if (checkout !== except && checkout.overlaps(ranges)) checkout.isStale = true;
  }

  private finishDirectWork(): void {
    if (this.hasDirectWork) timeline.finish();
    this.hasDirectWork = false;
  }
}
