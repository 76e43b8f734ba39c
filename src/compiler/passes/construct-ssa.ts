/** Turns variables into SSA values: phis go at iterated dominance frontiers (Cytron et al.). */
import { Dominators } from '../analysis/dominance.js';
import { applyReplacements, type Block, type Instr, resolve, type Shader } from '../ir/index.js';
import { definePass } from './pass.js';

function dominanceFrontiers({ blocks }: Shader, dominators: Dominators): Block[][] {
  const frontiers = blocks.map((): Block[] => []);
  for (const join of blocks) {
    if (join.predecessors.length < 2) continue;
    for (let runner of join.predecessors) {
      for (; runner !== dominators.parent(join); runner = dominators.parent(runner)) {
        if (frontiers[runner.index].at(-1) !== join) frontiers[runner.index].push(join);
      }
    }
  }
  return frontiers;
}

/** The new phis of each block, with their variables in `imm`. A variable that no block inherits needs none. */
function placePhis(shader: Shader, dominators: Dominators): Instr[][] {
  const writers = new Array<Block[] | undefined>(shader.variableCount);
  const inherited = new Set<number>();
  for (const block of shader.blocks) {
    for (const { op, imm } of block.instrs) {
      if ((op !== 'getVariable' && op !== 'setVariable') || writers[imm]?.at(-1) === block) continue;
      if (op === 'getVariable') inherited.add(imm);
      else if (writers[imm]) writers[imm].push(block);
      else writers[imm] = [block];
    }
  }
  const frontiers = dominanceFrontiers(shader, dominators);
  const phis = shader.blocks.map((): Instr[] => []);
  for (const variable of inherited) {
    const pending = writers[variable] ?? [];
    for (let writer = pending.pop(); writer; writer = pending.pop()) {
      for (const join of frontiers[writer.index]) {
        if (phis[join.index].at(-1)?.imm === variable) continue;
        phis[join.index].push(shader.createInstr('phi', new Array(join.predecessors.length), variable, join));
        pending.push(join);
      }
    }
  }
  return phis;
}

export const constructSsa = definePass('construct-ssa', (shader) => {
  if (shader.variableCount === 0) return false;
  const dominators = new Dominators(shader);
  const phis = placePhis(shader, dominators);
  const current = new Array<Instr>(shader.variableCount).fill(shader.constant(0));
  const overwritten: { block: Block; variable: number; value: Instr }[] = [];

  for (const block of dominators.preorder(shader.blocks)) {
    for (let last = overwritten.at(-1); last && !dominators.dominates(last.block, block); last = overwritten.at(-1)) {
      current[last.variable] = last.value;
      overwritten.pop();
    }
    const write = (variable: number, value: Instr): void => {
      overwritten.push({ block, variable, value: current[variable] });
      current[variable] = value;
    };
    for (const phi of phis[block.index]) write(phi.imm, phi);
    const kept = [...phis[block.index]];
    for (const instr of block.instrs) {
      if (instr.op === 'getVariable') instr.replacement = current[instr.imm];
      else if (instr.op === 'setVariable') write(instr.imm, resolve(instr.args[0]));
      else kept.push(instr);
    }
    block.instrs = kept;
    for (const successor of block.successors) {
      const edge = successor.predecessors.indexOf(block);
      for (const phi of phis[successor.index]) phi.args[edge] = current[phi.imm];
    }
  }
  applyReplacements(shader);
  shader.variableCount = 0;
  return true;
});
