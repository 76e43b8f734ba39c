// What a draw needs in order to sample a view with a sampler.

import { queueBlit, refreshBorders } from '../../../core/image/index.js';
import {
  buildDescriptor,
  filtersLinearly,
  isCube,
  placeDescriptor,
  readsBorders,
  type SamplerKey,
} from '../../../core/sampler/index.js';
import { FORMATS, hasAlpha, type PlainFormatName } from '../../../formats/index.js';
import type { SamplerState, SamplerView, StateObject } from '../../../pipe/index.js';
import { heap, type Storage, timeline } from '../../../runtime/index.js';
import { queueBetween } from './copies.js';
import { createResource, type SoftResource } from './resource.js';
import { descriptorState, keyFor, type SoftSamplerView } from './views.js';

const keyIds = new Map<string, number>();

function idOf(key: SamplerKey): number {
  const text = Object.values(key).join();
  if (!keyIds.has(text)) keyIds.set(text, keyIds.size + 1);
  return keyIds.get(text) as number;
}

/** Decoding sRGB for every tap would cost several times the filtering, so it is done once, into 15 bits. */
function linearCopyOf(texture: SoftResource): SoftResource | null {
  const format = hasAlpha(texture.storedFormat) ? 'r16g16b16a16_snorm' : 'r16g16b16x16_snorm';
  texture.linearCopy ??= createResource({ ...texture, format });
  return texture.linearCopy;
}

function refreshLinearCopy(texture: SoftResource, format: PlainFormatName, copy: SoftResource): void {
  texture.linearCopyVersion = texture.version;
  queueBetween(texture, copy, () => {
    for (let level = 0; level < texture.levels; level++) {
      const to = copy.imagesAt(level);
      queueBlit(
        { from: format, to: copy.storedFormat, filter: 'unscaled', planes: 1, mask: 15 },
        { from: texture.imagesAt(level), to, extent: to },
      );
    }
  });
}

function fillBorders(texture: SoftResource): void {
  const { storage, storedFormat, layouts, target } = texture;
  texture.borderVersion = texture.version;
  // Draws in flight may still be reading the image, but none of them uses these borders.
  const isSettled = timeline.isDone(storage.lastWrite);
  if (!isSettled) {
    timeline.endRecording();
    storage.markWritten();
  }
  const levels = layouts.map((_, level) => texture.imagesAt(level));
  refreshBorders(storedFormat, levels, isCube(target), isSettled);
  if (!isSettled) timeline.close();
}

export class TextureBinding {
  readonly key: SamplerKey;
  /** Equal keys have equal ids, and none is 0. */
  readonly keyId: number;
  /** The memory that the sampler reads. */
  readonly storage: Storage;
  private readonly texture: SoftResource;
  private readonly viewFormat: PlainFormatName;
  /** The texture itself, or its linear copy. */
  private readonly sampled: SoftResource;
  private readonly readsBorders: boolean;
  private readonly words: Int32Array;
  private placed = { epoch: 0, storageAddress: 0, address: 0 };

  constructor(view: SoftSamplerView, state: SamplerState) {
    const key = keyFor(view, state);
    this.texture = view.resource;
    this.viewFormat = key.format;
    const copy = FORMATS[key.format].srgb && filtersLinearly(key) ? linearCopyOf(this.texture) : null;
    this.sampled = copy ?? this.texture;
    this.key = copy ? { ...key, format: copy.storedFormat } : key;
    this.keyId = idOf(this.key);
    this.storage = this.sampled.storage;
    this.readsBorders = readsBorders(key);
    this.words = buildDescriptor(
      view.layoutsIn(this.sampled),
      FORMATS[this.key.format].blockBytes,
      descriptorState(view, state),
    );
  }

  /** Brings what is derived from the texture up to date. It may close the epoch. */
  prepare(): void {
    const { texture, sampled } = this;
    if (!this.storage.address) return;
    texture.rendered.expandSamples();
    if (sampled !== texture && texture.linearCopyVersion !== texture.version) {
      refreshLinearCopy(texture, this.viewFormat, sampled);
    }
    if (this.readsBorders && sampled.borderVersion !== sampled.version) fillBorders(sampled);
  }

  /** Writes the run-time data into memory of the caller's, which must not outlive the storage's address. */
  placeDescriptor(allocate: (bytes: number) => number): number {
    const address = allocate(this.words.byteLength);
    placeDescriptor(this.words, this.storage.address, heap.i32, address >>> 2);
    return address;
  }

  /** The address of the run-time data, for draws recorded now. */
  descriptor(): number {
    const { placed } = this;
    if (placed.epoch !== timeline.epoch || placed.storageAddress !== this.storage.address) {
      placed.address = this.placeDescriptor((bytes) => timeline.transient(bytes));
      placed.epoch = timeline.epoch;
      placed.storageAddress = this.storage.address;
    }
    return placed.address;
  }
}

const bindingsOfViews = new WeakMap<SamplerView, WeakMap<StateObject<SamplerState>, TextureBinding>>();

export function textureBinding(view: SamplerView, sampler: StateObject<SamplerState>): TextureBinding {
  let bindings = bindingsOfViews.get(view);
  if (!bindings) {
    bindings = new WeakMap();
    bindingsOfViews.set(view, bindings);
  }
  let binding = bindings.get(sampler);
  if (!binding) {
    binding = new TextureBinding(view as SoftSamplerView, sampler.state);
    bindings.set(sampler, binding);
  }
  return binding;
}
