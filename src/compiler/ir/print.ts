import { bitsToFloat, isAlu } from './ops.js';
import type { Block, Instr, Shader } from './shader.js';

function nameOf({ op, id, imm }: Instr): string {
  if (op === 'undef') return op;
  if (op !== 'const') return `%${id}`;
  return Math.abs(imm) < 1 << 23 ? `${imm}` : `${Number(bitsToFloat(imm).toPrecision(8))}f`;
}

const labelOf = (block: Block): string => `b${block.index}`;

export function printShader(shader: Shader): string {
  const lines: string[] = [];
  for (const block of shader.blocks) {
    const { predecessors, successors, condition } = block;
    lines.push(`${labelOf(block)}:${predecessors.length ? ` from ${predecessors.map(labelOf).join(', ')}` : ''}`);
    for (const instr of block.instrs) {
      const immediate = isAlu(instr.op) || instr.op === 'phi' ? '' : `[${instr.imm}]`;
      lines.push(`  ${nameOf(instr)} = ${instr.op}${immediate} ${instr.args.map(nameOf).join(', ')}`.trimEnd());
    }
    if (condition) lines.push(`  branch ${nameOf(condition)}, ${successors.map(labelOf).join(', ')}`);
    else lines.push(successors.length ? `  jump ${labelOf(successors[0])}` : '  end');
  }
  return lines.join('\n');
}
