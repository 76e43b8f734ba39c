/** Lowers a whole shader, and connects it to its uniforms, inputs and outputs. */

import type { Value } from '../../ir/arithmetic.js';
import {
  attributeSlot,
  Builder,
  FRAGMENT_SLOT,
  type Instr,
  type Interpolation,
  type Shader,
  type SystemValue,
} from '../../ir/index.js';
import type { TranslationUnit, Variable } from '../ast.js';
import type { DefaultBlock } from '../link/default-block.js';
import type { FragmentOutput } from '../link/outputs.js';
import type { UniformBlocks } from '../link/uniform-blocks.js';
import type { VaryingSlots } from '../link/varyings.js';
import { type BasicType, containsType, elementOf, isBlock, scalarKinds } from '../types.js';
import { inlineCall } from './functions.js';
import { type InterpolationOp, Lowering, type Surroundings } from './lowering.js';
import { load, partOf } from './places.js';
import { lowerDeclaration } from './statements.js';
import { addressesOf, type Storage, wordStorage } from './storage.js';

/** Where the linker has put everything. */
export interface ProgramLayout {
  readonly defaultBlock: DefaultBlock;
  readonly blocks: UniformBlocks;
  readonly attributeLocations: ReadonlyMap<string, number>;
  readonly varyings: VaryingSlots;
  readonly capturedSlots: ReadonlySet<number>;
  readonly outputs: readonly FragmentOutput[];
}

const SYSTEM_INPUTS: Record<string, readonly SystemValue[] | undefined> = {
  gl_VertexID: ['vertexId'],
  gl_InstanceID: ['instanceId'],
  gl_FragCoord: ['fragCoordX', 'fragCoordY', 'fragCoordZ', 'fragCoordW'],
  gl_FrontFacing: ['frontFacing'],
  gl_PointCoord: ['pointCoordX', 'pointCoordY'],
  gl_SampleID: ['sampleId'],
  gl_SamplePosition: ['samplePositionX', 'samplePositionY'],
  gl_SampleMaskIn: ['sampleMaskIn'],
};

const MODES = { smooth: 'perspective', flat: 'flat', noperspective: 'linear' } as const;

const interpolationOf = (input: Variable): Interpolation => ({
  mode: MODES[input.interpolation],
  location: input.sampling,
});

class StageSurroundings implements Surroundings {
  constructor(
    private readonly b: Builder,
    private readonly layout: ProgramLayout,
  ) {}

  storageOf(variable: Variable): Storage {
    const { b, layout } = this;
    if (variable.storage === 'uniform') return this.uniform(variable);
    const system = variable.builtin && SYSTEM_INPUTS[variable.name];
    if (system) return wordStorage(b, (offset) => b.system(system[offset]));
    if (b.shader.stage === 'fragment') {
      const interpolation = interpolationOf(variable);
      return wordStorage(b, (offset) => b.input(layout.varyings.use(variable, offset), interpolation));
    }
    const location = layout.attributeLocations.get(variable.name) as number;
    const { rows } = variable.type as BasicType;
    return wordStorage(b, (offset) => b.input(attributeSlot(location + Math.floor(offset / rows), offset % rows)));
  }

  interpolated(input: Variable, op: InterpolationOp, operands: Value): Storage {
    const { b, layout } = this;
    if (input.interpolation === 'flat') return this.storageOf(input);
    return wordStorage(b, (offset) => {
      const slot = layout.varyings.use(input, offset);
      b.shader.interpolation.set(slot, interpolationOf(input));
      return b.emit(op, [...operands], slot);
    });
  }

  table(bits: readonly number[]): Storage {
    return this.inDefaultBlock(this.layout.defaultBlock.addTable(bits));
  }

  private inDefaultBlock(start: number): Storage {
    const { b } = this;
    const { byteSize } = this.layout.defaultBlock;
    const addressOf = (offset: number): number => start + 4 * offset;
    return {
      read: (offsets, indices) => addressesOf(b, offsets, indices, addressOf).map((at) => b.uniform(0, at, byteSize)),
    };
  }

  private inUniformBlock(variable: Variable): Storage {
    const { b } = this;
    const { firstIndex, byteSize, byteOffsets } = this.layout.blocks.layoutOf(variable);
    const { size } = elementOf(variable.type);
    return {
      read(offsets, indices) {
        const buffer = firstIndex + 1 + Math.floor(offsets[0] / size);
        const addresses = addressesOf(b, offsets, indices, (offset) => byteOffsets[offset % size]);
        return addresses.map((address) => b.uniform(buffer, address, byteSize));
      },
    };
  }

  private uniform(variable: Variable): Storage {
    const { b } = this;
    const { type } = variable;
    const { defaultBlock } = this.layout;
    const words = isBlock(type) ? this.inUniformBlock(variable) : this.inDefaultBlock(defaultBlock.startOf(variable));
    if (!containsType(type, (leaf) => leaf.scalar === 'bool' || leaf.hasSampler)) return words;

    const kinds = scalarKinds(type);
    const units = defaultBlock.samplerUnitsOf(variable);
    const samplers = wordStorage(b, (offset) => b.int(units[offset]));
    const readOne = (offset: number, indices: Parameters<Storage['read']>[1]): Instr => {
      const [word] = (offset in units ? samplers : words).read([offset], indices);
      return kinds[offset] === 'bool' ? b.alu('ine', word, b.int(0)) : word;
    };
    return { read: (offsets, indices) => offsets.map((offset) => readOne(offset, indices)) };
  }
}

function initialOutput({ b }: Lowering, { name, writes }: Variable): Value | null {
  if (writes === 0) return null;
  if (name === 'gl_FragDepth' || name === 'gl_FragDepthEXT') return [b.system('fragCoordZ')];
  return name === 'gl_SampleMask' ? [b.int(-1)] : null;
}

function runMain(unit: TranslationUnit, layout: ProgramLayout): Lowering {
  const b = new Builder(unit.stage);
  const l = new Lowering(b, new StageSurroundings(b, layout));
  for (const variable of [...unit.interface, ...unit.builtins.values()]) {
    if (variable.storage === 'out') l.declare(variable, initialOutput(l, variable));
  }
  for (const statement of unit.globals) {
    if (statement.kind === 'declare' && unit.active.has(statement.variable)) lowerDeclaration(l, statement);
  }
  inlineCall(l, unit.main, []);
  l.end.place();
  return l;
}

const scalarOf = (l: Lowering, variable: Variable, offset: number): Instr =>
  load(partOf(l.placeOf(variable), offset, 1))[0];

/** This decides which varyings are in use, so it comes first. */
export function lowerFragmentShader(unit: TranslationUnit, layout: ProgramLayout): Shader {
  const l = runMain(unit, layout);
  for (const { variable, type, size, location, index } of layout.outputs) {
    const first = (index === 0 ? FRAGMENT_SLOT.color : FRAGMENT_SLOT.secondaryColor) + 4 * location;
    for (let offset = 0; offset < size * type.rows; offset++) {
      l.b.output(first + 4 * Math.floor(offset / type.rows) + (offset % type.rows), scalarOf(l, variable, offset));
    }
  }
  const depth = unit.builtins.get('gl_FragDepth') ?? unit.builtins.get('gl_FragDepthEXT');
  if (depth?.writes) l.b.output(FRAGMENT_SLOT.depth, scalarOf(l, depth, 0));
  const mask = unit.builtins.get('gl_SampleMask');
  if (mask?.writes) l.b.output(FRAGMENT_SLOT.sampleMask, scalarOf(l, mask, 0));
  return l.b.finish();
}

export function lowerVertexShader(unit: TranslationUnit, layout: ProgramLayout): Shader {
  const l = runMain(unit, layout);
  const outputs = new Map([...unit.interface, ...unit.builtins.values()].map((variable) => [variable.name, variable]));
  for (const [slot, { name, offset }] of layout.varyings.used) {
    const variable = outputs.get(name);
    if (!variable) continue;
    const word = scalarOf(l, variable, offset);
    const showsBits = variable.interpolation === 'flat' || layout.capturedSlots.has(slot);
    l.b.output(slot, showsBits && scalarKinds(variable.type)[offset] === 'float' ? l.m.bitsOf(word) : word);
  }
  return l.b.finish();
}
