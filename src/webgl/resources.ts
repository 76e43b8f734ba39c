import { imageBytes } from '../formats/index.js';
import type { Resource, ResourceTemplate, Screen } from '../pipe/index.js';
import { describeSize } from './client-pixels.js';
import { outOfMemory } from './errors.js';
import { LIMITS } from './limits.js';

const dropped = new FinalizationRegistry<[Resources, Resource]>(([resources, resource]) => resources.free(resource));

type Footprint = Pick<ResourceTemplate, 'format' | 'width' | 'height' | 'depth' | 'samples'>;

export function requireAllocatable(size: Footprint): void {
  if (imageBytes(size.format, size.width, size.height, size.depth) * size.samples > LIMITS.maxResourceBytes) {
    throw outOfMemory(`${describeSize(size)} pixels of ${size.format}`);
  }
}

/** The driver's memory that one context holds. It must not refer to the context, or neither would be collected. */
export class Resources {
  private readonly live = new Set<Resource>();

  constructor(private readonly screen: Screen) {}

  /** The resource is freed, at the latest, when `holder` is collected. */
  create(holder: object, template: ResourceTemplate): Resource {
    const resource = this.screen.createResource(template);
    if (!resource) {
      const { target, width, format } = template;
      throw outOfMemory(target === 'buffer' ? `${width} bytes` : `${describeSize(template)} pixels of ${format}`);
    }
    this.live.add(resource);
    dropped.register(holder, [this, resource], resource);
    return resource;
  }

  createBuffer(holder: object, bytes: number): Resource {
    if (bytes > LIMITS.maxResourceBytes) throw outOfMemory(`${bytes} bytes`);
    const template = { target: 'buffer', format: 'r8_uint', width: bytes, height: 1, depth: 1 } as const;
    return this.create(holder, { ...template, levels: 1, samples: 1 });
  }

  free(resource: Resource | null): void {
    if (resource === null || !this.live.delete(resource)) return;
    dropped.unregister(resource);
    resource.destroy();
  }

  freeAll(): void {
    for (const resource of this.live) this.free(resource);
  }
}
