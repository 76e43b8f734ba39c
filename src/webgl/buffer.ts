// Buffer objects and the points that they are bound to.

import type { Resource } from '../pipe/index.js';
import { enumName, GL } from './constants.js';
import type { Context } from './context.js';
import { Dirty } from './dirty.js';
import { always, command, query } from './entry.js';
import { invalidEnum, invalidOperation, invalidValue, requireIndex, requireNonNegative } from './errors.js';
import { defineInterface, int64, nullable, uint } from './idl.js';
import { LIMITS } from './limits.js';
import {
  exchange,
  exists,
  INTERNAL,
  isDeletable,
  ObjectState,
  type Owner,
  requireUsable,
  stateOf,
  unbindEverywhere,
  WebGLObject,
} from './objects.js';
import type { Resources } from './resources.js';

export class WebGLBuffer extends WebGLObject<Buffer> {}
defineInterface(WebGLBuffer, 'WebGLBuffer');

export class Buffer extends ObjectState {
  readonly handle: WebGLBuffer = new WebGLBuffer(INTERNAL, this);
  /** Null while it is empty. */
  resource: Resource | null = null;
  size = 0;
  usage: number = GL.STATIC_DRAW;
  /** Its first binding decides this for good. */
  holdsIndices = false;
  /** The number of active transform feedback objects that began with this buffer. */
  feedbackUses = 0;

  constructor(
    owner: Owner,
    private readonly resources: Resources,
  ) {
    super(owner);
  }

  /** Replaces the contents with zeros. */
  allocate(size: number): void {
    const resource = size === 0 ? null : this.resources.createBuffer(this, size);
    this.resources.free(this.resource);
    this.resource = resource;
    this.size = size;
  }

  protected override destroy(): void {
    this.allocate(0);
  }
}

const toBuffer = nullable(stateOf(WebGLBuffer));

/** An indexed binding. A size of 0 stands for the whole buffer. */
export class BufferRange {
  buffer: Buffer | null = null;
  offset = 0;
  size = 0;

  set(buffer: Buffer | null, offset: number, size: number): void {
    this.buffer = exchange(this.buffer, buffer);
    this.offset = buffer ? offset : 0;
    this.size = buffer ? size : 0;
  }

  /** The bytes of the range that the buffer really has. */
  get available(): number {
    return Math.max(0, Math.min((this.buffer?.size ?? 0) - this.offset, this.size || Infinity));
  }
}

/** The bindings that the context holds. The vertex array holds ELEMENT_ARRAY_BUFFER. */
export enum BufferSlot {
  Array,
  CopyRead,
  CopyWrite,
  PixelPack,
  PixelUnpack,
  Uniform,
  Feedback,
  Count,
}

const WEBGL2_SLOTS = new Map<number, BufferSlot>([
  [GL.COPY_READ_BUFFER, BufferSlot.CopyRead],
  [GL.COPY_WRITE_BUFFER, BufferSlot.CopyWrite],
  [GL.PIXEL_PACK_BUFFER, BufferSlot.PixelPack],
  [GL.PIXEL_UNPACK_BUFFER, BufferSlot.PixelUnpack],
  [GL.UNIFORM_BUFFER, BufferSlot.Uniform],
  [GL.TRANSFORM_FEEDBACK_BUFFER, BufferSlot.Feedback],
]);

function slotOf(c: Context, target: number): BufferSlot {
  if (target === GL.ARRAY_BUFFER) return BufferSlot.Array;
  const slot = c.version === 2 ? WEBGL2_SLOTS.get(target) : undefined;
  if (slot === undefined) throw invalidEnum('buffer target', target);
  return slot;
}

export function boundBuffer(c: Context, target: number): Buffer {
  const buffer = target === GL.ELEMENT_ARRAY_BUFFER ? c.vertexArray.indexBuffer : c.buffers[slotOf(c, target)];
  if (buffer === null) throw invalidOperation(`no buffer is bound to ${enumName(target)}`);
  return buffer;
}

/** WebGL 2.0, "Preventing undefined behavior with Transform Feedback". */
export function requireNotDoublyBound(c: Context, buffer: Buffer | null): void {
  if (buffer === null || !c.feedback.holds(buffer)) return;
  const slot = c.buffers.indexOf(buffer);
  if (
    (slot >= 0 && slot !== BufferSlot.Feedback) ||
    c.vertexArray.attribs.some((attrib) => attrib.buffer === buffer) ||
    c.uniformBuffers.some((range) => range.buffer === buffer)
  ) {
    throw invalidOperation('a buffer is bound both for transform feedback and to another target');
  }
}

function claim(c: Context, buffer: Buffer | null, target: number): void {
  if (buffer === null) return;
  requireUsable(c.owner, buffer);
  const forIndices = target === GL.ELEMENT_ARRAY_BUFFER;
  if (!buffer.everBound) {
    buffer.everBound = true;
    buffer.holdsIndices = forIndices;
  } else if (buffer.holdsIndices !== forIndices && target !== GL.COPY_READ_BUFFER && target !== GL.COPY_WRITE_BUFFER) {
    throw invalidOperation('a buffer holds either indices or other data, and its first binding decides which');
  }
}

function bindBuffer(c: Context, target: number, buffer: Buffer | null): void {
  if (target === GL.ELEMENT_ARRAY_BUFFER) {
    claim(c, buffer, target);
    c.vertexArray.indexBuffer = exchange(c.vertexArray.indexBuffer, buffer);
  } else {
    const slot = slotOf(c, target);
    claim(c, buffer, target);
    c.buffers[slot] = buffer;
  }
}

function deleteBuffer(c: Context, buffer: Buffer | null): void {
  if (!isDeletable(c.owner, buffer)) return;
  unbindEverywhere(c.buffers, buffer);
  for (const range of [...c.uniformBuffers, ...c.feedback.ranges]) {
    if (range.buffer === buffer) range.set(null, 0, 0);
  }
  c.vertexArray.detach(buffer);
  buffer.markDeleted();
  c.dirty |= Dirty.VertexArray | Dirty.UniformBlocks | Dirty.Feedback;
}

export const bufferMethods = {
  createBuffer: always([], (c) => new Buffer(c.newObjectOwner, c.resources).handle),
  deleteBuffer: command([toBuffer], deleteBuffer),
  isBuffer: query([toBuffer], (c, buffer) => exists(c.owner, buffer), false),
  bindBuffer: command([uint, toBuffer], bindBuffer),

  getBufferParameter: query([uint, uint], (c, target, pname) => {
    if (pname !== GL.BUFFER_SIZE && pname !== GL.BUFFER_USAGE) throw invalidEnum('buffer parameter', pname);
    const buffer = boundBuffer(c, target);
    return pname === GL.BUFFER_SIZE ? buffer.size : buffer.usage;
  }),
};

export function indexedRange(c: Context, target: number, index: number): BufferRange {
  if (target !== GL.UNIFORM_BUFFER && target !== GL.TRANSFORM_FEEDBACK_BUFFER) {
    throw invalidEnum('indexed buffer target', target);
  }
  const ranges = target === GL.UNIFORM_BUFFER ? c.uniformBuffers : c.feedback.ranges;
  requireIndex('the index', index, ranges.length);
  return ranges[index];
}

function bindRange(c: Context, target: number, range: BufferRange, buffer: Buffer | null, offset = 0, size = 0): void {
  const isUniform = target === GL.UNIFORM_BUFFER;
  if (!isUniform && c.feedback.active) throw invalidOperation('transform feedback is active');
  bindBuffer(c, target, buffer);
  range.set(buffer, offset, size);
  c.dirty |= isUniform ? Dirty.UniformBlocks : Dirty.Feedback;
}

export const bufferMethods2 = {
  bindBufferBase: command([uint, uint, toBuffer], (c, target, index, buffer) => {
    requireUsable(c.owner, buffer);
    bindRange(c, target, indexedRange(c, target, index), buffer);
  }),

  bindBufferRange: command([uint, uint, toBuffer, int64, int64], (c, target, index, buffer, offset, size) => {
    requireUsable(c.owner, buffer);
    const range = indexedRange(c, target, index);
    if (buffer !== null) {
      requireNonNegative('the offset', offset);
      if (size <= 0) throw invalidValue(`the size is ${size}, but must be positive`);
      const alignment = target === GL.UNIFORM_BUFFER ? LIMITS.uniformBufferAlignment : 4;
      if (offset % alignment !== 0) throw invalidValue(`the offset ${offset} is not a multiple of ${alignment}`);
      if (target !== GL.UNIFORM_BUFFER && size % 4 !== 0) throw invalidValue(`the size ${size} is not a multiple of 4`);
    }
    bindRange(c, target, range, buffer, offset, size);
  }),
};
