/** Runs arithmetic on one vector in place of two, whenever at most four lanes need it. */
import { heap } from '../../runtime/index.js';
import { I8x16, I32x4, i32x4, type V128, variable, when } from '../../wasm/index.js';
import type { Instr } from '../ir/index.js';
import { type InstructionEmitter, isReloaded } from './instructions.js';

const NO_BYTE = 0x80;
/** For each mask of eight lanes, four swizzles: from each vector into the packed one, and back into each. */
let table = 0;

function swizzleTable(): number {
  if (table) return table;
  const bytes = new Uint8Array(256 * 64).fill(NO_BYTE);
  for (let mask = 0; mask < 256; mask++) {
    const live = [0, 1, 2, 3, 4, 5, 6, 7].filter((lane) => (mask >> lane) & 1).slice(0, 4);
    for (const [place, lane] of live.entries()) {
      for (let byte = 0; byte < 4; byte++) {
        bytes[64 * mask + 16 * (lane >> 2) + 4 * place + byte] = 4 * (lane & 3) + byte;
        bytes[64 * mask + 32 + 4 * lane + byte] = 4 * place + byte;
      }
    }
  }
  table = heap.allocate(bytes.length);
  heap.u8.set(bytes, table);
  return table;
}

/** Every result leaves through a variable; those that nothing reads are dropped as dead code. */
export function emitCompacted(emitter: InstructionEmitter, mask: Instr, region: readonly Instr[]): void {
  const instrs = region.filter((instr) => !isReloaded(instr));
  const [low, high] = [0, 1].map((vector) => emitter.read(mask, vector).as(I32x4).bitmask());
  const lanes = low.or(high.shl(4));
  const results = instrs.map((instr) => emitter.forVectorsOf(instr, () => variable<V128>(i32x4(0))));
  const inside = new Set(instrs);
  const operands = new Set(
    instrs.flatMap(({ args }) => args).filter((arg) => !inside.has(arg) && emitter.isDivergent(arg)),
  );
  const originals = new Map(
    [...operands].map((operand) => [operand, [0, 1].map((vector) => emitter.read(operand, vector))]),
  );

  const emitPacked = (): void => {
    const swizzle = (index: number): I8x16 => I8x16.load(lanes.shl(6).add(swizzleTable()), 16 * index);
    const [fromLow, fromHigh] = [0, 1].map(swizzle);
    for (const [operand, [a, b]] of originals) emitter.define(operand, [a.swizzle(fromLow).or(b.swizzle(fromHigh))]);
    const packed = instrs.map((instr) => {
      const value = emitter.emitValue(instr, 0);
      emitter.define(instr, [value]);
      return value;
    });
    const back = [2, 3].map(swizzle);
    results.forEach((vectors, i) => {
      for (const [vector, result] of vectors.entries())
        result.set(vectors.length > 1 ? packed[i].swizzle(back[vector]) : packed[i]);
    });
    for (const [operand, vectors] of originals) emitter.define(operand, vectors);
    emitter.startBlock();
  };
  const emitWhole = (): void => {
    for (const instr of instrs) emitter.emit(instr);
    results.forEach((vectors, i) => {
      for (const [vector, result] of vectors.entries()) result.set(emitter.read(instrs[i], vector));
    });
    emitter.startBlock();
  };
  when(lanes.popcnt().leU(4), emitPacked, emitWhole);
  for (const [i, instr] of instrs.entries())
    emitter.define(
      instr,
      results[i].map((result) => result.get()),
    );
}
