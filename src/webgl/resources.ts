import { imageBytes } from '../formats/index.js';
import type { Resource, ResourceTemplate, Screen } from '../pipe/index.js';
import { describeSize } from './client-pixels.js';
import { outOfMemory } from './errors.js';
import { LIMITS } from './limits.js';

const dropped = new FinalizationRegistry<[Resources, Resource]>(([resources, resource]) => resources.free(resource));

type Footprint = Pick<ResourceTemplate, 'format' | 'width' | 'height' | 'depth' | 'samples'>;

const bytesOf = (size: Footprint) => imageBytes(size.format, size.width, size.height, size.depth) * size.samples;

export function requireAllocatable(size: Footprint): void {
  if (bytesOf(size) > LIMITS.maxResourceBytes) {
    throw outOfMemory(`${describeSize(size)} pixels of ${size.format}`);
  }
}

/** Browsers keep this many contexts alive. We lose one only beyond that, and only when memory is short. */
const PROTECTED_CONTEXTS = 16;
const SHORT_OF_MEMORY_BYTES = 1 << 30;

/**
 * The garbage collector does not see the driver's memory. Beyond this much, each resource's holder gets an untouched
 * ArrayBuffer of the same size, which costs no real memory but makes the collector look for dropped objects.
 */
const UNACCOUNTED_BYTES = 256 << 20;
const ballast = new WeakMap<object, ArrayBuffer>();
let totalBytes = 0;

/** The contexts that hold memory, the least recently used first. */
const holdingMemory = new Set<Resources>();

/** The driver's memory that one context holds. It refers to the context only weakly, so that both can be collected. */
export class Resources {
  private readonly live = new Set<Resource>();

  constructor(
    private readonly screen: Screen,
    private readonly session: WeakRef<{ evict(): void }>,
  ) {}

  /** The resource is freed, at the latest, when `holder` is collected. */
  create(holder: object, template: ResourceTemplate): Resource {
    this.touch();
    while (totalBytes > SHORT_OF_MEMORY_BYTES && Resources.evictOldest());
    let resource = this.screen.createResource(template);
    while (!resource && Resources.evictOldest()) resource = this.screen.createResource(template);
    if (!resource) {
      const { target, width, format } = template;
      throw outOfMemory(target === 'buffer' ? `${width} bytes` : `${describeSize(template)} pixels of ${format}`);
    }
    this.live.add(resource);
    dropped.register(holder, [this, resource], resource);
    totalBytes += bytesOf(resource);
    if (totalBytes > UNACCOUNTED_BYTES) ballast.set(holder, new ArrayBuffer(bytesOf(resource)));
    return resource;
  }

  /** Marks the context as recently used. */
  touch(): void {
    holdingMemory.delete(this);
    holdingMemory.add(this);
  }

  private static evictOldest(): boolean {
    if (holdingMemory.size <= PROTECTED_CONTEXTS) return false;
    const [oldest] = holdingMemory;
    oldest.session.deref()?.evict();
    oldest.freeAll();
    return true;
  }

  createBuffer(holder: object, bytes: number): Resource {
    if (bytes > LIMITS.maxResourceBytes) throw outOfMemory(`${bytes} bytes`);
    const template = { target: 'buffer', format: 'r8_uint', width: bytes, height: 1, depth: 1 } as const;
    return this.create(holder, { ...template, levels: 1, samples: 1 });
  }

  free(resource: Resource | null): void {
    if (resource === null || !this.live.delete(resource)) return;
    dropped.unregister(resource);
    totalBytes -= bytesOf(resource);
    resource.destroy();
    if (this.live.size === 0) holdingMemory.delete(this);
  }

  freeAll(): void {
    for (const resource of this.live) this.free(resource);
    holdingMemory.delete(this);
  }
}
