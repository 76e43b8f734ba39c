import { type Arithmetic, constantFloat } from '../../ir/arithmetic.js';
import type { Instr } from '../../ir/index.js';

type Formula = (m: Arithmetic, x: Instr) => Instr;

/** Hastings: atan(t)/t in powers of t², for t from 0 to 1. The absolute error is below 2e-6. */
const ARCTANGENT = [0.99997726, -0.33262347, 0.19354346, -0.11643287, 0.05265332, -0.0117212];
/** Abramowitz and Stegun 4.4.46: acos(x)/√(1 − x), for x from 0 to 1. The absolute error is below 2e-8. */
const ARCCOSINE = [
  1.570796305, -0.2145988016, 0.0889789874, -0.0501743046, 0.030891881, -0.0170881256, 0.0066700901, -0.0012624911,
];
/** Beyond this, tanh is 1 in single precision. */
const TANH_SATURATES = 10;
const SMALLEST_NORMAL = 2 ** -126;

const exp: Formula = (m, x) => m.unary('fexp2', m.mul(x, Math.LOG2E));
const log: Formula = (m, x) => m.mul(m.unary('flog2', x), Math.LN2);

function arccosineOfMagnitude(m: Arithmetic, x: Instr): Instr {
  const magnitude = m.unary('fabs', x);
  return m.mul(m.unary('fsqrt', m.sub(1, magnitude)), m.polynomial(magnitude, ARCCOSINE));
}

/** The angle of a point in the first quadrant. */
function firstQuadrantAngle(m: Arithmetic, y: Instr, x: Instr): Instr {
  const larger = m.binary('fmax', m.binary('fmax', x, SMALLEST_NORMAL), y);
  const ratio = m.div(m.binary('fmin', x, y), larger);
  const angle = m.mul(ratio, m.polynomial(m.mul(ratio, ratio), ARCTANGENT));
  return m.select(m.less(x, y), m.sub(Math.PI / 2, angle), angle);
}

const FORMULAS = {
  exp,
  log,
  tan: (m, x) => m.div(m.unary('fsin', x), m.unary('fcos', x)),
  asin: (m, x) => m.flipSign(m.sub(Math.PI / 2, arccosineOfMagnitude(m, x)), x),
  acos: (m, x) => {
    const angle = arccosineOfMagnitude(m, x);
    return m.select(m.less(x, 0), m.sub(Math.PI, angle), angle);
  },
  atan: (m, x) => m.flipSign(firstQuadrantAngle(m, m.unary('fabs', x), m.word(1)), x),
  sinh: (m, x) => {
    const power = exp(m, m.unary('fabs', x));
    return m.flipSign(m.mul(m.sub(power, m.div(1, power)), 0.5), x);
  },
  cosh: (m, x) => {
    const power = exp(m, m.unary('fabs', x));
    return m.mul(m.add(power, m.div(1, power)), 0.5);
  },
  tanh: (m, x) => {
    const power = m.unary('fexp2', m.mul(m.binary('fmin', m.unary('fabs', x), TANH_SATURATES), 2 * Math.LOG2E));
    return m.flipSign(m.div(m.sub(power, 1), m.add(power, 1)), x);
  },
  asinh: (m, x) => m.flipSign(log(m, m.add(m.unary('fabs', x), m.unary('fsqrt', m.add(m.mul(x, x), 1)))), x),
  acosh: (m, x) => log(m, m.add(x, m.unary('fsqrt', m.mul(m.add(x, 1), m.sub(x, 1))))),
  atanh: (m, x) => m.mul(m.unary('flog2', m.div(m.add(1, x), m.sub(1, x))), Math.LN2 / 2),
} satisfies Record<string, Formula>;

/** Functions of one float. A constant gets the exact answer: shaders write π as `4.0 * atan(1.0)`. */
export const TRANSCENDENTALS = Object.fromEntries(
  (Object.keys(FORMULAS) as (keyof typeof FORMULAS)[]).map((name): [string, Formula] => [
    name,
    (m, x) => {
      const known = constantFloat(x);
      return known === null ? FORMULAS[name](m, x) : m.word(Math[name](known));
    },
  ]),
);

export function arctangent2(m: Arithmetic, y: Instr, x: Instr): Instr {
  const [knownY, knownX] = [constantFloat(y), constantFloat(x)];
  if (knownY !== null && knownX !== null) return m.word(Math.atan2(knownY, knownX));
  const angle = firstQuadrantAngle(m, m.unary('fabs', y), m.unary('fabs', x));
  return m.flipSign(m.select(m.less(x, 0), m.sub(Math.PI, angle), angle), y);
}
