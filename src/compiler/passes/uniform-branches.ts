/** Branches that one constant buffer decides can be decided before a draw, and compiled away. */
import { aluInfo, cloneShader, type Instr, type Op, type Shader, Slice, TRUE } from '../ir/index.js';
import { removeDeadCode } from './remove-dead-code.js';

const MAX_BRANCHES = 24;
/** Generated code approximates these, so it might decide otherwise. */
const INEXACT: readonly Op[] = ['fexp2', 'flog2', 'fpow', 'fsin', 'fcos'];

export class UniformBranches {
  /** Indices of the blocks that end in one. */
  readonly blocks: readonly number[];
  private readonly program: readonly Instr[];
  private readonly registers: Int32Array;

  constructor(private readonly shader: Shader) {
    const slice = new Slice(shader, ({ op, imm }) =>
      op === 'uniform' ? imm === 0 : !!aluInfo(op) && !INEXACT.includes(op),
    );
    const branches = shader.blocks.filter(({ condition }) => condition && slice.has(condition)).slice(0, MAX_BRANCHES);
    for (const { condition } of branches) slice.output(condition as Instr);
    removeDeadCode(slice.shader);
    this.blocks = branches.map(({ index }) => index);
    this.program = slice.shader.blocks[0].instrs;
    this.registers = new Int32Array(slice.shader.valueCount);
    for (const { args } of this.program) for (const { id, block, imm } of args) if (!block) this.registers[id] = imm;
  }

  /** A bit for each branch that is taken. `constants` is the whole of buffer 0. */
  decide(constants: Int32Array): number {
    const { registers } = this;
    let taken = 0;
    for (const { id, op, args, imm } of this.program) {
      const first = registers[args[0].id];
      if (op === 'output') taken |= (first & 1) << imm;
      else if (op === 'uniform') registers[id] = constants[first >>> 2];
      else registers[id] = aluInfo(op)?.evaluate(first, registers[args[1]?.id ?? 0], registers[args[2]?.id ?? 0]) ?? 0;
    }
    return taken;
  }

  /** A copy of the shader in which those branches are constant. */
  specialize(taken: number): Shader {
    const copy = cloneShader(this.shader);
    for (const [bit, index] of this.blocks.entries())
      copy.blocks[index].condition = copy.constant((taken >> bit) & 1 ? TRUE : 0);
    return copy;
  }
}
