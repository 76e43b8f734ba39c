import { aluInfo, type Block, type Instr, type Shader } from '../ir/index.js';
import { Dominators } from './dominance.js';

/** Throws if an ordered shader breaks a rule of the IR. */
export function validateShader(shader: Shader): void {
  const dominators = new Dominators(shader);
  const placed = new Set(shader.blocks.flatMap((block) => block.instrs));
  const seen = new Set<Instr>();
  for (const block of shader.blocks) {
    const check = (holds: boolean, rule: string): void => {
      if (!holds) throw new Error(`b${block.index}: ${rule}`);
    };
    const reaches = (value: Instr, user: Block): boolean =>
      !value.block || (placed.has(value) && dominators.dominates(value.block, user));
    const { predecessors, successors, condition } = block;
    check(successors.length === 2 ? condition !== null : condition === null, 'only a branch has a condition');
    check(successors.length > 0 || block === shader.blocks.at(-1), 'only the exit has no successor');
    check(new Set(successors).size === successors.length, 'successors differ');
    check(
      successors.every((other) => other.predecessors.includes(block)) &&
        predecessors.every((other) => other.successors.includes(block)),
      'both ends know an edge',
    );
    check(!condition || reaches(condition, block), 'the condition dominates the branch');
    block.instrs.forEach((instr, position) => {
      const { id, op, args } = instr;
      check(instr.block === block, `%${id} knows its block`);
      check(args.length === (aluInfo(op)?.arity ?? args.length), `%${id} has its operands`);
      if (op === 'phi') {
        check(position === 0 || block.instrs[position - 1].op === 'phi', `phi %${id} comes first`);
        check(args.length === predecessors.length, `phi %${id} has an argument for each edge`);
        check(
          args.every((arg, edge) => reaches(arg, predecessors[edge])),
          `the arguments of phi %${id} dominate their edges`,
        );
      } else {
        check(
          args.every((arg) => reaches(arg, block) && (!arg.block || seen.has(arg))),
          `the operands of %${id} dominate it`,
        );
      }
      seen.add(instr);
    });
  }
}
