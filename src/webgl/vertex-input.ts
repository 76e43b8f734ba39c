// Turns the vertex array and the current attribute values into the driver's vertex elements and buffers.

import type { Resource, StateObject, VertexElement } from '../pipe/index.js';
import type { Buffer } from './buffer.js';
import { GL } from './constants.js';
import type { Context } from './context.js';
import { Dirty } from './dirty.js';
import { invalidOperation } from './errors.js';
import type { Executable } from './executable.js';
import { MAX_ATTRIBS } from './limits.js';
import { BASE_TYPE_NAMES, BaseType } from './value-types.js';
import { Reading, VERTEX_FORMAT_IDS, type VertexFormat, vertexFormat } from './vertex-array.js';

type Elements = readonly (VertexElement | null)[];

/** A trie of vertex layouts, with a step for each attribute, so that finding one allocates nothing. */
class LayoutNode {
  readonly children = new Map<number, LayoutNode>();
  object: StateObject<Elements> | undefined;

  constructor(readonly elements: Elements) {}
}

const MAX_LAYOUT_NODES = 4096;
const CURRENT_VALUE_BYTES = 16;

function currentValueFormat(type: BaseType): VertexFormat {
  if (type === BaseType.Float) return vertexFormat(2, GL.FLOAT, 4, Reading.Scaled);
  return vertexFormat(2, type === BaseType.Int ? GL.INT : GL.UNSIGNED_INT, 4, Reading.Integer);
}

const lowestBit = (mask: number) => 31 - Math.clz32(mask & -mask);

export class VertexInput {
  /** How many vertices and instances the buffers in use hold. */
  vertexLimit = Infinity;
  instanceLimit = Infinity;
  private readonly buffers = Array.from({ length: MAX_ATTRIBS }, () => ({
    buffer: null as Resource | null,
    offset: 0,
    stride: 0,
  }));
  private root = new LayoutNode([]);
  private nodeCount = 0;
  private bound: LayoutNode | null = null;
  private boundMask = 0;
  private currentValues: Resource | null = null;

  get hasOnlyInstanceArrays(): boolean {
    return this.vertexLimit === Infinity && this.instanceLimit !== Infinity;
  }

  update(c: Context, executable: Executable, dirty: number): void {
    if (dirty & Dirty.CurrentAttribs) {
      this.currentValues ??= c.resources.createBuffer(this, c.currentAttribs.bytes.length);
      c.pipe.writeBuffer(this.currentValues, 0, c.currentAttribs.bytes);
    }
    if (dirty & Dirty.VertexArray) this.updateArrays(c, executable);
  }

  private updateArrays(c: Context, { attribMask, attribTypes }: Executable): void {
    const { attribs, enabled, backed } = c.vertexArray;
    if (enabled & ~backed)
      throw invalidOperation(`attribute ${lowestBit(enabled & ~backed)} is enabled, but has no buffer`);
    for (let stale = this.boundMask & ~attribMask; stale !== 0; stale &= stale - 1) {
      this.buffers[lowestBit(stale)].buffer = null;
    }
    this.boundMask = attribMask;
    this.vertexLimit = this.instanceLimit = Infinity;
    if (this.nodeCount > MAX_LAYOUT_NODES) {
      this.root = new LayoutNode([]);
      this.nodeCount = 0;
    }

    let node = this.root;
    for (let rest = attribMask; rest !== 0; rest &= rest - 1) {
      const index = lowestBit(rest);
      const binding = this.buffers[index];
      let format: VertexFormat;
      let divisor = 0;
      if (enabled & (1 << index)) {
        const attrib = attribs[index];
        const { resource, size } = attrib.buffer as Buffer;
        format = attrib.format;
        divisor = attrib.divisor;
        binding.buffer = resource;
        binding.offset = attrib.offset;
        binding.stride = attrib.stride || format.bytes;
        const count = Math.max(0, Math.floor((size - attrib.offset - format.bytes) / binding.stride) + 1);
        if (divisor === 0) this.vertexLimit = Math.min(this.vertexLimit, count);
        else this.instanceLimit = Math.min(this.instanceLimit, count * divisor);
      } else {
        format = currentValueFormat(c.currentAttribs.types[index]);
        binding.buffer = this.currentValues;
        binding.offset = index * CURRENT_VALUE_BYTES;
        binding.stride = 0;
      }
      if (format.baseType !== attribTypes[index]) {
        const [given, wanted] = [BASE_TYPE_NAMES[format.baseType], BASE_TYPE_NAMES[attribTypes[index]]];
        throw invalidOperation(`attribute ${index} supplies ${given}, but the shader reads ${wanted}`);
      }
      node = this.step(node, index, format, divisor);
    }

    if (node !== this.bound) {
      node.object ??= c.pipe.createVertexElements(node.elements);
      c.pipe.bindVertexElements(node.object);
      this.bound = node;
    }
    c.pipe.setVertexBuffers(this.buffers);
  }

  private step(parent: LayoutNode, index: number, format: VertexFormat, divisor: number): LayoutNode {
    const key = (divisor * VERTEX_FORMAT_IDS + format.id) * MAX_ATTRIBS + index;
    let child = parent.children.get(key);
    if (child === undefined) {
      const earlier = Array.from({ length: index }, (_, i) => parent.elements[i] ?? null);
      child = new LayoutNode([
        ...earlier,
        { format: format.name, bufferIndex: index, srcOffset: 0, instanceDivisor: divisor },
      ]);
      parent.children.set(key, child);
      this.nodeCount++;
    }
    return child;
  }
}
