import { type Instr, opInfo } from '../ir/index.js';
import { definePass } from './pass.js';

export const removeDeadCode = definePass('remove-dead-code', (shader) => {
  const live = new Uint8Array(shader.valueCount);
  const pending: Instr[] = [];
  const keep = (instr: Instr): void => {
    if (live[instr.id]) return;
    live[instr.id] = 1;
    pending.push(instr);
  };
  for (const { instrs, condition } of shader.blocks) {
    for (const instr of instrs) if (opInfo(instr.op).kind === 'effect') keep(instr);
    if (condition) keep(condition);
  }
  for (let instr = pending.pop(); instr; instr = pending.pop()) for (const arg of instr.args) keep(arg);

  let progress = false;
  for (const block of shader.blocks) {
    const kept = block.instrs.filter((instr) => live[instr.id]);
    progress ||= kept.length < block.instrs.length;
    block.instrs = kept;
  }
  return progress;
});
