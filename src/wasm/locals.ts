/** Dead-code removal and local allocation. V8 compiles much faster when few locals are reused. */
import { type FunctionCode, type Instruction, type Local, OPCODE, type TypeCode } from './code.js';

export function liveInstructions(code: FunctionCode): Instruction[] {
  const pending = code.instructions.filter((instruction) => instruction.live);
  for (let instruction = pending.pop(); instruction; instruction = pending.pop()) {
    for (const local of instruction.args) {
      if (local.reads++ > 0) continue;
      for (let write = local.lastWrite; write; write = write.previousWrite) {
        if (write.live) continue;
        write.live = true;
        pending.push(write);
      }
    }
  }
  return code.instructions.filter((instruction) => instruction.live);
}

/** Sets `start` and `end`. A local that comes from outside a loop lives until that loop ends. */
function measureLifetimes(code: FunctionCode, instructions: readonly Instruction[]): Local[] {
  const locals: Local[] = [];
  const loops: { start: number; outsiders: Local[] }[] = [];
  const openIsLoop: boolean[] = [];
  const touch = (local: Local, position: number): void => {
    if (local.constant || local.index >= 0) return;
    if (local.start < 0) {
      local.start = position;
      local.owner = code;
      locals.push(local);
    }
    let outermost = loops.length;
    while (outermost > 0 && loops[outermost - 1].start > local.start) outermost--;
    if (outermost < loops.length && local.end < loops[outermost].start) loops[outermost].outsiders.push(local);
    local.end = position;
  };

  code.params.forEach((param, index) => {
    param.index = index;
    param.owner = code;
  });
  instructions.forEach(({ opcode, args, results }, position) => {
    for (const local of args) {
      if (local.owner !== code && !local.constant) {
        throw new Error(`${code.name} reads a value that another function made`);
      }
      touch(local, position);
    }
    for (const local of results) touch(local, position);
    if (opcode === OPCODE.block || opcode === OPCODE.loop || opcode === OPCODE.if)
      openIsLoop.push(opcode === OPCODE.loop);
    if (opcode === OPCODE.loop) loops.push({ start: position, outsiders: [] });
    if (opcode === OPCODE.end && openIsLoop.pop())
      for (const local of loops.pop()?.outsiders ?? []) local.end = position;
  });
  return locals;
}

/** Gives every local an index, and returns the types of those after the parameters. */
export function allocateLocals(code: FunctionCode, instructions: readonly Instruction[]): TypeCode[] {
  const locals = measureLifetimes(code, instructions);
  const byEnd = locals.slice().sort((a, b) => a.end - b.end);
  const types: TypeCode[] = [];
  const free: Record<number, number[]> = {};
  let ended = 0;
  for (const local of locals) {
    for (; ended < byEnd.length && byEnd[ended].end <= local.start && byEnd[ended].start < local.start; ended++) {
      const { type, index } = byEnd[ended];
      free[type] ??= [];
      free[type].push(index);
    }
    local.index = free[local.type]?.pop() ?? code.params.length + types.push(local.type) - 1;
  }
  return types;
}
