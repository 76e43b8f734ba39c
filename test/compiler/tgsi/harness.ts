import { interpret } from '../../../src/compiler/interpreter/index.js';
import { doubleWords, floatBits } from '../../../src/compiler/ir/index.js';
import { lowerToWaves, optimize } from '../../../src/compiler/pipeline.js';
import { parseTgsi, tgsiToIr } from '../../../src/compiler/tgsi/index.js';
import { WATCHDOG_BUDGET } from '../../../src/compiler/wasm/index.js';
import { buildStandaloneModule, STANDALONE, VALUE_BYTES } from '../../../src/compiler/wasm/standalone.js';
import { memory, table } from '../../wasm/instantiate.js';

export const floats = (...values) => values.map(floatBits);
export const doubles = (...values) => values.flatMap((value) => doubleWords(value));
export const translate = (text, options = {}) => tgsiToIr(parseTgsi(text), options);

const LANES = 8;
const [INPUTS, OUTPUTS, PRIVATE] = [1, 2, 3].map((part) => part << 18);

/** Each engine runs a vertex shader for some lanes, given as their input words, and gives each one's first outputs. */
export const ENGINES = {
  interpreter: (text, lanes, count) =>
    lanes.map((inputs) => {
      const { outputs } = interpret(translate(text).ir, { input: (slot) => inputs[slot] ?? 0 });
      return [...outputs.values()].slice(0, count);
    }),

  SIMD(text, lanes, count) {
    const { ir } = translate(text);
    const slots = ir.blocks.flatMap(({ instrs }) => instrs.filter(({ op }) => op === 'output').map(({ imm }) => imm));
    optimize(ir);
    const bytes = buildStandaloneModule([lowerToWaves(ir, { scalarExtraction: false }).lanes], LANES / 4);
    const words = new Int32Array(memory.buffer).fill(0, 0, 1 << 18);
    const fields = { watchdog: WATCHDOG_BUDGET, inputs: INPUTS, outputs: OUTPUTS, privateMemory: PRIVATE };
    for (const [field, value] of Object.entries(fields)) words[STANDALONE.words[field]] = value;
    const at = (start, slot, lane) => (start + slot * VALUE_BYTES) / 4 + lane;
    for (let lane = 0; lane < LANES; lane++) {
      for (const [slot, word] of lanes[lane % lanes.length].entries()) words[at(INPUTS, slot, lane)] = word;
    }
    new WebAssembly.Instance(new WebAssembly.Module(bytes), { env: { memory, table } }).exports.main(0, 0, 0);
    // The last lanes, so that the second vector is checked.
    const laneOf = (i) => i + lanes.length * Math.floor((LANES - 1 - i) / lanes.length);
    return lanes.map((_, i) => slots.slice(0, count).map((slot) => words[at(OUTPUTS, slot, laneOf(i))]));
  },
};

export const vertexShader = (body, declarations = '') => `VERT
DCL IN[0..3]
DCL OUT[0..1], GENERIC[0]
DCL TEMP[0..3]
DCL ADDR[0]
IMM[0] INT32 {0, 1, 2, 3}
${declarations}
${body}${/^END$/m.test(body) ? '' : '\nEND'}`;
