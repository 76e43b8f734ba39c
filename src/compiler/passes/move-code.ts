/** Global code motion (Click, 1995): out of loops where possible, and otherwise into the branch that needs it. */
import { Dominators } from '../analysis/dominance.js';
import { findLoops, loopContains } from '../analysis/order.js';
import { type Block, type Instr, opInfo } from '../ir/index.js';
import { definePass } from './pass.js';

export const moveCode = definePass('move-code', (shader) => {
  const { blocks } = shader;
  if (blocks.length === 1) return false;
  const dominators = new Dominators(shader);
  const loopOf = findLoops(shader);
  const instrs = blocks.flatMap((block) => block.instrs);
  const isMovable = ({ op }: Instr): boolean => opInfo(op).kind === 'pure';

  const earliest = new Array<Block>(shader.valueCount).fill(blocks[0]);
  for (const instr of instrs) {
    if (!isMovable(instr)) earliest[instr.id] = instr.block as Block;
    else
      for (const { id } of instr.args)
        if (earliest[id].index > earliest[instr.id].index) earliest[instr.id] = earliest[id];
  }

  const latest = new Array<Block | undefined>(shader.valueCount);
  const use = ({ id }: Instr, user: Block): void => {
    latest[id] = dominators.common(latest[id] ?? user, user);
  };
  for (const block of blocks) {
    if (block.condition) use(block.condition, block);
    for (const { op, args } of block.instrs) {
      if (op === 'phi') for (const [edge, arg] of args.entries()) use(arg, block.predecessors[edge]);
    }
  }
  for (const instr of instrs.toReversed()) {
    if (isMovable(instr)) {
      const home = instr.block as Block;
      let target = latest[instr.id] ?? home;
      // Leaving a loop by its exit would keep the operands alive instead, and those are usually more.
      const homeLoop = loopOf[home.index];
      if (homeLoop && !loopContains(homeLoop, target) && loopContains(homeLoop, earliest[instr.id])) target = home;
      for (
        let loop = loopOf[target.index];
        loop && !loopContains(loop, earliest[instr.id]);
        loop = loopOf[target.index]
      ) {
        target = dominators.parent(loop.header);
      }
      instr.block = target;
    }
    if (instr.op !== 'phi') for (const arg of instr.args) use(arg, instr.block as Block);
  }

  for (const block of blocks) block.instrs = block.instrs.filter(({ op }) => op === 'phi');
  for (const instr of instrs) {
    // A lookup's results stay with it, since only they can flow through phis.
    if (instr.op === 'extract') instr.block = instr.args[0].block;
    if (instr.op !== 'phi') instr.block?.instrs.push(instr);
  }
  return true;
});
