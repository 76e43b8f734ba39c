/** Where a draw's indices and attributes are. Nothing is read outside a buffer. */
import { ATTRIBUTE, hasRestartIndex, TOPOLOGIES, type Topology, unrollRestarts } from '../../core/index.js';
import { FORMATS } from '../../formats/index.js';
import type { DrawInfo, VertexBuffer, VertexElement } from '../../pipe/index.js';
import { heap, Storage, timeline } from '../../runtime/index.js';
import type { SoftResource } from './resources/index.js';

const LISTS = { point: 'points', line: 'lines', triangle: 'triangles' } as const;

const restartScans = new WeakMap<SoftResource, { signature: number; found: boolean }>();

/** Whether any index in the whole buffer restarts, which is remembered until the buffer changes. */
function mayRestart(buffer: SoftResource, indexSize: 1 | 2 | 4): boolean {
  const signature = buffer.version * 8 + indexSize;
  let scan = restartScans.get(buffer);
  if (scan?.signature !== signature) {
    buffer.storage.prepareToRead();
    scan = {
      signature,
      found: hasRestartIndex(indexSize, buffer.storage.address, Math.floor(buffer.width / indexSize)),
    };
    restartScans.set(buffer, scan);
  }
  return scan.found;
}

/** One object serves every draw. */
export class Elements {
  topology: Topology = 'points';
  indexSize: DrawInfo['indexSize'] = 0;
  count = 0;
  private storage: Storage | null = null;
  private start = 0;
  private isUnrolled = false;

  /** It may close the epoch. */
  select(info: Readonly<DrawInfo>, provokingFirst: boolean): void {
    const { mode, indexSize, start, count } = info;
    const buffer = info.indexBuffer as SoftResource | null;
    this.topology = mode as Topology;
    this.indexSize = indexSize;
    this.count = count;
    this.start = indexSize ? start * indexSize : start;
    this.storage = (indexSize && buffer?.storage) || null;
    if (!indexSize) return;
    this.count = buffer?.storage.address ? Math.min(count, Math.floor(buffer.width / indexSize) - start) : 0;
    if (!buffer || this.count <= 0 || !info.primitiveRestart || !mayRestart(buffer, indexSize)) return;

    const indices = buffer.storage.address + this.start;
    if (!hasRestartIndex(indexSize, indices, this.count)) return;
    this.storage = new Storage(12 * this.count);
    this.count = unrollRestarts(
      { topology: this.topology, indexSize, provokingFirst },
      indices,
      this.count,
      this.storage.address,
    );
    this.topology = LISTS[TOPOLOGIES[this.topology].shape];
    this.indexSize = 4;
    this.start = 0;
    this.isUnrolled = true;
  }

  /** `DRAW.start`, for a draw that is recorded now. */
  record(): number {
    this.storage?.markRead();
    return this.start + (this.storage?.address ?? 0);
  }

  release(): void {
    if (this.isUnrolled) this.storage?.release();
    this.isUnrolled = false;
    this.storage = null;
  }
}

export function recordAttributes(
  locations: readonly number[],
  elements: readonly (VertexElement | null)[],
  buffers: readonly VertexBuffer[],
): number {
  if (locations.length === 0) return 0;
  const address = timeline.transient((locations[locations.length - 1] + 1) * ATTRIBUTE.size);
  const words = heap.i32;
  for (const location of locations) {
    const element = elements[location];
    if (!element) continue;
    const at = (address + location * ATTRIBUTE.size) >>> 2;
    const binding = buffers[element.bufferIndex];
    const buffer = binding?.buffer as SoftResource | null | undefined;
    words[at + ATTRIBUTE.words.count] = 0;
    if (!buffer?.storage.address) continue;
    const offset = binding.offset + element.srcOffset;
    const room = buffer.width - offset - FORMATS[element.format].blockBytes;
    buffer.storage.markRead();
    words[at + ATTRIBUTE.words.address] = buffer.storage.address + offset;
    words[at + ATTRIBUTE.words.stride] = binding.stride;
    if (room >= 0) words[at + ATTRIBUTE.words.count] = binding.stride ? Math.floor(room / binding.stride) + 1 : -1;
  }
  return address;
}
