// Each opcode that computes, against the formula of the Gallium manual.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { bitsToFloat, wordsToDouble } from '../../../src/compiler/ir/index.js';
import { DOUBLE_OPCODES } from '../../../src/compiler/tgsi/opcodes/double.js';
import { FLOAT_OPCODES } from '../../../src/compiler/tgsi/opcodes/float.js';
import { OPCODES } from '../../../src/compiler/tgsi/opcodes/index.js';
import { INTEGER_OPCODES } from '../../../src/compiler/tgsi/opcodes/integer.js';
import { doubles, ENGINES, floats, vertexShader } from './harness.js';

const { abs, ceil, cos, floor, log2, max, min, sign, sin, sqrt, trunc } = Math;
const round = (x) => (abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x));
const mask = (holds) => (holds ? -1 : 0);
const dot = (a, b, size) => a.slice(0, size).reduce((sum, x, i) => sum + x * b[i], 0);
const bitsOf = (x) => [...(x >>> 0).toString(2).padStart(32, '0')].reverse();
const high = (a, b) => Number((BigInt(a) * BigInt(b)) >> 32n);

const each =
  (rule) =>
  (...sources) =>
    sources[0].map((_, i) => rule(...sources.map((source) => source[i])));
const all =
  (rule) =>
  (...sources) =>
    new Array(4).fill(rule(...sources));
const ofX = (rule) => all((...sources) => rule(...sources.map(([x]) => x)));
const twice = (rule) => (a, b) => each(rule)(a, b).flatMap((answer) => [answer, answer]);

function field(value, offset, width, shift) {
  const [start, bits] = [offset & 31, width & 31];
  if (bits === 0) return 0;
  return bits + start < 32 ? shift(value << (32 - start - bits), 32 - bits) : shift(value, start);
}

// A row is the type of the result and its formula, then the sources if those below do not suit.
const FORMULAS = {
  MOV: ['f', (a) => a],
  ADD: ['f', each((a, b) => a + b)],
  SUB: ['f', each((a, b) => a - b)],
  MUL: ['f', each((a, b) => a * b)],
  DIV: ['f', each((a, b) => a / b)],
  MAD: ['f', each((a, b, c) => a * b + c)],
  // The first would be 0 if the product were rounded. The second lies just off a tie, which doubles would round to.
  FMA: [
    'i',
    () => floats(2 ** -24, 2 ** 24 + 2, 7, -2),
    [
      [1 + 2 ** -12, 1 + 2 ** -23, 2, 1],
      [1 + 2 ** -12, 1 - 2 ** -23, 3, -1],
      [-1 - 2 ** -11, 2 ** 24 + 2, 1, -1],
    ],
  ],
  LRP: ['f', each((a, b, c) => a * b + (1 - a) * c)],
  MIN: ['f', each(min)],
  MAX: ['f', each(max)],
  CLAMP: ['f', each((x, y, z) => (x < y ? y : x > z ? z : x))],
  ABS: ['f', each(abs)],
  FLR: ['f', each(floor)],
  CEIL: ['f', each(ceil)],
  TRUNC: ['f', each(trunc)],
  ROUND: ['f', each(round)],
  FRC: ['f', each((a) => a - floor(a))],
  SSG: ['f', each(sign)],
  CMP: ['f', each((a, b, c) => (a < 0 ? b : c))],
  LDEXP: [
    'f',
    each((a, b) => Math.fround(a * 2 ** b)),
    [
      [1.5, 2 ** -100, 2 ** 100, 1],
      [3, 220, -240, 1000],
    ],
  ],
  ARL: ['i', each(floor)],
  ARR: ['i', each(round)],
  RCP: ['f', ofX((a) => 1 / a)],
  RSQ: ['f', ofX((a) => 1 / sqrt(a))],
  SQRT: ['f', ofX(sqrt)],
  EX2: ['f', ofX((a) => 2 ** a)],
  LG2: ['f', ofX(log2)],
  SIN: ['f', ofX(sin)],
  COS: ['f', ofX(cos)],
  POW: ['f', ofX((a, b) => a ** b)],
  SCS: ['f', ([x]) => [cos(x), sin(x), 0, 1]],
  EXP: ['f', ([x]) => [2 ** floor(x), x - floor(x), 2 ** x, 1]],
  LOG: ['f', ([x]) => [floor(log2(abs(x))), abs(x) / 2 ** floor(log2(abs(x))), log2(abs(x)), 1], [[-0.3, 0, 0, 0]]],
  LIT: ['f', ([x, y, , w]) => [1, max(x, 0), x > 0 ? max(y, 0) ** max(min(w, 128), -128) : 0, 1], [[2, 0.99, 0, 200]]],
  DP2: ['f', all((a, b) => dot(a, b, 2))],
  DP3: ['f', all((a, b) => dot(a, b, 3))],
  DP4: ['f', all((a, b) => dot(a, b, 4))],
  DPH: ['f', all((a, b) => dot(a, b, 3) + b[3])],
  DP2A: ['f', all((a, b, c) => dot(a, b, 2) + c[0])],
  DST: ['f', (a, b) => [1, a[1] * b[1], a[2], b[3]]],
  XPD: ['f', ([x, y, z], [u, v, w]) => [y * w - v * z, z * u - w * x, x * v - u * y, 1]],
  SLT: ['f', each((a, b) => +(a < b))],
  SLE: ['f', each((a, b) => +(a <= b))],
  SGT: ['f', each((a, b) => +(a > b))],
  SGE: ['f', each((a, b) => +(a >= b))],
  SEQ: ['f', each((a, b) => +(a === b))],
  SNE: ['f', each((a, b) => +(a !== b))],
  FSLT: ['i', each((a, b) => mask(a < b))],
  FSGE: ['i', each((a, b) => mask(a >= b))],
  FSEQ: ['i', each((a, b) => mask(a === b))],
  FSNE: ['i', each((a, b) => mask(a !== b))],
  PK2H: ['i', all(() => 0xc0003c00), [[1, -2, 0, 0]]],
  PK2US: ['i', all(() => 0xffff4000), [[0.25, 2, 0, 0]]],
  PK4B: ['i', all(() => 0x20007f81), [[-3, 1, 0, 0.25]]],
  PK4UB: ['i', all(() => 0x4000ff00), [[-3, 1, 0, 0.25]]],
  UP2H: ['f', () => [1, -2, 1, -2], [[0xc0003c00, 0, 0, 0]]],
  UP2US: ['f', () => [0.2, 1, 0.2, 1], [[0xffff3333, 0, 0, 0]]],
  UP4B: ['f', () => [-1, 1, 0, 32 / 127], [[0x20007f80, 0, 0, 0]]],
  UP4UB: ['f', () => [0, 1, 0, 0.2], [[0x3300ff00, 0, 0, 0]]],

  UARL: ['i', (a) => a],
  I2F: ['f', (a) => a],
  U2F: ['f', each((a) => a >>> 0)],
  F2I: ['i', each(trunc)],
  F2U: ['i', each(trunc), [[0, 2.9, 3e9, 0.5]]],
  UADD: ['i', each((a, b) => a + b)],
  UMUL: ['i', each(Math.imul)],
  UMAD: ['i', each((a, b, c) => Math.imul(a, b) + c)],
  IMUL_HI: [
    'i',
    each(high),
    [
      [-1, 0x7fffffff, -0x76543210, -0x7000f001],
      [1, 0x7fffffff, 0x1234ffff, -0x6000f003],
    ],
  ],
  UMUL_HI: [
    'i',
    each((a, b) => high(a >>> 0, b >>> 0)),
    [
      [-1, 0x7fffffff, -0x76543210, 5],
      [-1, 0x7fffffff, 0x1234ffff, -9],
    ],
  ],
  IDIV: ['i', each((a, b) => (b ? a / b : -1))],
  UDIV: ['i', each((a, b) => (b ? (a >>> 0) / (b >>> 0) : -1))],
  MOD: ['i', each((a, b) => (b ? a % b : -1))],
  UMOD: ['i', each((a, b) => (b ? (a >>> 0) % (b >>> 0) : -1))],
  SAD: ['i', each((a, b, c) => abs(a - b) + c)],
  INEG: ['i', each((a) => -a)],
  IABS: ['i', each(abs)],
  ISSG: ['i', each(sign)],
  IMIN: ['i', each(min)],
  IMAX: ['i', each(max)],
  UMIN: ['i', each((a, b) => min(a >>> 0, b >>> 0))],
  UMAX: ['i', each((a, b) => max(a >>> 0, b >>> 0))],
  NOT: ['i', each((a) => ~a)],
  AND: ['i', each((a, b) => a & b)],
  OR: ['i', each((a, b) => a | b)],
  XOR: ['i', each((a, b) => a ^ b)],
  SHL: ['i', each((a, b) => a << b)],
  ISHR: ['i', each((a, b) => a >> b)],
  USHR: ['i', each((a, b) => a >>> b)],
  UCMP: ['f', each((a, b, c) => (a ? b : c))],
  USEQ: ['i', each((a, b) => mask(a === b))],
  USNE: ['i', each((a, b) => mask(a !== b))],
  ISLT: ['i', each((a, b) => mask(a < b))],
  USLT: ['i', each((a, b) => mask(a >>> 0 < b >>> 0))],
  ISGE: ['i', each((a, b) => mask(a >= b))],
  USGE: ['i', each((a, b) => mask(a >>> 0 >= b >>> 0))],
  IBFE: [
    'i',
    each((a, b, c) => field(a, b, c, (x, n) => x >> n)),
    [
      [0xf0, -0x100, 0xabc, 9],
      [4, 20, 36, 0],
      [4, 20, 7, 0],
    ],
  ],
  UBFE: [
    'i',
    each((a, b, c) => field(a, b, c, (x, n) => x >>> n)),
    [
      [0xf0, -0x100, 0xabc, 9],
      [4, 20, 36, 0],
      [4, 20, 7, 0],
    ],
  ],
  BFI: [
    'i',
    each((base, insert, offset, bits) => base ^ ((base ^ (insert << offset)) & (((1 << bits) - 1) << offset))),
  ],
  BREV: ['i', each((a) => Number.parseInt(bitsOf(a).join(''), 2))],
  POPC: ['i', each((a) => bitsOf(a).filter(Number).length)],
  LSB: ['i', each((a) => bitsOf(a).indexOf('1'))],
  UMSB: ['i', each((a) => bitsOf(a).lastIndexOf('1'))],
  IMSB: ['i', each((a) => bitsOf(a).lastIndexOf(a < 0 ? '0' : '1'))],

  DABS: ['d', each(abs)],
  DNEG: ['d', each((a) => -a)],
  DADD: ['d', each((a, b) => a + b)],
  DMUL: ['d', each((a, b) => a * b)],
  DDIV: ['d', each((a, b) => a / b)],
  DMAD: ['d', each((a, b, c) => a * b + c)],
  DFMA: [
    'd',
    () => [2 ** -60, 2 ** 53 + 2],
    [
      [1 + 2 ** -30, 1 + 2 ** -52],
      [1 + 2 ** -30, 1 - 2 ** -52],
      [-1 - 2 ** -29, 2 ** 53 + 2],
    ],
  ],
  DRCP: ['d', each((a) => 1 / a)],
  DSQRT: ['d', each(sqrt), [[2, 1e-300]]],
  DRSQ: ['d', each((a) => 1 / sqrt(a)), [[2, 1e-300]]],
  DMIN: ['d', each(min)],
  DMAX: ['d', each(max)],
  DFLR: ['d', each(floor)],
  DCEIL: ['d', each(ceil)],
  DTRUNC: ['d', each(trunc)],
  DROUND: ['d', each(round)],
  DFRAC: ['d', each((a) => a - floor(a))],
  DSSG: ['d', each(sign)],
  DLDEXP: [
    'd',
    () => [12, 2 ** 1000],
    [
      [1.5, 2 ** -1000],
      [3, 2000, 0, 0],
    ],
  ],
  DFRACEXP: ['i', () => [4, 4, -1059, -1059, ...doubles(-0.75, 0.5)], [[-12, 2 ** -1060]]],
  DSEQ: ['i', twice((a, b) => mask(a === b))],
  DSNE: ['i', twice((a, b) => mask(a !== b))],
  DSLT: ['i', twice((a, b) => mask(a < b))],
  DSGE: ['i', twice((a, b) => mask(a >= b))],
  U64SEQ: [
    'i',
    () => [-1, -1, 0, 0],
    [
      [1, 2, 3, 4],
      [1, 2, 3, 5],
    ],
  ],
  U64SNE: [
    'i',
    () => [0, 0, -1, -1],
    [
      [1, 2, 3, 4],
      [1, 2, 3, 5],
    ],
  ],
  F2D: ['d', (a) => a.slice(0, 2)],
  I2D: ['d', (a) => a.slice(0, 2)],
  U2D: ['d', (a) => a.slice(0, 2).map((x) => x >>> 0)],
  D2F: ['f', (a) => a],
  D2I: ['i', each(trunc)],
  D2U: ['i', each(trunc), [[4e9 + 0.5, 2.9]]],
};

const SOURCES = {
  f: [
    [2.5, -1.75, 0, 3.5],
    [1.25, 4, 0.5, 3.5],
    [2, 5, 7, -3],
  ],
  i: [
    [0x12345678, -100, 0, 48],
    [35, 7, -2, 48],
    [8, 28, 1, 0],
    [4, 8, 0, 37],
  ],
  d: [
    [2 ** 30 + 0.5, -1 / 3],
    [2 ** 30 + 0.5, 7.1],
    [0.1, 1e-9],
  ],
};
const ENCODE = {
  f: (values) => floats(...values),
  i: (values) => values.map((x) => x | 0),
  d: (values) => doubles(...values),
};

test('every opcode that computes has a formula here', () => {
  assert.deepEqual(
    Object.keys(FORMULAS).sort(),
    Object.keys({ ...FLOAT_OPCODES, ...INTEGER_OPCODES, ...DOUBLE_OPCODES }).sort(),
  );
});

for (const [name, [resultType, formula, given]] of Object.entries(FORMULAS)) {
  test(name, () => {
    const types = [...OPCODES[name].sources];
    const sources = given ?? types.map((type, i) => SOURCES[type][i]);
    const expected = formula(...sources);
    const results = name === 'DFRACEXP' ? 'OUT[0], OUT[1]' : name.startsWith('D2') ? 'OUT[0].xy' : 'OUT[0]';
    const text = vertexShader(`${name} ${results}, ${types.map((_, i) => `IN[${i}]`).join(', ')}`);
    const inputs = sources.flatMap((values, i) => ENCODE[types[i]](values));
    for (const [engine, run] of Object.entries(ENGINES)) {
      const [words] = run(text, [inputs], 8);
      if (resultType === 'i') assert.deepEqual(words, ENCODE.i(expected), engine);
      else if (resultType === 'd')
        assert.deepEqual([wordsToDouble(words[0], words[1]), wordsToDouble(words[2], words[3])], expected, engine);
      else {
        for (const [i, value] of expected.entries()) {
          const actual = bitsToFloat(words[i]);
          assert.ok(
            actual === value || abs(actual - value) <= 2e-5 * abs(value),
            `${engine}: ${actual} is not ${value}`,
          );
        }
      }
    }
  });
}

for (const [engine, run] of Object.entries(ENGINES)) {
  test(`${engine}: modifiers go by the type of the source, and saturation comes last`, () => {
    const body =
      'ADD_SAT OUT[0].xy, -|IN[0].yx|, IN[0].z\nUADD OUT[0].z, -IN[1].x, IMM[0].y\nDADD OUT[1].xy, -|IN[2]|, IN[2].zwzw';
    const inputs = [...floats(0.25, -2, 1, 0), 5, 0, 0, 0, ...doubles(-0.1, 0)];
    assert.deepEqual(run(vertexShader(body), [inputs], 5), [[...floats(0, 0.75), -4, ...doubles(-0.1)]]);
  });
}
