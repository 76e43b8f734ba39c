/** The manual's integer and bitwise opcodes. */
import { by, countBits, extractField, highestBit, lowestBit, multiplyHigh, reverseBits } from '../../ir/bits.js';
import { alu, each, type Opcodes, swapped } from './opcode.js';

export const INTEGER_OPCODES: Opcodes = {
  UARL: each('i', (_, x) => x),
  I2F: alu('i', 'i2f'),
  U2F: alu('i', 'u2f'),
  F2I: alu('f', 'f2i'),
  F2U: alu('f', 'f2u'),
  UADD: alu('ii', 'iadd'),
  UMUL: alu('ii', 'imul'),
  UMAD: each('iii', (m, x, y, z) => m.binary('iadd', m.binary('imul', x, y), z)),
  IMUL_HI: each('ii', multiplyHigh('ishr')),
  UMUL_HI: each('ii', multiplyHigh('ushr')),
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

  IBFE: each('iii', extractField('ishr')),
  UBFE: each('iii', extractField('ushr')),
  BFI: each('iiii', (m, base, insert, offset, bits) => {
    const mask = m.binary('shl', by(m, 'isub', m.binary('shl', m.b.int(1), bits), 1), offset);
    return m.binary('or', m.binary('and', m.binary('shl', insert, offset), mask), m.binary('andnot', base, mask));
  }),
  BREV: each('i', reverseBits),
  POPC: each('i', countBits),
  LSB: each('i', lowestBit),
  UMSB: each('i', highestBit),
  IMSB: each('i', (m, x) => highestBit(m, m.binary('xor', x, by(m, 'ishr', x, 31)))),
};
