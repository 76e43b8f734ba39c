import { type Instr, SYSTEM_VALUE } from '../../../compiler/ir/index.js';
import type { Hardware } from '../hardware.js';
import { runThread } from './flow.js';
import { Program, type Translated } from './program.js';
import { Thread } from './thread.js';

/** R0 holds the thread's place in its group, and R1 the group's place. */
export function translateCompute(hardware: Hardware): Translated {
  const registers = hardware.compute;
  const program = new Program(hardware, registers, 'compute');
  const { b, m } = program;
  const t = new Thread(program, 'CS', {});
  const triple = (first: number): Instr[] => [0, 1, 2].map((axis) => b.emit('system', [], first + axis));
  const start = (axis: number): Instr => program.word(`start ${axis}`, () => registers.word('VGT_COMPUTE_START', axis));
  t.load(0, triple(SYSTEM_VALUE.threadId));
  t.load(
    1,
    triple(SYSTEM_VALUE.blockId).map((id, axis) => m.binary('iadd', id, start(axis))),
  );
  runThread(t);
  return { program, shader: program.finish() };
}
