import type { LinkedProgram, UniformInfo } from '../compiler/glsl/index.js';
import type { Context as PipeContext, ShaderState, StateObject, StreamOutput } from '../pipe/index.js';
import { GL } from './constants.js';
import { MAX_ATTRIBS, MAX_DRAW_BUFFERS, MAX_TEXTURE_UNITS } from './limits.js';
import { TEXTURE_KINDS, type TextureKind } from './texture.js';
import { baseType } from './value-types.js';

function streamOutputOf({ feedbackVaryings }: LinkedProgram, mode: number): StreamOutput | undefined {
  if (feedbackVaryings.length === 0) return undefined;
  const strides: number[] = [];
  const outputs: StreamOutput['outputs'][number][] = [];
  feedbackVaryings.forEach((varying, index) => {
    const buffer = mode === GL.SEPARATE_ATTRIBS ? index : 0;
    strides[buffer] ??= 0;
    for (const slot of varying.slots) outputs.push({ slot, buffer, word: strides[buffer]++ });
  });
  return { strides, outputs };
}

/** Scratch: for each texture unit, the last sampler that uses it. */
const unitUsers = new Int32Array(MAX_TEXTURE_UNITS);

/** What a successful link makes: the shaders, the values of their uniforms, and what draws must check. */
export class Executable {
  readonly vertex: StateObject<ShaderState>;
  readonly fragment: StateObject<ShaderState>;
  readonly streamOutput: StreamOutput | undefined;

  /** Two views of the default uniform block. */
  readonly ints: Int32Array;
  readonly floats: Float32Array;
  readonly samplerUnits: Int32Array;
  readonly samplerKinds: readonly TextureKind[];
  readonly blockBindings: number[];

  /** A bit for each attribute location that is read, and the `BaseType` that each has. */
  attribMask = 0;
  readonly attribTypes = new Uint8Array(MAX_ATTRIBS);
  /** The `BaseType` that each draw buffer is given. */
  readonly outputTypes = new Uint8Array(MAX_DRAW_BUFFERS);
  hasSecondaryOutput = false;

  private uniformsByName: Map<string, UniformInfo> | undefined;

  constructor(
    pipe: PipeContext,
    readonly linked: LinkedProgram,
    readonly feedbackMode: number,
  ) {
    this.streamOutput = streamOutputOf(linked, feedbackMode);
    this.vertex = pipe.createShader({ ir: linked.vertex, streamOutput: this.streamOutput });
    this.fragment = pipe.createShader({ ir: linked.fragment });
    this.ints = linked.initialDefaultBlock.slice();
    this.floats = new Float32Array(this.ints.buffer);
    this.samplerUnits = new Int32Array(linked.samplers.length);
    this.samplerKinds = linked.samplers.map(({ target }) => TEXTURE_KINDS[target]);
    this.blockBindings = linked.uniformBlocks.map(() => 0);

    for (const { location, type } of linked.attributes) {
      if (location < 0) continue;
      this.attribMask |= ((1 << type.columns) - 1) << location;
      this.attribTypes.fill(baseType(type.scalar), location, location + type.columns);
    }
    for (const { location, size, type, index } of linked.fragmentOutputs) {
      if (index === 1) {
        this.hasSecondaryOutput = true;
        continue;
      }
      const count = linked.broadcastsColor ? MAX_DRAW_BUFFERS : size;
      this.outputTypes.fill(baseType(type.scalar), location, location + count);
    }
  }

  /** An array answers to its name with and without `[0]`. */
  findUniform(name: string): UniformInfo | undefined {
    this.uniformsByName ??= new Map(this.linked.uniforms.map((info) => [info.name, info]));
    return this.uniformsByName.get(name) ?? this.uniformsByName.get(`${name}[0]`);
  }

  /** Says which samplers of different types share a texture unit, if any do. */
  samplerConflict(): string | null {
    const { samplers } = this.linked;
    const units = this.samplerUnits;
    if (units.length < 2) return null;
    for (let i = 0; i < units.length; i++) unitUsers[units[i]] = i;
    for (let i = 0; i < units.length; i++) {
      const a = samplers[i];
      const b = samplers[unitUsers[units[i]]];
      if (a.target !== b.target || a.result !== b.result || a.shadow !== b.shadow) {
        return `the samplers ${a.name} and ${b.name} have different types, but both use texture unit ${units[i]}`;
      }
    }
    return null;
  }
}
