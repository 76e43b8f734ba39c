/** A best-fit allocator of address ranges, which merges free neighbours. It touches no memory. */
export class RangeAllocator {
  /** Everything from here up is free. */
  top: number;
  usedBytes = 0;
  private readonly allocated = new Map<number, number>();
  private readonly freeSizeByStart = new Map<number, number>();
  private readonly freeStartByEnd = new Map<number, number>();
  /** Bin `i` holds the starts of free ranges of 2^i up to 2^(i+1) bytes. */
  private readonly bins = Array.from({ length: 33 }, () => new Set<number>());

  constructor(
    bottom: number,
    private readonly limit: number,
  ) {
    this.top = bottom;
  }

  /** Returns 0 if there is no room. */
  allocate(size: number): number {
    let start = this.findFree(size);
    if (start) {
      const spare = this.takeFree(start) - size;
      if (spare > 0) this.addFree(start + size, spare);
    } else {
      if (this.top + size > this.limit) return 0;
      start = this.top;
      this.top += size;
    }
    this.allocated.set(start, size);
    this.usedBytes += size;
    return start;
  }

  free(address: number): void {
    const size = this.allocated.get(address);
    if (size === undefined) throw new Error(`address ${address} is not allocated`);
    this.allocated.delete(address);
    this.usedBytes -= size;

    const start = this.freeStartByEnd.get(address) ?? address;
    if (start !== address) this.takeFree(start);
    let end = address + size;
    if (this.freeSizeByStart.has(end)) end += this.takeFree(end);
    if (end === this.top) this.top = start;
    else this.addFree(start, end - start);
  }

  private findFree(size: number): number {
    for (let bin = binOf(size); bin < this.bins.length; bin++) {
      let [best, bestSize, tries] = [0, Number.POSITIVE_INFINITY, 16];
      for (const start of this.bins[bin]) {
        const available = this.freeSizeByStart.get(start) as number;
        if (available >= size && available < bestSize) [best, bestSize] = [start, available];
        if (available === size || --tries === 0) break;
      }
      if (best) return best;
    }
    return 0;
  }

  private addFree(start: number, size: number): void {
    this.freeSizeByStart.set(start, size);
    this.freeStartByEnd.set(start + size, start);
    this.bins[binOf(size)].add(start);
  }

  private takeFree(start: number): number {
    const size = this.freeSizeByStart.get(start) as number;
    this.freeSizeByStart.delete(start);
    this.freeStartByEnd.delete(start + size);
    this.bins[binOf(size)].delete(start);
    return size;
  }
}

function binOf(size: number): number {
  return size >= 2 ** 32 ? 32 : 31 - Math.clz32(size);
}
