/** The opcodes that belong to the fragment or the geometry stage, and the address stack. */
import { isConstant } from '../../ir/arithmetic.js';
import type { Instr } from '../../ir/index.js';
import { XYZW } from '../names.js';
import { fail, type Instruction } from '../program.js';
import type { Translation } from '../translation.js';
import { each, type Opcode, type Opcodes, onlyIn } from './opcode.js';

const derivative = (op: 'ddx' | 'ddy'): Opcode =>
  onlyIn(
    'fragment',
    each('f', (m, x) => m.b.derivative(op, x)),
  );

const interpolation = (
  op: 'inputAtCentroid' | 'inputAtSample' | 'inputAtOffset',
  sources: string,
  count: number,
): Opcode => ({
  results: 1,
  sources,
  stage: 'fragment',
  translate(t, instruction) {
    const operands = XYZW.slice(0, count).map((component) => t.source(instruction, 1, component));
    t.write(instruction, (component) => t.source(instruction, 0, component, { op, operands }));
  },
});

function streamOf(t: Translation, instruction: Instruction): number {
  const stream: Instr = t.source(instruction, 0, 0);
  return isConstant(stream) && stream.imm >>> 0 < 4
    ? stream.imm
    : fail(instruction.at, 'the stream must be from 0 to 3');
}

const effect = (sources: string, translate: Opcode['translate']): Opcode => ({ results: 0, sources, translate });

export const STAGE_OPCODES: Opcodes = {
  DDX: derivative('ddx'),
  DDY: derivative('ddy'),
  DDX_FINE: derivative('ddx'),
  DDY_FINE: derivative('ddy'),
  INTERP_CENTROID: interpolation('inputAtCentroid', 'n', 0),
  INTERP_SAMPLE: interpolation('inputAtSample', 'ni', 1),
  INTERP_OFFSET: interpolation('inputAtOffset', 'nf', 2),
  KILL: onlyIn(
    'fragment',
    effect('', (t) => t.discardIf(t.b.bool(true))),
  ),
  KILL_IF: onlyIn(
    'fragment',
    effect('f', (t, instruction) =>
      t.discardIf(
        t.m.reduce(
          'or',
          t.sources(instruction)[0].map((word) => t.m.less(word, 0)),
        ),
      ),
    ),
  ),
  EMIT: onlyIn(
    'geometry',
    effect('c', (t, instruction) => t.b.emit('emitVertex', [...t.outputValues().values()], streamOf(t, instruction))),
  ),
  ENDPRIM: onlyIn(
    'geometry',
    effect('c', (t, instruction) => t.b.emit('endPrimitive', [], streamOf(t, instruction))),
  ),

  NOP: effect('', () => {}),
  PUSHA: effect('i', (t, instruction) => {
    const { array, top } = t.addressStack;
    for (const word of t.sources(instruction)[0]) {
      t.b.storeArray(array, t.b.get(top), word);
      t.b.set(top, t.m.binary('iadd', t.b.get(top), t.b.int(1)));
    }
  }),
  POPA: {
    results: 1,
    sources: '',
    translate(t, instruction) {
      const { array, top } = t.addressStack;
      const start = t.m.binary('isub', t.b.get(top), t.b.int(4));
      t.b.set(top, start);
      t.write(instruction, (component) => t.b.loadArray(array, t.m.binary('iadd', start, t.b.int(component))));
    },
  },
};
