/** Integer formulas for which the IR has no operation of its own. */
import type { Arithmetic } from './arithmetic.js';
import type { AluOp } from './ops.js';
import type { Instr } from './shader.js';

/** The lower half of each group of 2, 4, 8, 16 and 32 bits. */
const LOWER_HALVES = [0x55555555, 0x33333333, 0x0f0f0f0f, 0x00ff00ff, 0x0000ffff];

export const by = (m: Arithmetic, op: AluOp, x: Instr, constant: number): Instr => m.binary(op, x, m.b.int(constant));

/** Combines the two halves of ever larger groups of bits. */
function foldHalves(m: Arithmetic, word: Instr, combine: (lower: Instr, upper: Instr, width: number) => Instr): Instr {
  return LOWER_HALVES.reduce(
    (x, mask, step) => combine(by(m, 'and', x, mask), by(m, 'and', by(m, 'ushr', x, 1 << step), mask), 1 << step),
    word,
  );
}

export const countBits = (m: Arithmetic, x: Instr): Instr =>
  foldHalves(m, x, (lower, upper) => m.binary('iadd', lower, upper));

export const reverseBits = (m: Arithmetic, x: Instr): Instr =>
  foldHalves(m, x, (lower, upper, width) => m.binary('or', by(m, 'shl', lower, width), upper));

/** These two give -1 for zero. */
export function highestBit(m: Arithmetic, x: Instr): Instr {
  const smeared = [1, 2, 4, 8, 16].reduce((bits, shift) => m.binary('or', bits, by(m, 'ushr', bits, shift)), x);
  return by(m, 'isub', countBits(m, smeared), 1);
}
export const lowestBit = (m: Arithmetic, x: Instr): Instr => highestBit(m, m.binary('and', x, m.unary('ineg', x)));

/** Long multiplication in halves. The upper ones carry the sign if `shift` is arithmetic. */
export const multiplyHigh =
  (shift: 'ishr' | 'ushr') =>
  (m: Arithmetic, x: Instr, y: Instr): Instr => {
    const lower = (word: Instr): Instr => by(m, 'and', word, 0xffff);
    const upper = (word: Instr): Instr => by(m, shift, word, 16);
    const multiplyAdd = (a: Instr, b: Instr, c: Instr): Instr => m.binary('iadd', m.binary('imul', a, b), c);
    const first = multiplyAdd(upper(x), lower(y), by(m, 'ushr', m.binary('imul', lower(x), lower(y)), 16));
    const second = multiplyAdd(lower(x), upper(y), lower(first));
    return multiplyAdd(upper(x), upper(y), m.binary('iadd', upper(first), upper(second)));
  };

export const extractField =
  (shift: 'ishr' | 'ushr') =>
  (m: Arithmetic, value: Instr, offset: Instr, width: Instr): Instr => {
    const bits = by(m, 'and', width, 31);
    const spare = m.binary('isub', m.b.int(32), bits);
    const field = m.binary(shift, m.binary('shl', m.binary(shift, value, offset), spare), spare);
    return m.keepIf(by(m, 'ine', bits, 0), field);
  };
