import type { Pipeline } from '../../core/index.js';

/** A trie over small integers, so that a lookup builds no key. */
export class PipelineCache {
  pipeline: Pipeline | null = null;
  private children: Map<number, PipelineCache> | null = null;
  private lastId = -1;
  private lastChild: PipelineCache = this;

  child(id: number): PipelineCache {
    if (id === this.lastId) return this.lastChild;
    this.children ??= new Map();
    let child = this.children.get(id);
    if (!child) {
      child = new PipelineCache();
      this.children.set(id, child);
    }
    this.lastId = id;
    this.lastChild = child;
    return child;
  }
}
