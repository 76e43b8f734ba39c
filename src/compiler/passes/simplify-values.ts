/** Constant folding, the algebraic rules, value numbering and the removal of needless phis, in one walk. */
import { Dominators } from '../analysis/dominance.js';
import {
  type AluOp,
  aluInfo,
  applyReplacements,
  type Block,
  type Instr,
  opInfo,
  resolve,
  resolveArgs,
  type Shader,
} from '../ir/index.js';
import { RULES, type RuleBuilder } from './algebra.js';
import { definePass } from './pass.js';

class Simplifier implements RuleBuilder {
  progress = false;
  private readonly dominators: Dominators;
  private readonly numbered = new Map<number, Instr[]>();
  private block: Block;

  constructor(private readonly shader: Shader) {
    this.dominators = new Dominators(shader);
    this.block = shader.blocks[0];
  }

  int(value: number): Instr {
    return this.shader.constant(value);
  }

  alu(op: AluOp, ...args: Instr[]): Instr {
    return this.add(this.shader.createInstr(op, args, 0, this.block));
  }

  visit(block: Block): void {
    this.block = block;
    const { instrs } = block;
    block.instrs = [];
    for (const instr of instrs) {
      resolveArgs(instr);
      const value = this.add(instr);
      if (value === instr) continue;
      instr.replacement = value;
      this.progress = true;
    }
    if (!block.condition) return;
    block.condition = resolve(block.condition);
    if (block.condition.op === 'not') {
      block.condition = block.condition.args[0];
      block.successors.reverse();
    }
  }

  /** Places the instruction, unless another value can stand for it. */
  private add(instr: Instr): Instr {
    const simpler = instr.op === 'phi' ? this.onlyArgument(instr) : (this.rewrite(instr) ?? this.earlierCopy(instr));
    if (!simpler) this.block.instrs.push(instr);
    return simpler ?? instr;
  }

  private onlyArgument(phi: Instr): Instr | null {
    let only: Instr | null = null;
    for (const arg of phi.args) {
      if (arg === phi || arg === only || arg.op === 'undef') continue;
      if (only) return null;
      only = arg;
    }
    if (!only) return this.shader.undef;
    return !only.block || (only.block !== this.block && this.dominators.dominates(only.block, this.block))
      ? only
      : null;
  }

  private rewrite({ op, args }: Instr): Instr | null {
    const alu = aluInfo(op);
    if (alu && args.every((arg) => arg.op === 'const')) {
      return this.int(alu.evaluate(args[0].imm, args[1]?.imm, args[2]?.imm));
    }
    if (alu?.commutative && (args[0].op === 'const' || (args[1].op !== 'const' && args[0].id > args[1].id))) {
      args.reverse();
    }
    for (const rule of RULES[op] ?? []) {
      const result = rule(this, args[0], args[1], args[2]);
      if (result) return result;
    }
    return null;
  }

  private earlierCopy(instr: Instr): Instr | null {
    const { op, args } = instr;
    if (opInfo(op).kind !== 'pure') return null;
    let hash = op === 'texture' ? 0 : instr.imm;
    for (const { id } of args) hash = (Math.imul(hash, 8191) + id) & 0x3fffffff;
    const candidates = this.numbered.get(hash);
    const copy = candidates?.find(
      (other) =>
        other.op === op &&
        other.args.every((arg, i) => arg === args[i]) &&
        this.haveSameImmediate(instr, other) &&
        this.dominators.dominates(other.block as Block, this.block),
    );
    if (copy) return copy;
    if (candidates) candidates.push(instr);
    else this.numbered.set(hash, [instr]);
    return null;
  }

  private haveSameImmediate(a: Instr, b: Instr): boolean {
    const { textureOps } = this.shader;
    return (
      a.imm === b.imm || (a.op === 'texture' && JSON.stringify(textureOps[a.imm]) === JSON.stringify(textureOps[b.imm]))
    );
  }
}

export const simplifyValues = definePass('simplify-values', (shader) => {
  const simplifier = new Simplifier(shader);
  for (const block of shader.blocks) simplifier.visit(block);
  if (simplifier.progress) applyReplacements(shader);
  return simplifier.progress;
});
