import { STREAM } from '../../core/index.js';
import type { StreamOutput, StreamOutputTarget } from '../../pipe/index.js';
import { heap, timeline } from '../../runtime/index.js';
import type { SoftResource } from './resources/index.js';

/** One draw's stream output. Only whole primitives are written, and only while every buffer has room. */
export class StreamWrite {
  readonly primitives: number;
  private readonly places: { buffer: SoftResource; offset: number }[];

  /** Advances the targets, and closes the epoch if recorded draws may still read their buffers. */
  constructor(
    { strides }: StreamOutput,
    targets: readonly StreamOutputTarget[],
    corners: number,
    private readonly primitivesPerInstance: number,
    instances: number,
  ) {
    const primitiveBytes = strides.map((stride) => 4 * stride * corners);
    const room = primitiveBytes.map((bytes, i) => {
      if (!(targets[i]?.buffer as SoftResource | undefined)?.storage.address) return 0;
      const { buffer, offset, size, filled } = targets[i];
      return bytes ? Math.floor((Math.min(size, buffer.width - offset) - filled) / bytes) : Number.POSITIVE_INFINITY;
    });
    this.primitives = Math.max(Math.min(primitivesPerInstance * instances, ...room), 0);
    this.places = (this.primitives ? primitiveBytes : []).map((bytes, i) => {
      const place = { buffer: targets[i].buffer as SoftResource, offset: targets[i].offset + targets[i].filled };
      targets[i].filled += bytes * this.primitives;
      return place;
    });
    if (this.places.some(({ buffer }) => buffer.storage.lastUse === timeline.epoch)) timeline.endRecording();
  }

  /** The address of a STREAM for a draw that is recorded now. */
  record(): number {
    const address = timeline.transient(STREAM.size);
    const [words, at] = [heap.i32, address >>> 2];
    words[at + STREAM.words.primitivesPerInstance] = this.primitivesPerInstance;
    words[at + STREAM.words.capacity] = this.primitives;
    this.places.forEach(({ buffer, offset }, i) => {
      buffer.storage.markWritten();
      buffer.version++;
      words[at + STREAM.words.buffers + i] = buffer.storage.address + offset;
    });
    return address;
  }
}
