/** What is known of each tile of a surface between passes: fast clears and compressed multisampling. */
import { heap, jobQueue, Routine, Storage, timeline } from '../../runtime/index.js';
import { forRange, I32x4, struct, when } from '../../wasm/index.js';
import { TILE_NOTE, TILE_SIZE } from '../records.js';

const EXPANSION = struct({
  notes: 'i32',
  address: 'i32',
  pitch: 'i32',
  sampleStride: 'i32',
  rowBytes: 'i32',
  tileBytes: 'i32',
  tilesAcross: 'i32',
});

const expandJob = new Routine('expand-samples', (argument, item) => {
  const job = EXPANSION.at(argument);
  const note = TILE_NOTE.at(job.i32('notes').add(item.mul(TILE_NOTE.size)));
  const [pitch, stride, compressed] = [job.i32('pitch'), job.i32('sampleStride'), note.i32('compressedRows')];
  const left = item.remU(job.i32('tilesAcross')).mul(job.i32('tileBytes'));
  const bytes = job.i32('rowBytes').sub(left).minU(job.i32('tileBytes'));
  const corner = job
    .i32('address')
    .add(left)
    .add(item.divU(job.i32('tilesAcross')).mul(TILE_SIZE).mul(pitch));
  forRange(0, TILE_SIZE, 1, (row) =>
    when(compressed.shrU(row.shrU(1)).and(1), () => {
      const start = corner.add(row.mul(pitch));
      forRange(start, start.add(bytes), 4, (address) => {
        for (const sample of [1, 2, 3]) I32x4.load32Zero(address).storeLane(32, 0, address.add(stride.mul(sample)));
      });
    }),
  );
  note.store('compressedRows', 0);
});

export interface SurfaceMemory {
  readonly address: number;
  readonly pitch: number;
  readonly sampleStride: number;
}

const dropped = new FinalizationRegistry<Storage>((storage) => storage.release());

/** A TILE_NOTE for each tile. Whoever else writes the surface must expand it first, and then drop this. */
export class TileNotes {
  readonly storage: Storage;
  readonly tilesAcross: number;
  /** What the tiles that are noted as clear hold. */
  clearValue: readonly number[] = [0, 0, 0, 0];
  mayBeCompressed = false;
  private readonly tiles: number;

  constructor(
    private readonly width: number,
    height: number,
  ) {
    this.tilesAcross = Math.ceil(width / TILE_SIZE);
    this.tiles = this.tilesAcross * Math.ceil(height / TILE_SIZE);
    this.storage = new Storage(this.tiles * TILE_NOTE.size);
    dropped.register(this, this.storage);
  }

  /** Queues a job that makes every sample plane whole, in the open epoch. Nothing may be recording. */
  queueExpansion(surface: SurfaceMemory, pixelBytes: number): void {
    const { tilesAcross, storage } = this;
    const rowBytes = this.width * pixelBytes;
    const fields = { ...surface, notes: storage.address, rowBytes, tileBytes: TILE_SIZE * pixelBytes, tilesAcross };
    const job = timeline.transient(EXPANSION.size);
    for (const [name, word] of Object.entries(EXPANSION.words))
      heap.i32[(job >>> 2) + word] = fields[name as keyof typeof fields];
    storage.markWritten();
    jobQueue().submit(expandJob, job, this.tiles);
    this.mayBeCompressed = false;
  }
}
