// Fetch clauses, and the texture instructions in them.

import type { Arithmetic } from '../../../compiler/ir/arithmetic.js';
import { by } from '../../../compiler/ir/bits.js';
import type { Instr, TextureOp, TextureTarget } from '../../../compiler/ir/index.js';
import { fail, notImplemented } from '../chips.js';
import type { FetchInstruction } from '../isa/decode.js';
import { type Layout, selectors } from '../isa/table.js';
import { SAMPLERS_PER_STAGE, STAGES } from '../register-table.js';
import { bindTexture, textureTarget } from '../surfaces/textures.js';
import { scratchIndex } from './memory.js';
import { type Thread, type Word, XYZW } from './thread.js';
import { fetchVertex } from './vertex-fetch.js';

type Texture = Layout<'texture'> & { name: string };

/** Samples are never compressed, so each is its own fragment. */
const IDENTITY_FMASK = 0x76543210;

const axesOf = (target: TextureTarget): number => (target.startsWith('1d') ? 1 : target === '3d' ? 3 : 2);

/** Undoes CUBE: the direction of a point, or with a major axis of 0 of a step, on a face. */
function cubeDirection(m: Arithmetic, face: Instr, s: Instr, t: Instr, major: number): Instr[] {
  const signed = (value: Instr | number): Instr => m.binary('xor', value, by(m, 'shl', face, 31));
  const axis = by(m, 'and', face, 6);
  const choose = (onX: Instr, onY: Instr, onZ: Instr): Instr =>
    m.select(by(m, 'ieq', axis, 0), onX, m.select(by(m, 'ieq', axis, 2), onY, onZ));
  const [out, up] = [signed(major), m.unary('fneg', t)];
  return [choose(out, s, signed(s)), choose(up, out, up), choose(signed(m.unary('fneg', s)), signed(t), out)];
}

export class FetchClause {
  /** What the instructions that only set state have left for the next lookup. */
  private readonly held = new Map<string, Instr[]>();

  constructor(private readonly t: Thread) {}

  run(instruction: FetchInstruction): void {
    const { t } = this;
    const { b, m, program } = t;
    program.countInstructions(20);
    let [words, one]: [Word[], Instr] = [[], b.float(1)];
    let { DST_GPR: gpr, DST_REL: isRelative } = instruction;
    if (instruction.kind === 'texture') words = this.texture(instruction);
    else if (instruction.kind === 'memory') {
      if (instruction.MEM_OP !== 0) notImplemented(`memory read operation ${instruction.MEM_OP}`);
      const index = t.vector(instruction.SRC_GPR, instruction.SRC_REL)[instruction.SRC_SEL_X].value;
      const first = scratchIndex(t, instruction.ARRAY_BASE, instruction.INDEXED ? index : null);
      words = XYZW.map((word) => ({ value: b.loadArray(t.scratch, by(m, 'iadd', first, word)) }));
    } else {
      ({ words, one } = fetchVertex(t, instruction));
      if (instruction.name === 'SEMFETCH') {
        const ids = (): number[] =>
          Array.from({ length: 32 }, (_, i) => program.registers.get('SQ_VTX_SEMANTIC', i).SEMANTIC_ID);
        [gpr, isRelative] = [program.assume(() => ids().indexOf(instruction.SEMANTIC_ID)) + 1, 0];
        if (gpr === 0) return;
      }
    }
    if (words.length === 0) return;
    for (const [channel, selector] of selectors(instruction.DST_SEL).entries()) {
      const word = t.select(words, selector, one);
      if (word) t.write(gpr, channel, word, isRelative ? b.get(t.loopIndex) : undefined);
    }
  }

  private texture(instruction: Texture): Word[] {
    const { t } = this;
    const { b, program, stage } = t;
    const { name } = instruction;
    const register = t.vector(instruction.SRC_GPR, instruction.SRC_REL);
    const source = selectors(instruction.SRC_SEL).map(
      (selector) => t.select(register, selector) ?? { value: b.int(0) },
    );
    if (name.startsWith('GET_GRADIENTS')) {
      if (stage !== 'PS') notImplemented(`${name} in the ${stage} stage`);
      return source.map(({ value, pair }) => ({
        value: b.derivative(name.endsWith('H') ? 'ddx' : 'ddy', value),
        pair: pair && { ...pair, isMoved: true },
      }));
    }
    const values = source.map(({ value }) => value);
    if (name.startsWith('SET_')) {
      this.held.set(name, values);
      return [];
    }
    if (instruction.INDEX_MODES) notImplemented('indexing the textures or samplers');
    if (instruction.SAMPLER_ID >= SAMPLERS_PER_STAGE && /SAMPLE_|SAMPLE$|GATHER/.test(name))
      fail(`there is no sampler ${instruction.SAMPLER_ID}`);
    const resource = t.firstResource + instruction.RESOURCE_ID;
    const target = program.assume(() => textureTarget(program.registers.resourceWords(resource)));
    const results = target ? this.lookUp(instruction, resource, target, values) : XYZW.map(() => b.int(0));
    return results.map((value) => ({ value }));
  }

  private lookUp(
    instruction: Texture,
    resource: number,
    target: TextureTarget,
    [x, y, z, w]: readonly Instr[],
  ): Instr[] {
    const { b, m, program, stage } = this.t;
    const { name, INST_MOD, LOD_BIAS } = instruction;
    const [operation, ...options] = name.split('_');
    const [axes, isCube, compares] = [axesOf(target), target === 'cube_array', options.includes('C')];
    const sampler = STAGES[stage].bank * SAMPLERS_PER_STAGE + (instruction.SAMPLER_ID % SAMPLERS_PER_STAGE);
    const use = { resource, sampler, compares, isNormalized: (instruction.COORD_TYPE & 1) === 1 };
    const unit = program.textures.numberOf(JSON.stringify(use), () => bindTexture(program.hardware, use));
    const steps = [instruction.OFFSET_X, instruction.OFFSET_Y, instruction.OFFSET_Z]
      .slice(0, axes)
      .map((halves) => halves >> 1);
    const op = { target, unit, offset: steps.some(Boolean) && !isCube ? steps : undefined };
    const hasLevel = options.includes('L') || options.includes('LB');
    const layer = target.endsWith('array') ? [compares && hasLevel && axes === 1 ? y : z] : [];
    let coords = [...[x, y, z].slice(0, axes), ...layer];

    if (name === 'LD')
      return INST_MOD === 1
        ? XYZW.map(() => b.int(IDENTITY_FMASK))
        : b.texture({ ...op, kind: 'fetch' }, { coords, lod: w });
    if (name === 'GET_TEXTURE_RESINFO' || name === 'GET_NUMBER_OF_SAMPLES')
      return b.texture({ target, unit, kind: 'size' }, { coords: [], lod: target.includes('ms') ? b.int(0) : x });
    if (!/^(SAMPLE|GATHER4|GET_LOD)/.test(name) || target.includes('ms'))
      notImplemented(`${name} on a ${target} texture`);

    // A cube's third coordinate is eight times the layer, plus the face. The other two run from 1 to 2.
    const face = m.unary('f2i', m.unary('fround', z));
    if (isCube)
      coords = [
        ...cubeDirection(m, face, m.sub(m.mul(x, 2), 3), m.sub(m.mul(y, 2), 3), 1),
        m.unary('i2f', by(m, 'ushr', face, 3)),
      ];
    const held = (what: string): Instr[] =>
      this.held.get(`SET_${what}`) ?? fail(`${name} needs SET_${what} before it in its clause`);
    const gradient = (axis: string): Instr[] => {
      const steps = held(`GRADIENTS_${axis}`);
      return isCube ? cubeDirection(m, face, m.mul(steps[0], 2), m.mul(steps[1], 2), 0) : steps.slice(0, axes);
    };
    const operands = { coords, compare: compares ? (hasLevel && !options.includes('G') ? z : w) : undefined };
    const sample = (kind: TextureOp['kind'], more = {}): Instr[] =>
      b.texture({ ...op, kind }, { ...operands, ...more });

    if (operation === 'GATHER4') {
      const offset = options.includes('O') ? held('TEXTURE_OFFSETS').slice(0, 2) : undefined;
      const [first, second, third, fourth] = b.texture(
        { ...op, kind: 'gather', component: INST_MOD },
        { ...operands, offset },
      );
      return [third, first, second, fourth];
    }
    if (name === 'GET_LOD' && stage === 'PS') {
      const [clamped, computed] = sample('queryLod');
      return [computed, clamped, b.int(0), b.int(0)];
    }
    const bias = options.includes('LB') ? m.add(w, LOD_BIAS) : b.float(LOD_BIAS);
    let results: Instr[];
    if (options.includes('G')) {
      const scaled = (axis: string): Instr[] => gradient(axis).map((step) => m.mul(step, m.unary('fexp2', bias)));
      results = sample('grad', { ddx: scaled('H'), ddy: scaled('V') });
    } else if (options.includes('L')) results = sample('lod', { lod: w });
    else if (options.includes('LZ') || stage !== 'PS') results = sample('lod', { lod: bias });
    else results = hasLevel || LOD_BIAS ? sample('bias', { lod: bias }) : sample('implicit');
    return compares ? [results[0], results[0], results[0], b.float(1)] : results;
  }
}
