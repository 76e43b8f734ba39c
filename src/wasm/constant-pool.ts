/**
 * V8 builds a vector constant in three or four instructions, and keeps it alive from its first use to its last.
 * Loading it from memory near each use takes one, and frees the register. Only short loops keep their own.
 */
import { type Instruction, isControl, Local, memoryOperand, OPCODE, TYPE } from './code.js';

/** Gives the address of 16 bytes that never change, or null if there is no room. */
export type ConstantPool = (bytes: readonly number[]) => number | null;

const SHORT_LOOP = 100;
/** A load serves later uses up to this many instructions after the previous one. */
const REUSE_DISTANCE = 30;
const ZERO = new Local(TYPE.i32, [0x41, 0]);

function markShortLoops(instructions: readonly Instruction[]): Uint8Array {
  const marks = new Uint8Array(instructions.length);
  const starts: number[] = [];
  instructions.forEach(({ opcode }, position) => {
    if (opcode === OPCODE.block || opcode === OPCODE.loop || opcode === OPCODE.if) starts.push(position);
    if (opcode !== OPCODE.end) return;
    const start = starts.pop() as number;
    if (instructions[start].opcode === OPCODE.loop && position - start <= SHORT_LOOP) marks.fill(1, start, position);
  });
  return marks;
}

export function poolConstants(instructions: readonly Instruction[], pool: ConstantPool): Instruction[] {
  const out: Instruction[] = [];
  const inShortLoop = markShortLoops(instructions);
  const loaded = new Map<number, { local: Local; lastUse: number }>();
  const isPooled = ({ type, constant }: Local): boolean => type === TYPE.v128 && constant !== null;

  instructions.forEach((instruction, position) => {
    const fromPool = (arg: Local): Local => {
      const bytes = isPooled(arg) ? arg.constant?.slice(2) : null;
      const address = bytes?.some(Boolean) ? pool(bytes) : null;
      if (address === null) return arg;
      let entry = loaded.get(address);
      if (!entry || position - entry.lastUse > REUSE_DISTANCE) {
        entry = { local: new Local(TYPE.v128), lastUse: position };
        loaded.set(address, entry);
        const load = {
          opcode: OPCODE.v128Load,
          immediate: memoryOperand(address),
          args: [ZERO],
          results: [entry.local],
        };
        out.push({ ...load, previousWrite: null, live: true });
      }
      entry.lastUse = position;
      entry.local.reads++;
      return entry.local;
    };
    const { opcode, args } = instruction;
    // V8 has a shorter swizzle for indices that it can see.
    const keepsConstants = inShortLoop[position] || opcode === OPCODE.swizzle || !args.some(isPooled);
    out.push(keepsConstants ? instruction : { ...instruction, args: args.map(fromPool) });
    if (isControl(opcode)) loaded.clear();
  });
  return out;
}
