import { append } from './edit.js';
import { type Block, type Instr, Shader } from './shader.js';

/** A straight-line copy of the instructions of an SSA shader that depend on nothing but others like them. */
export class Slice {
  readonly shader: Shader;
  outputs = 0;
  private readonly body: Block;
  private readonly copies = new Map<Instr, Instr>();

  /** `admits` may accept only pure operations, as they run here whatever branch they were in. */
  constructor(source: Shader, admits: (instr: Instr) => boolean) {
    const shader = new Shader(source.stage);
    shader.constantBufferBytes = source.constantBufferBytes;
    shader.textureOps = source.textureOps;
    this.shader = shader;
    this.body = shader.addBlock();
    for (const { instrs } of source.blocks) {
      for (const instr of instrs) {
        if (!admits(instr) || !instr.args.every((arg) => !arg.block || this.has(arg))) continue;
        const args = instr.args.map((arg) => this.copies.get(arg) ?? shader.constant(arg.imm));
        this.copies.set(instr, append(shader, this.body, instr.op, args, instr.imm));
      }
    }
  }

  has(original: Instr): boolean {
    return this.copies.has(original);
  }

  /** Makes a value the slice's next output, and returns its number. */
  output(original: Instr): number {
    append(this.shader, this.body, 'output', [this.copies.get(original) as Instr], this.outputs);
    return this.outputs++;
  }
}
