/** The manual's integer and bitwise opcodes. */
import type { Arithmetic } from '../../ir/arithmetic.js';
import type { AluOp, Instr } from '../../ir/index.js';
import { alu, each, type Opcode, type Opcodes, swapped } from './opcode.js';

/** The lower half of each group of 2, 4, 8, 16 and 32 bits. */
const LOWER_HALVES = [0x55555555, 0x33333333, 0x0f0f0f0f, 0x00ff00ff, 0x0000ffff];

const by = (m: Arithmetic, op: AluOp, x: Instr, constant: number): Instr => m.binary(op, x, m.b.int(constant));

/** Combines the two halves of ever larger groups of bits. */
function foldHalves(m: Arithmetic, word: Instr, combine: (lower: Instr, upper: Instr, width: number) => Instr): Instr {
  return LOWER_HALVES.reduce(
    (x, mask, step) => combine(by(m, 'and', x, mask), by(m, 'and', by(m, 'ushr', x, 1 << step), mask), 1 << step),
    word,
  );
}

const countBits = (m: Arithmetic, x: Instr): Instr =>
  foldHalves(m, x, (lower, upper) => m.binary('iadd', lower, upper));

function highestBit(m: Arithmetic, x: Instr): Instr {
  const smeared = [1, 2, 4, 8, 16].reduce((bits, shift) => m.binary('or', bits, by(m, 'ushr', bits, shift)), x);
  return by(m, 'isub', countBits(m, smeared), 1);
}

/** Long multiplication in halves. The upper ones carry the sign if `shift` is arithmetic. */
const multiplyHigh = (shift: 'ishr' | 'ushr'): Opcode =>
  each('ii', (m, x, y) => {
    const lower = (word: Instr): Instr => by(m, 'and', word, 0xffff);
    const upper = (word: Instr): Instr => by(m, shift, word, 16);
    const multiplyAdd = (a: Instr, b: Instr, c: Instr): Instr => m.binary('iadd', m.binary('imul', a, b), c);
    const first = multiplyAdd(upper(x), lower(y), by(m, 'ushr', m.binary('imul', lower(x), lower(y)), 16));
    const second = multiplyAdd(lower(x), upper(y), lower(first));
    return multiplyAdd(upper(x), upper(y), m.binary('iadd', upper(first), upper(second)));
  });

const extractField = (shift: 'ishr' | 'ushr'): Opcode =>
  each('iii', (m, value, offset, width) => {
    const bits = by(m, 'and', width, 31);
    const spare = m.binary('isub', m.b.int(32), bits);
    const field = m.binary(shift, m.binary('shl', m.binary(shift, value, offset), spare), spare);
    return m.keepIf(by(m, 'ine', bits, 0), field);
  });

export const INTEGER_OPCODES: Opcodes = {
  UARL: each('i', (_, x) => x),
  I2F: alu('i', 'i2f'),
  U2F: alu('i', 'u2f'),
  F2I: alu('f', 'f2i'),
  F2U: alu('f', 'f2u'),
  UADD: alu('ii', 'iadd'),
  UMUL: alu('ii', 'imul'),
  UMAD: each('iii', (m, x, y, z) => m.binary('iadd', m.binary('imul', x, y), z)),
  IMUL_HI: multiplyHigh('ishr'),
  UMUL_HI: multiplyHigh('ushr'),
  IDIV: alu('ii', 'idiv'),
  UDIV: alu('ii', 'udiv'),
  MOD: alu('ii', 'irem'),
  UMOD: alu('ii', 'urem'),
  SAD: each('iii', (m, x, y, z) =>
    m.binary('iadd', m.binary('isub', m.binary('imax', x, y), m.binary('imin', x, y)), z),
  ),
  INEG: alu('i', 'ineg'),
  IABS: alu('i', 'iabs'),
  ISSG: each('i', (m, x) => by(m, 'imin', by(m, 'imax', x, -1), 1)),
  IMIN: alu('ii', 'imin'),
  IMAX: alu('ii', 'imax'),
  UMIN: alu('ii', 'umin'),
  UMAX: alu('ii', 'umax'),
  NOT: alu('i', 'not'),
  AND: alu('ii', 'and'),
  OR: alu('ii', 'or'),
  XOR: alu('ii', 'xor'),
  SHL: alu('ii', 'shl'),
  ISHR: alu('ii', 'ishr'),
  USHR: alu('ii', 'ushr'),
  UCMP: each('iff', (m, test, x, y) => m.select(m.isNonZero(test), x, y)),
  USEQ: alu('ii', 'ieq'),
  USNE: alu('ii', 'ine'),
  ISLT: alu('ii', 'ilt'),
  USLT: alu('ii', 'ult'),
  ISGE: swapped('ii', 'ile'),
  USGE: swapped('ii', 'ule'),

  IBFE: extractField('ishr'),
  UBFE: extractField('ushr'),
  BFI: each('iiii', (m, base, insert, offset, bits) => {
    const mask = m.binary('shl', by(m, 'isub', m.binary('shl', m.b.int(1), bits), 1), offset);
    return m.binary('or', m.binary('and', m.binary('shl', insert, offset), mask), m.binary('andnot', base, mask));
  }),
  BREV: each('i', (m, x) =>
    foldHalves(m, x, (lower, upper, width) => m.binary('or', by(m, 'shl', lower, width), upper)),
  ),
  POPC: each('i', countBits),
  LSB: each('i', (m, x) => highestBit(m, m.binary('and', x, m.unary('ineg', x)))),
  UMSB: each('i', highestBit),
  IMSB: each('i', (m, x) => highestBit(m, m.binary('xor', x, by(m, 'ishr', x, 31)))),
};
