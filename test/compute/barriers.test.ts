// Generated kernels with barriers inside loops and branches, against JavaScript generators that yield at them.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createRandom } from '../random.js';
import { launch, sequence } from './harness.js';

const KERNELS = Number(process.env.KERNELS ?? 25);
/** TEMP[1..3].x differ between threads. TEMP[4..5].x do not, nor do the counters of loops, from TEMP[8].x on. */
const [OWN, COMMON] = [
  [1, 2, 3],
  [4, 5],
];
const ARRAY = 'TEMP[ADDR[0].x+16](1).x';

/** Each statement is its TGSI, and a function or a generator that does the same to a thread. */
function generate(random, threads) {
  const x = (register) => `TEMP[${register}].x`;
  const plain = (tgsi, act) => ({ tgsi, act });
  const inOrder = (parts) => ({
    tgsi: parts.map(({ tgsi }) => tgsi).join('\n'),
    *run(t) {
      for (const part of parts) {
        const jump = part.act ? part.act(t) : yield* part.run(t);
        if (jump) return jump;
      }
    },
  });
  const mix = (to, from) =>
    plain(`UMAD ${x(to)}, ${x(to)}, IMM[1].x, ${x(from)}\nUADD ${x(to)}, ${x(to)}, IMM[0].y`, ({ r }) => {
      r[to] = Math.imul(r[to], 31) + r[from] + 1;
    });
  const guard = (register, body) => ({
    tgsi: `AND TEMP[6].x, ${x(register)}, IMM[0].z\nUIF TEMP[6].x\n${body.tgsi}\nENDIF`,
    *run(t) {
      if (t.r[register] & 2) return yield* body.run(t);
    },
  });
  const exchange = (from, to) => ({
    tgsi: `STORE MEMORY[0].x, TEMP[0].x, ${x(from)}\nBARRIER\nUMOD TEMP[6].x, ${x(to)}, SV[2].x
      UMUL TEMP[6].x, TEMP[6].x, IMM[0].w\nLOAD ${x(to)}, MEMORY[0], TEMP[6].x\nBARRIER`,
    *run({ r, shared, id }) {
      shared[id] = r[from];
      yield;
      r[to] = shared[(r[to] >>> 0) % threads];
      yield;
    },
  });
  const swapWithArray = (index, value) =>
    plain(
      `AND TEMP[6].x, ${x(index)}, IMM[1].y\nUARL ADDR[0].x, TEMP[6].x\nMOV TEMP[6].x, ${ARRAY}
      MOV ${ARRAY}, ${x(value)}\nUADD ${x(value)}, TEMP[6].x, SV[0].x`,
      ({ r, array, id }) => {
        [array[r[index] & 3], r[value]] = [r[value], array[r[index] & 3] + id];
      },
    );
  const loop = (counter, limit, body) => ({
    tgsi: `AND ${x(counter)}, ${x(limit)}, IMM[1].y\nBGNLOOP\nISLT TEMP[6].x, ${x(counter)}, IMM[0].x\nBREAKC TEMP[6].x
      UADD ${x(counter)}, ${x(counter)}, -IMM[0].y\n${body.tgsi}\nENDLOOP`,
    *run(t) {
      for (let left = t.r[limit] & 3; left >= 0; left--) if ((yield* body.run(t)) === 'BRK') break;
    },
  });

  function statement(depth, isUniform, inLoop) {
    const { pick } = random;
    const tested = pick(isUniform && random.chance(0.75) ? COMMON : OWN);
    const staysUniform = isUniform && COMMON.includes(tested);
    const choice = random.below(depth < 3 ? 8 : 5);
    if (choice === 0) return swapWithArray(pick(OWN), pick(OWN));
    if (choice === 1 && isUniform) return mix(pick(COMMON), pick(COMMON));
    if (choice === 2 && isUniform) return exchange(pick(OWN), pick(OWN));
    if (choice === 3 && inLoop && (inLoop === 'divergent' || staysUniform)) {
      const jump = pick(['BRK', 'CONT']);
      return guard(tested, inOrder([plain(jump, () => jump)]));
    }
    if (choice === 5) return guard(tested, list(depth + 1, staysUniform, inLoop));
    if (choice > 5)
      return loop(8 + depth, tested, list(depth + 1, staysUniform, staysUniform ? 'uniform' : 'divergent'));
    return mix(pick(OWN), pick([...OWN, ...COMMON]));
  }
  const list = (...context) => inOrder(sequence(2 + random.below(4), () => statement(...context)));
  return list(0, true, null);
}

function simulate(kernel, threads, group) {
  const shared = new Int32Array(threads);
  const states = sequence(threads, (id) => ({
    id,
    shared,
    array: new Int32Array(4),
    r: Int32Array.of(0, id, id * id, 0, group, 3),
  }));
  const running = states.map((state) => kernel.run(state));
  while (!running.map((thread) => thread.next().done).every(Boolean));
  return states.flatMap(({ r }) => [...r.subarray(1, 5)]);
}

test('threads meet at barriers wherever those are, and keep their values across them', () => {
  let barriers = 0;
  for (let seed = 1; seed <= KERNELS; seed++) {
    const random = createRandom(seed);
    const threads = random.pick([3, 16, 21, 32]);
    const kernel = generate(random, threads);
    const body = `MOV TEMP[1].x, SV[0].x\nUMUL TEMP[2].x, SV[0].x, SV[0].x\nMOV TEMP[4].x, SV[1].x\nMOV TEMP[5].x, IMM[1].y
      ${kernel.tgsi}
      MOV TEMP[1].y, TEMP[2].x\nMOV TEMP[1].z, TEMP[3].x\nMOV TEMP[1].w, TEMP[4].x
      UMAD TEMP[0].x, SV[1].x, SV[2].x, SV[0].x\nSHL TEMP[0].x, TEMP[0].x, IMM[0].w\nSTORE BUFFER[0], TEMP[0].x, TEMP[1]`;
    const declarations = 'IMM[1] INT32 {31, 3}\nDCL TEMP[16..19], ARRAY(1)';
    const [words] = launch(body, [sequence(12 * threads)], { block: [threads], grid: [3] }, declarations);
    assert.deepEqual(
      words,
      [0, 1, 2].flatMap((group) => simulate(kernel, threads, group)),
      `seed ${seed}:\n${body}`,
    );
    barriers += body.split('BARRIER').length - 1;
  }
  assert.ok(barriers > KERNELS);
});
