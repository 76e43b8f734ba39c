// Lists each submission of an AUB file and the batches that it starts, without running them.

import { PAGE_BYTES, PhysicalMemory } from '../../shared/physical.js';
import type { Aub } from '../aub.js';
import { dwordsOf } from '../aub.js';
import { GlobalGtt } from '../memory/address-space.js';
import { loadPacket, memoryBytesFor } from '../replay.js';
import { type DecodedBuffer, decodeBuffer, fieldOf, within } from './commands.js';
import { KernelFinder } from './kernels.js';

export function decodeAub(aub: Aub): DecodedBuffer[] {
  const { chip, packets } = aub;
  const memory = new PhysicalMemory(memoryBytesFor(aub));
  const gtt = new GlobalGtt(memory, chip.gen);
  const dwordAt = (address: number) =>
    gtt.pageOf(Math.floor(address / PAGE_BYTES)) < 0 ? undefined : gtt.read32(address);
  const buffers: DecodedBuffer[] = [];
  const finder = chip.gen === 7 ? new KernelFinder(gtt) : null;
  try {
    for (const packet of packets) {
      loadPacket(gtt, packet);
      if (packet.kind !== 'ring') continue;
      const { engine, address, data } = packet;
      const pending = [decodeBuffer(chip, { engine, kind: 'ring', address }, within(dwordsOf(data), address))];
      const seen = new Set<number>();
      for (const buffer of pending) {
        buffers.push(buffer);
        for (const command of buffer.commands) finder?.visit(command);
        for (const command of buffer.commands.filter(({ name }) => name === 'MI_BATCH_BUFFER_START')) {
          const target = fieldOf(command, 'address');
          if (dwordAt(target) === undefined) command.notes.push('the batch is not mapped');
          else if (!seen.has(target))
            pending.push(decodeBuffer(chip, { engine, kind: 'batch', address: target }, dwordAt));
          seen.add(target);
        }
      }
    }
    return buffers;
  } finally {
    memory.release();
  }
}
