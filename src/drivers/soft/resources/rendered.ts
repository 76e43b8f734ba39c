import { TileNotes } from '../../../core/tile/notes.js';
import { FORMATS } from '../../../formats/index.js';
import { timeline } from '../../../runtime/index.js';
import type { SoftResource } from './resource.js';

interface NotedImage {
  readonly level: number;
  readonly layer: number;
  readonly width: number;
  readonly height: number;
  readonly notes: TileNotes;
}

/** The tile notes of a texture's images, which hold for as long as only passes write it. */
export class RenderedImages {
  private readonly images = new Map<number, NotedImage>();
  private version = 0;

  constructor(private readonly texture: SoftResource) {}

  /** Notes a pass over the lower left of an image. Nothing may be recording. */
  beginPass(level: number, layer: number, width: number, height: number): TileNotes {
    const { texture, images } = this;
    const key = layer * texture.levels + level;
    const earlier = images.get(key);
    if (this.version !== texture.version || (earlier && (earlier.width !== width || earlier.height !== height))) {
      this.queueExpansions();
      this.forget();
    }
    this.version = ++texture.version;
    texture.storage.markWritten();
    const image = images.get(key) ?? { level, layer, width, height, notes: new TileNotes(width, height) };
    images.set(key, image);
    return image.notes;
  }

  /** The notes that a reader of the first image needs, if they cover all of it and no other image has any. */
  get wholeImageNotes(): TileNotes | null {
    const image = this.images.size === 1 && this.texture.depth === 1 ? this.images.get(0) : null;
    const isWhole = image?.width === this.texture.width && image.height === this.texture.height;
    return isWhole && image.notes.mayBeCompressed ? image.notes : null;
  }

  /** Call before anything but a pass reads or writes the samples. It may close the epoch. */
  expandSamples(): void {
    if (this.texture.samples === 1 || ![...this.images.values()].some(({ notes }) => notes.mayBeCompressed)) return;
    timeline.endRecording();
    this.queueExpansions();
    timeline.close();
  }

  forget(): void {
    for (const { notes } of this.images.values()) notes.storage.release();
    this.images.clear();
  }

  private queueExpansions(): void {
    const { texture } = this;
    for (const { level, layer, notes } of this.images.values()) {
      if (!notes.mayBeCompressed) continue;
      const { offset, pitch, sampleStride } = texture.image(level, layer);
      texture.storage.markWritten();
      notes.queueExpansion(
        { address: texture.storage.address + offset, pitch, sampleStride },
        FORMATS[texture.storedFormat].blockBytes,
      );
    }
  }
}
