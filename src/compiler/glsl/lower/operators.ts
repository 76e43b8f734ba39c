import { type Arithmetic, componentwise, type Value } from '../../ir/arithmetic.js';
import type { AluOp, Instr } from '../../ir/index.js';
import type { ScalarKind } from '../reflection.js';
import { type BasicType, scalarKinds, type Type } from '../types.js';
import { multiplyMatrices } from './matrices.js';

type ByKind = Partial<Record<ScalarKind, AluOp>>;

const integers = (op: AluOp): ByKind => ({ int: op, uint: op, bool: op });

const SCALAR_OPS: Record<string, ByKind> = {
  '+': { float: 'fadd', ...integers('iadd') },
  '-': { float: 'fsub', ...integers('isub') },
  '*': { float: 'fmul', ...integers('imul') },
  '/': { float: 'fdiv', int: 'idiv', uint: 'udiv' },
  '%': { int: 'irem', uint: 'urem' },
  '&': integers('and'),
  '|': integers('or'),
  '^': integers('xor'),
  '^^': integers('xor'),
  '<<': integers('shl'),
  '>>': { int: 'ishr', uint: 'ushr' },
  '<': { float: 'flt', int: 'ilt', uint: 'ult' },
  '<=': { float: 'fle', int: 'ile', uint: 'ule' },
  '==': { float: 'feq', ...integers('ieq') },
  '!=': { float: 'fne', ...integers('ine') },
  min: { float: 'fmin', int: 'imin', uint: 'umin' },
  max: { float: 'fmax', int: 'imax', uint: 'umax' },
};

export function scalarOperator(m: Arithmetic, operator: string, kind: ScalarKind, x: Instr, y: Instr): Instr {
  if (operator === '>') return scalarOperator(m, '<', kind, y, x);
  if (operator === '>=') return scalarOperator(m, '<=', kind, y, x);
  return m.binary(SCALAR_OPS[operator][kind] as AluOp, x, y);
}

/** Every binary operator but `&&` and `||`. */
export function binaryOperator(m: Arithmetic, operator: string, left: Type, right: Type, x: Value, y: Value): Value {
  if (operator === '==' || operator === '!=') {
    const results = scalarKinds(left).map((kind, i) => scalarOperator(m, operator, kind, x[i], y[i]));
    return [m.reduce(operator === '==' ? 'and' : 'or', results)];
  }
  const { scalar, columns } = left as BasicType;
  const other = right as BasicType;
  if (operator === '*' && x.length > 1 && y.length > 1 && (columns > 1 || other.columns > 1)) {
    return multiplyMatrices(m, x, y, other.rows);
  }
  return componentwise([x, y], (a, b) => scalarOperator(m, operator, scalar, a, b));
}

export function unaryOperator(m: Arithmetic, operator: string, type: BasicType, value: Value): Value {
  if (operator === '+') return value;
  const negation = type.scalar === 'float' ? 'fneg' : 'ineg';
  return value.map((word) => m.unary(operator === '-' ? negation : 'not', word));
}

function convert(m: Arithmetic, word: Instr, from: ScalarKind, to: ScalarKind): Instr {
  if (from === to) return word;
  if (to === 'bool') return scalarOperator(m, '!=', from, word, m.b.int(0));
  if (from === 'bool') return m.keepIf(word, to === 'float' ? 1 : m.b.int(1));
  if (to === 'float') return m.unary(from === 'int' ? 'i2f' : 'u2f', word);
  return from === 'float' ? m.unary(to === 'int' ? 'f2i' : 'f2u', word) : word;
}

/** The constructor of a scalar, vector or matrix. */
export function constructBasic(
  m: Arithmetic,
  type: BasicType,
  types: readonly BasicType[],
  values: readonly Value[],
): Value {
  const { size, rows, scalar } = type;
  const words: Instr[] = [];
  if (type.columns > 1 && values.length === 1 && (types[0].columns > 1 || types[0].size === 1)) {
    const [from] = types;
    const isScalar = from.size === 1;
    const diagonal = isScalar ? convert(m, values[0][0], from.scalar, scalar) : m.word(1);
    for (let i = 0; i < size; i++) {
      const [column, row] = [Math.floor(i / rows), i % rows];
      if (!isScalar && column < from.columns && row < from.rows) words.push(values[0][column * from.rows + row]);
      else words.push(column === row ? diagonal : m.word(0));
    }
    return words;
  }
  for (let i = 0; i < values.length; i++) {
    for (const word of values[i]) if (words.length < size) words.push(convert(m, word, types[i].scalar, scalar));
  }
  while (words.length < size) words.push(words[0]);
  return words;
}
