/**
 * V8 orders a block's arithmetic breadth first from its end, so in long code everything is in flight at once and a
 * third of the instructions are spills. It does keep loads and stores in order. So, now and then, the results that
 * nothing has used yet are written to a global that nobody reads, which holds V8 to the order they were emitted in.
 */
import { COPY, type Instruction, isControl, type Local, TYPE } from './code.js';

const GLOBAL_SET = 0x24;
/** Vector operations between fences. */
const SPACING = 48;

export function insertFences(instructions: readonly Instruction[]): Instruction[] {
  const out: Instruction[] = [];
  const unused = new Set<Local>();
  let sinceFence = 0;
  for (const instruction of instructions) {
    const { opcode, args, results } = instruction;
    if (isControl(opcode) || sinceFence >= SPACING) {
      for (const value of sinceFence >= SPACING / 2 ? unused : []) {
        value.reads++;
        out.push({ opcode: GLOBAL_SET, immediate: [0], args: [value], results: [], previousWrite: null, live: true });
      }
      unused.clear();
      sinceFence = 0;
    }
    out.push(instruction);
    if (opcode === COPY) continue;
    for (const arg of args) unused.delete(arg);
    if (isControl(opcode) || results[0]?.type !== TYPE.v128) continue;
    if (args[0].type === TYPE.v128) unused.add(results[0]);
    sinceFence++;
  }
  return out;
}
