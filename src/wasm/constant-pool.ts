/**
 * V8 builds a vector constant in three or four instructions, and keeps it alive from its first use to its last.
 * Loading it from memory near each use takes one, and frees the register. Only short loops keep their own.
 */
import { type Instruction, isControl, Local, memoryOperand, OPCODE, TYPE } from './code.js';

/** Gives the address of 16 bytes that never change, or null if there is no room. A process has one pool. */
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

const isVectorConstant = ({ type, constant }: Local): boolean => constant !== null && type === TYPE.v128;

export function poolConstants(instructions: readonly Instruction[], pool: ConstantPool): Instruction[] {
  const out: Instruction[] = [];
  const inShortLoop = markShortLoops(instructions);
  const loaded = new Map<number, { local: Local; lastUse: number }>();
  let position = 0;

  const fromPool = (arg: Local): Local => {
    if (!isVectorConstant(arg)) return arg;
    if (arg.pooledAt === undefined) {
      const bytes = (arg.constant as number[]).slice(2);
      arg.pooledAt = bytes.some(Boolean) ? pool(bytes) : null;
    }
    if (arg.pooledAt === null) return arg;
    let entry = loaded.get(arg.pooledAt);
    if (!entry || position - entry.lastUse > REUSE_DISTANCE) {
      entry = { local: new Local(TYPE.v128), lastUse: position };
      loaded.set(arg.pooledAt, entry);
      const immediate = memoryOperand(arg.pooledAt);
      out.push({
        opcode: OPCODE.v128Load,
        immediate,
        args: [ZERO],
        results: [entry.local],
        previousWrite: null,
        live: true,
      });
    }
    entry.lastUse = position;
    entry.local.reads++;
    return entry.local;
  };

  for (; position < instructions.length; position++) {
    const instruction = instructions[position];
    const { opcode, args } = instruction;
    // V8 has a shorter swizzle for indices that it can see.
    if (!inShortLoop[position] && opcode !== OPCODE.swizzle && args.some(isVectorConstant))
      instruction.args = args.map(fromPool);
    out.push(instruction);
    if (isControl(opcode) && loaded.size > 0) loaded.clear();
  }
  return out;
}
