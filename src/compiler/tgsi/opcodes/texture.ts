/** The lookups: the TEX family, which names a target, and the SAMPLE family, which takes it from the sampler view. */
import { isConstant, type Value } from '../../ir/arithmetic.js';
import { type Instr, SAMPLE_POSITIONS, type TextureOp, type TextureOperands } from '../../ir/index.js';
import { isKey, TARGETS, type TargetInfo, XYZW } from '../names.js';
import { fail, findDeclaration, type Instruction } from '../program.js';
import type { Translation } from '../translation.js';
import { type Opcode, type Opcodes, onlyIn } from './opcode.js';

type Lookup = Pick<TextureOp, 'kind' | 'component'> & Partial<TextureOperands<Instr>>;

/** `values` are the instruction's sources. */
type Describe = (values: readonly Value[], info: TargetInfo, t: Translation, instruction: Instruction) => Lookup;
type Finish = (t: Translation, results: Value, values: readonly Value[], info: TargetInfo) => Value;

function targetOf(t: Translation, instruction: Instruction, view: number): TargetInfo {
  const declared = findDeclaration(t.program, 'SVIEW', view)?.words.find((word) => isKey(TARGETS, word));
  return TARGETS[instruction.target ?? (declared as keyof typeof TARGETS)];
}

function texelOffsetOf(t: Translation, { texelOffsets: [operand] }: Instruction, axes: number, kind: Lookup['kind']) {
  const words = operand?.components.slice(0, axes).map((component) => t.registers.read(operand, component));
  if (!words || words.every(isConstant)) return { constant: words?.map((word) => word.imm) };
  return kind === 'gather'
    ? { dynamic: words }
    : fail(operand.at, 'only a gather can have an offset that is not an immediate');
}

function emitLookup(
  t: Translation,
  instruction: Instruction,
  unit: number,
  info: TargetInfo,
  lookup: Lookup,
  position: Value,
): Value {
  const { component, kind: asked, ...given } = lookup;
  const { target, axes, layered } = info;
  const lacksQuads = t.program.stage !== 'fragment' && (asked === 'implicit' || asked === 'bias');
  const kind = lacksQuads ? 'lod' : asked;
  const count = kind === 'size' ? 0 : Math.min(axes + Number(layered ?? false), kind === 'fetch' ? 3 : 4);
  const { constant, dynamic } = texelOffsetOf(t, instruction, axes, kind);
  const operands = {
    coords: (given.coords ?? position).slice(0, count),
    compare: given.compare,
    lod: given.lod ?? (lacksQuads ? t.m.word(0) : undefined),
    ddx: given.ddx?.slice(0, axes),
    ddy: given.ddy?.slice(0, axes),
    offset: dynamic,
  };
  return t.b.texture({ kind, target, unit, offset: constant, component }, operands);
}

function lookupOpcode(sources: string, describe: Describe, finish?: Finish): Opcode {
  return {
    results: 1,
    sources,
    translate(t, instruction) {
      const values = t.sources(instruction);
      const view = instruction.sources[sources.indexOf('v')];
      const sampler = instruction.sources[sources.indexOf('s')];
      const run = (viewIndex: number, samplerIndex: number): Value => {
        const info = targetOf(t, instruction, viewIndex);
        const lookup = describe(values, info, t, instruction);
        const results = emitLookup(t, instruction, t.textureUnit(viewIndex, samplerIndex), info, lookup, values[0]);
        if (finish) return finish(t, results, values, info);
        if (lookup.compare && lookup.kind !== 'gather') return XYZW.map(() => results[0]);
        return view && lookup.kind !== 'gather' ? view.components.map((component) => results[component]) : results;
      };
      const results = t.forUnit(view ?? sampler, (index) =>
        view && sampler ? t.forUnit(sampler, (samplerIndex) => run(index, samplerIndex)) : run(index, index),
      );
      t.write(instruction, (component) => results[component]);
    },
  };
}

/** For the TEX family, whose target says where the depth reference is. */
const withReference =
  (describe: Describe): Describe =>
  (values, info, t, instruction) => {
    const lookup = describe(values, info, t, instruction);
    if (info.reference === undefined) return lookup;
    const compare = [...(lookup.coords ?? values[0]), ...values[1]][info.reference];
    return {
      ...lookup,
      compare: compare ?? fail(instruction.at, `${instruction.opcode} has no room for the depth reference`),
    };
  };

const tex = (sources: string, describe: Describe): Opcode => lookupOpcode(sources, withReference(describe));

const gatherComponent: Describe = ([, [component]], { reference }, _, { at }) => {
  if (reference !== undefined) return { kind: 'gather', component: 0 };
  if (!isConstant(component) || component.imm >>> 0 > 3)
    fail(at, 'the component to gather must be an immediate from 0 to 3');
  return { kind: 'gather', component: component.imm };
};

const size: Describe = ([[lod]]) => ({ kind: 'size', lod });
const firstSize: Describe = (_, __, t) => ({ kind: 'size', lod: t.b.int(0) });

const sampleCount = (t: Translation, sizes: Value, { target }: TargetInfo): Instr =>
  target.includes('_ms') ? sizes[3] : t.b.int(0);

const viewInfo: Finish = ({ m }, sizes, [[lod]], { target, axes, layered }) => {
  const dimensions = (target.startsWith('cube') ? 2 : axes) + Number(layered ?? false);
  const exists = m.binary('ult', lod, sizes[3]);
  return sizes.map((word, i) => (i === 3 ? word : i < dimensions ? m.keepIf(exists, word) : m.word(0)));
};

const samplePosition: Finish = (t, sizes, [, [sample]], info) => {
  const { m, b } = t;
  const isMultisampled = m.binary('ieq', sampleCount(t, sizes, info), b.int(SAMPLE_POSITIONS.length));
  const along = (axis: number): Instr =>
    m.reduce(
      'or',
      SAMPLE_POSITIONS.map((position, i) => m.keepIf(m.binary('ieq', sample, b.int(i)), position[axis])),
    );
  return [m.keepIf(isMultisampled, along(0)), m.keepIf(isMultisampled, along(1)), m.word(0), m.word(0)];
};

export const TEXTURE_OPCODES: Opcodes = {
  TEX: tex('fs', () => ({ kind: 'implicit' })),
  TEX2: tex('ffs', () => ({ kind: 'implicit' })),
  TXP: tex('fs', ([position], _, { m }) => ({
    kind: 'implicit',
    coords: position.map((word, i) => (i < 3 ? m.div(word, position[3]) : word)),
  })),
  TXB: tex('fs', ([position]) => ({ kind: 'bias', lod: position[3] })),
  TXB2: tex('ffs', ([, [lod]]) => ({ kind: 'bias', lod })),
  TXL: tex('fs', ([position]) => ({ kind: 'lod', lod: position[3] })),
  TXL2: tex('ffs', ([, [lod]]) => ({ kind: 'lod', lod })),
  TXD: tex('fffs', ([, ddx, ddy]) => ({ kind: 'grad', ddx, ddy })),
  TG4: tex('ffs', gatherComponent),
  TXF: lookupOpcode('is', ([position], { target }, { b }) => ({
    kind: 'fetch',
    lod: target === 'buffer' || target === 'rect' ? b.int(0) : position[3],
  })),
  TXQ: lookupOpcode('is', size),
  LODQ: onlyIn(
    'fragment',
    lookupOpcode('fs', () => ({ kind: 'queryLod' })),
  ),

  SAMPLE: lookupOpcode('fvs', () => ({ kind: 'implicit' })),
  SAMPLE_B: lookupOpcode('fvsf', ([, , , [lod]]) => ({ kind: 'bias', lod })),
  SAMPLE_L: lookupOpcode('fvsf', ([, , , [lod]]) => ({ kind: 'lod', lod })),
  SAMPLE_D: lookupOpcode('fvsff', ([, , , ddx, ddy]) => ({ kind: 'grad', ddx, ddy })),
  SAMPLE_C: lookupOpcode('fvsf', ([, , , [compare]]) => ({ kind: 'implicit', compare })),
  SAMPLE_C_LZ: lookupOpcode('fvsf', ([, , , [compare]], _, { m }) => ({ kind: 'lod', lod: m.word(0), compare })),
  SAMPLE_I: lookupOpcode('iv', ([position], { target }, { b }) => ({
    kind: 'fetch',
    lod: target === 'buffer' ? b.int(0) : position[3],
  })),
  SAMPLE_I_MS: lookupOpcode('ivi', ([, , [lod]]) => ({ kind: 'fetch', lod })),
  GATHER4: lookupOpcode('fvs', (_, __, ___, { sources }) => ({ kind: 'gather', component: sources[1].components[0] })),
  SVIEWINFO: lookupOpcode('iv', size, viewInfo),
  SAMPLE_POS: lookupOpcode('vi', firstSize, samplePosition),
  SAMPLE_INFO: lookupOpcode('v', firstSize, (t, sizes, _, info) =>
    XYZW.map((i) => (i ? t.b.int(0) : sampleCount(t, sizes, info))),
  ),
};
