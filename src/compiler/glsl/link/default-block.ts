import type { TranslationUnit, Variable } from '../ast.js';
import { failLink } from '../diagnostics.js';
import type { Limits } from '../options.js';
import type { HiddenUniforms, SamplerInfo, UniformInfo } from '../reflection.js';
import { isBlock, type Leaf, leavesOf, lengthOf } from '../types.js';
import { requireSameUniform } from './matching.js';
import { fitsInVectors } from './packing.js';

const HIDDEN: Record<string, keyof HiddenUniforms> = {
  gl_DepthRange: 'depthRange',
  gl_DrawID: 'drawId',
  gl_ViewID_OVR: 'viewId',
  gl_NumSamples: 'numSamples',
};

/** The parts of a uniform's reflection that do not depend on its layout. */
export function describeLeaf({ name, type, element }: Leaf): Pick<UniformInfo, 'name' | 'type' | 'isArray' | 'size'> {
  const isArray = type.kind === 'array';
  return { name: isArray ? `${name}[0]` : name, type: element, isArray, size: lengthOf(type) };
}

const plainUniforms = (unit: TranslationUnit): Variable[] =>
  unit.interface.filter(({ storage, type }) => storage === 'uniform' && !isBlock(type));

/** Constant buffer 0: the active uniforms of both stages, then built-in uniforms and constant tables. */
export class DefaultBlock {
  readonly uniforms: UniformInfo[] = [];
  readonly samplers: SamplerInfo[] = [];
  readonly hidden: HiddenUniforms = {};
  byteSize = 0;
  private readonly starts = new Map<string, number>();
  private readonly units = new Map<string, number[]>();
  private readonly tables = new Map<string, { start: number; bits: readonly number[] }>();

  constructor(vertex: TranslationUnit, fragment: TranslationUnit, limits: Limits) {
    const declared = new Map(plainUniforms(vertex).map((variable) => [variable.name, variable]));
    for (const variable of plainUniforms(fragment)) {
      const other = declared.get(variable.name);
      if (other) requireSameUniform(other, variable);
    }
    this.addStage(vertex, limits.maxVertexUniformVectors, limits.maxVertexTextureImageUnits);
    this.addStage(fragment, limits.maxFragmentUniformVectors, limits.maxTextureImageUnits);
    if (this.samplers.length > limits.maxCombinedTextureImageUnits) {
      failLink(`the program uses more than ${limits.maxCombinedTextureImageUnits} samplers`);
    }
  }

  /** In bytes. Each scalar takes a word, in order. */
  startOf({ name, type, builtin }: Variable): number {
    if (!builtin) return this.starts.get(name) as number;
    const start = this.hidden[HIDDEN[name]] ?? this.reserve(type.size);
    this.hidden[HIDDEN[name]] = start;
    return start;
  }

  /** By the offset of each sampler among the variable's scalars; it has holes elsewhere. */
  samplerUnitsOf({ name }: Variable): readonly number[] {
    return this.units.get(name) ?? [];
  }

  addTable(bits: readonly number[]): number {
    const key = bits.join();
    const table = this.tables.get(key) ?? { start: this.reserve(bits.length), bits };
    this.tables.set(key, table);
    return table.start;
  }

  initialContents(): Int32Array {
    const words = new Int32Array(this.byteSize / 4);
    for (const { start, bits } of this.tables.values()) words.set(bits, start / 4);
    return words;
  }

  private reserve(words: number): number {
    this.byteSize += 4 * words;
    return this.byteSize - 4 * words;
  }

  private addStage(unit: TranslationUnit, maxVectors: number, maxSamplers: number): void {
    const active = plainUniforms(unit).filter((variable) => unit.active.has(variable));
    const tooMany = (): never => failLink(`the ${unit.stage} shader's uniforms do not fit in ${maxVectors} vectors`);
    if (active.reduce((total, { type }) => total + type.size, 0) > 4 * maxVectors + maxSamplers) tooMany();
    const leaves = active.map(({ name, type }) => leavesOf(name, type));
    const values = leaves.flat().filter(({ element }) => !element.sampler);
    if (!fitsInVectors(values, maxVectors)) tooMany();

    // Of the built-in uniforms, only this one is listed as active.
    const range = unit.builtins.get('gl_DepthRange');
    if (range && unit.active.has(range) && !this.starts.has(range.name)) {
      this.add(range, leavesOf(range.name, range.type));
      this.hidden.depthRange = this.starts.get(range.name);
    }

    const flag = unit.stage === 'vertex' ? 'inVertex' : 'inFragment';
    active.forEach((variable, i) => {
      if (!this.starts.has(variable.name)) this.add(variable, leaves[i]);
      for (const index of Object.values(this.samplerUnitsOf(variable))) this.samplers[index][flag] = true;
    });
    if (this.samplers.filter((sampler) => sampler[flag]).length > maxSamplers) {
      failLink(`the ${unit.stage} shader uses more than ${maxSamplers} samplers`);
    }
  }

  private add(variable: Variable, leaves: readonly Leaf[]): void {
    const start = this.reserve(leaves.every(({ element }) => element.sampler) ? 0 : variable.type.size);
    const units: number[] = [];
    this.starts.set(variable.name, start);
    this.units.set(variable.name, units);
    for (const leaf of leaves) {
      const { name, type, isArray, size } = describeLeaf(leaf);
      const { sampler } = type;
      this.uniforms.push({
        name,
        type,
        isArray,
        size,
        blockIndex: -1,
        offset: sampler ? -1 : start + 4 * leaf.offset,
        arrayStride: isArray ? 4 * leaf.element.size : 0,
        matrixStride: type.columns > 1 ? 4 * type.rows : 0,
        rowMajor: false,
        samplerIndex: sampler ? this.samplers.length : -1,
      });
      for (let i = 0; sampler && i < size; i++) {
        units[leaf.offset + i] = this.samplers.length;
        const elementName = isArray ? `${leaf.name}[${i}]` : name;
        this.samplers.push({ ...sampler, name: elementName, inVertex: false, inFragment: false });
      }
    }
  }
}
