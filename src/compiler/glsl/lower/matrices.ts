import type { Arithmetic, Value } from '../../ir/arithmetic.js';
import type { Instr } from '../../ir/index.js';

/** `x` has `inner` columns, and `y` has `inner` rows. A vector is one row on the left, and one column on the right. */
export function multiplyMatrices(m: Arithmetic, x: Value, y: Value, inner: number): Instr[] {
  const rows = x.length / inner;
  const byRow = transpose(x, rows);
  const product: Instr[] = [];
  for (let start = 0; start < y.length; start += inner) {
    const column = y.slice(start, start + inner);
    for (let row = 0; row < rows; row++) product.push(m.dot(byRow.slice(row * inner, (row + 1) * inner), column));
  }
  return product;
}

export function transpose(matrix: Value, rows: number): Instr[] {
  const columns = matrix.length / rows;
  return matrix.map((_, i) => matrix[(i % columns) * rows + Math.floor(i / columns)]);
}

/** Gives the determinant of the part of a square matrix that two bit masks choose. Each is computed once. */
function minorsOf(m: Arithmetic, matrix: Value, size: number): (columns: number, rows: number) => Instr {
  const known = new Map<number, Instr>();
  const expand = (columns: number, rows: number): Instr => {
    const column = 31 - Math.clz32(columns);
    const otherColumns = columns ^ (1 << column);
    let total: Instr | null = null;
    for (let row = size - 1, term = 0; row >= 0; row--) {
      if (!(rows & (1 << row))) continue;
      const element = matrix[column * size + row];
      const product = otherColumns ? m.mul(element, minor(otherColumns, rows ^ (1 << row))) : element;
      total = total ? m.binary(term % 2 ? 'fsub' : 'fadd', total, product) : product;
      term++;
    }
    return total as Instr;
  };
  const minor = (columns: number, rows: number): Instr => {
    const key = columns * 16 + rows;
    const value = known.get(key) ?? expand(columns, rows);
    known.set(key, value);
    return value;
  };
  return minor;
}

export function determinant(m: Arithmetic, matrix: Value, size: number): Instr {
  const all = (1 << size) - 1;
  return minorsOf(m, matrix, size)(all, all);
}

export function inverse(m: Arithmetic, matrix: Value, size: number): Instr[] {
  const all = (1 << size) - 1;
  const minor = minorsOf(m, matrix, size);
  const scale = m.div(1, minor(all, all));
  const scales = [scale, m.unary('fneg', scale)];
  return matrix.map((_, i) => {
    const [column, row] = [Math.floor(i / size), i % size];
    return m.mul(minor(all ^ (1 << row), all ^ (1 << column)), scales[(column + row) % 2]);
  });
}
