/** Which integers grow by a fixed step from each lane to the next. */
import { type Instr, instructionsOf, type Shader, SYSTEM_VALUE } from '../ir/index.js';
import type { Uniformity } from './uniformity.js';

/** The step of each value of a wave-level shader: 0 for a uniform one, and NaN where there is none. */
export function findLaneStrides(shader: Shader, uniformity: Uniformity): (value: Instr) => number {
  const strides = new Map<Instr, number>();
  const known = (value: Instr): number | undefined => (uniformity.isUniform(value) ? 0 : strides.get(value));
  const strideOf = (value: Instr): number => known(value) ?? Number.NaN;
  const derive = ({ op, args, imm }: Instr): number => {
    const [a, b] = args;
    if (op === 'system' && imm === SYSTEM_VALUE.laneIndex) return 1;
    if (op === 'iadd' || op === 'isub') return strideOf(a) + (op === 'iadd' ? strideOf(b) : -strideOf(b));
    if (op === 'imul' && b.op === 'const') return strideOf(a) * b.imm;
    if (op === 'shl' && b.op === 'const') return strideOf(a) * 2 ** (b.imm & 31);
    if (op !== 'phi') return Number.NaN;
    // What comes round a loop is taken to agree until it has been seen.
    const incoming = new Set(args.filter((arg) => arg.op !== 'undef').map(known));
    incoming.delete(undefined);
    return incoming.size === 1 ? ([...incoming][0] as number) : Number.NaN;
  };
  for (let changed = true; changed; ) {
    changed = false;
    for (const instr of instructionsOf(shader)) {
      const before = known(instr);
      if (uniformity.isUniform(instr) || Number.isNaN(before)) continue;
      const stride = derive(instr);
      if (stride === before) continue;
      strides.set(instr, before === undefined ? stride : Number.NaN);
      changed = true;
    }
  }
  return strideOf;
}
