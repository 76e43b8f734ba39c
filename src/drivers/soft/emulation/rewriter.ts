/** Changes what a copy of an optimised shader reads and writes. */
import {
  type AluOp,
  append,
  applyReplacements,
  type Block,
  cloneShader,
  floatBits,
  type Instr,
  type Interpolation,
  instructionsOf,
  type Op,
  type Shader,
  SYSTEM_VALUE,
  type SystemValue,
} from '../../../compiler/ir/index.js';
import { DRIVER_BUFFER } from '../../../pipe/index.js';
import { HIDDEN_BYTES } from './constants.js';

export const isInput = ({ op }: Instr): boolean => op.startsWith('input');

export class Rewriter {
  readonly shader: Shader;
  /** What the exit will write. */
  readonly outputs = new Map<number, Instr>();
  /** Where new instructions go: the exit, except during `replace`. */
  private block: Block;

  constructor(source: Shader) {
    this.shader = cloneShader(source);
    this.shader.interpolation = new Map(source.interpolation);
    const sizes = source.constantBufferBytes;
    this.shader.constantBufferBytes = Array.from(
      { length: Math.max(sizes.length, DRIVER_BUFFER + 1) },
      (_, i) => sizes[i] ?? 0,
    );
    this.block = this.shader.blocks[this.shader.blocks.length - 1];
    for (const { op, imm, args } of this.block.instrs) if (op === 'output') this.outputs.set(imm, args[0]);
    this.block.instrs = this.block.instrs.filter(({ op }) => op !== 'output');
  }

  emit(op: Op, args: Instr[], imm = 0): Instr {
    return append(this.shader, this.block, op, args, imm);
  }
  /** Numbers are floats. */
  alu(op: AluOp, ...args: (Instr | number)[]): Instr {
    return this.emit(
      op,
      args.map((arg) => (typeof arg === 'number' ? this.float(arg) : arg)),
    );
  }
  float(value: number): Instr {
    return this.shader.constant(floatBits(value));
  }
  int(value: number): Instr {
    return this.shader.constant(value);
  }
  saturate(value: Instr): Instr {
    return this.alu('fmin', 1, this.alu('fmax', 0, value));
  }
  system(name: SystemValue): Instr {
    return this.emit('system', [], SYSTEM_VALUE[name]);
  }
  input(slot: number, mode: Interpolation['mode']): Instr {
    this.shader.interpolation.set(slot, { mode, location: 'center' });
    return this.emit('input', [], slot);
  }
  hidden(word: number | Instr): Instr {
    this.shader.constantBufferBytes[DRIVER_BUFFER] = HIDDEN_BYTES;
    return this.emit(
      'uniform',
      [this.alu('shl', typeof word === 'number' ? this.int(word) : word, this.int(2))],
      DRIVER_BUFFER,
    );
  }
  discardUnless(condition: Instr): void {
    this.emit('discard', [this.alu('not', condition)]);
  }

  /** Builds a value in the place of each instruction that matches. `again` repeats the old one, for any slot. */
  replace(matches: (instr: Instr) => boolean, build: (imm: number, again: (imm: number) => Instr) => Instr): void {
    const exit = this.block;
    for (const old of [...instructionsOf(this.shader)].filter(matches)) {
      this.block = old.block as Block;
      const rest = this.block.instrs.splice(this.block.instrs.indexOf(old));
      old.replacement = build(old.imm, (imm) => this.emit(old.op, [...old.args], imm));
      this.block.instrs = this.block.instrs.concat(rest);
    }
    this.block = exit;
    for (const [slot, value] of this.outputs) this.outputs.set(slot, value.replacement ?? value);
    applyReplacements(this.shader);
  }

  finish(): Shader {
    for (const [slot, value] of this.outputs) this.emit('output', [value], slot);
    return this.shader;
  }
}
