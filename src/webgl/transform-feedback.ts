import type { StreamOutputTarget } from '../pipe/index.js';
import { type Buffer, BufferRange, requireNotDoublyBound } from './buffer.js';
import { GL } from './constants.js';
import type { Context } from './context.js';
import { Dirty } from './dirty.js';
import { always, command, query } from './entry.js';
import { invalidEnum, invalidOperation } from './errors.js';
import type { Executable } from './executable.js';
import { defineInterface, nullable, uint } from './idl.js';
import { LIMITS } from './limits.js';
import {
  exchange,
  exists,
  INTERNAL,
  isDeletable,
  ObjectState,
  requireUsable,
  stateOf,
  WebGLObject,
} from './objects.js';
import type { Program } from './program.js';

const VERTICES_PER_PRIMITIVE = new Map<number, number>([
  [GL.POINTS, 1],
  [GL.LINES, 2],
  [GL.TRIANGLES, 3],
]);

export class WebGLTransformFeedback extends WebGLObject<TransformFeedback> {}
defineInterface(WebGLTransformFeedback, 'WebGLTransformFeedback');

export class TransformFeedback extends ObjectState {
  readonly handle: WebGLTransformFeedback = new WebGLTransformFeedback(INTERNAL, this);
  readonly ranges = Array.from({ length: LIMITS.maxTransformFeedbackSeparateAttribs }, () => new BufferRange());
  active = false;
  paused = false;
  mode: number = GL.POINTS;
  /** The program and the buffers that it began with. */
  program: Program | null = null;
  buffers: Buffer[] = [];
  /** In words, for each buffer that the program writes. */
  strides: readonly number[] = [];
  /** How many vertices have been captured since the beginning. */
  vertexCount = 0;

  get isCapturing(): boolean {
    return this.active && !this.paused;
  }

  holds(buffer: Buffer): boolean {
    for (const range of this.ranges) if (range.buffer === buffer) return true;
    return false;
  }

  /** How many of a draw's vertices make whole primitives. */
  capturedVertices(count: number): number {
    return count - (count % (VERTICES_PER_PRIMITIVE.get(this.mode) as number));
  }

  /** Counts the vertices as written, so call it last. */
  reserve(mode: number, vertices: number): void {
    if (mode !== this.mode) throw invalidOperation('the mode is not the one that transform feedback began with');
    this.strides.forEach((stride, index) => {
      const needed = (this.vertexCount + vertices) * stride * 4;
      const { available } = this.ranges[index];
      if (needed > available) {
        throw invalidOperation(`transform feedback buffer ${index} has ${available} bytes, but needs ${needed}`);
      }
    });
    this.vertexCount += vertices;
  }

  currentTargets(): StreamOutputTarget[] {
    if (!this.isCapturing) return [];
    return this.strides.flatMap((stride, index) => {
      const { buffer, offset, available } = this.ranges[index];
      const filled = this.vertexCount * stride * 4;
      // A draw that needs an empty buffer fails before it reaches the driver.
      return buffer?.resource ? [{ buffer: buffer.resource, offset, size: available, filled }] : [];
    });
  }

  protected override destroy(): void {
    for (const range of this.ranges) range.set(null, 0, 0);
  }
}

/** A draw may not read a buffer that is bound for feedback, nor capture into one that is bound elsewhere. */
export function checkFeedbackBindings(c: Context, { attribMask, blockBindings }: Executable): void {
  const { feedback, vertexArray } = c;
  for (const { buffer } of feedback.ranges) {
    if (buffer === null) continue;
    const read = vertexArray.enabled & attribMask;
    if (
      feedback.isCapturing ||
      vertexArray.attribs.some((attrib, index) => attrib.buffer === buffer && read & (1 << index)) ||
      blockBindings.some((binding) => c.uniformBuffers[binding].buffer === buffer)
    ) {
      requireNotDoublyBound(c, buffer);
    }
  }
}

function begin(c: Context, mode: number): void {
  const { feedback, program, executable } = c;
  if (!VERTICES_PER_PRIMITIVE.has(mode)) throw invalidEnum('transform feedback mode', mode);
  if (feedback.active) throw invalidOperation('transform feedback is already active');
  if (!program || !executable?.streamOutput) throw invalidOperation('no program with varyings to capture is in use');
  const { strides } = executable.streamOutput;
  const missing = strides.findIndex((_, index) => feedback.ranges[index].buffer === null);
  if (missing >= 0) throw invalidOperation(`no buffer is bound to binding ${missing}`);
  const buffers = feedback.ranges.flatMap(({ buffer }) => buffer ?? []);
  if (new Set(buffers).size < buffers.length) throw invalidOperation('one buffer is bound to two bindings');
  program.feedbackUses++;
  feedback.buffers = buffers;
  for (const buffer of buffers) buffer.feedbackUses++;
  feedback.program = exchange(null, program);
  feedback.active = true;
  feedback.mode = mode;
  feedback.strides = strides;
  feedback.vertexCount = 0;
  c.dirty |= Dirty.Feedback;
}

function end(c: Context): void {
  const { feedback } = c;
  if (!feedback.program) throw invalidOperation('transform feedback is not active');
  feedback.program.feedbackUses--;
  for (const buffer of feedback.buffers.splice(0)) buffer.feedbackUses--;
  feedback.program = exchange(feedback.program, null);
  feedback.active = feedback.paused = false;
  c.dirty |= Dirty.Feedback;
}

const toFeedback = nullable(stateOf(WebGLTransformFeedback));

export const feedbackMethods = {
  createTransformFeedback: always([], (c) => new TransformFeedback(c.newObjectOwner).handle),
  isTransformFeedback: query([toFeedback], (c, feedback) => exists(c.owner, feedback), false),
  beginTransformFeedback: command([uint], begin),
  endTransformFeedback: command([], end),

  deleteTransformFeedback: command([toFeedback], (c, feedback) => {
    if (!isDeletable(c.owner, feedback)) return;
    if (feedback.active) throw invalidOperation('the transform feedback is active');
    if (c.feedback === feedback) c.feedback = c.defaultFeedback;
    feedback.markDeleted();
  }),

  bindTransformFeedback: command([uint, toFeedback], (c, target, feedback) => {
    requireUsable(c.owner, feedback);
    if (target !== GL.TRANSFORM_FEEDBACK) throw invalidEnum('transform feedback target', target);
    if (c.feedback.isCapturing) throw invalidOperation('transform feedback is active and not paused');
    c.feedback = feedback ?? c.defaultFeedback;
    c.feedback.everBound = true;
  }),

  pauseTransformFeedback: command([], (c) => {
    if (!c.feedback.isCapturing) throw invalidOperation('transform feedback is not active, or is already paused');
    c.feedback.paused = true;
    c.dirty |= Dirty.Feedback;
  }),

  resumeTransformFeedback: command([], (c) => {
    if (!c.feedback.paused) throw invalidOperation('transform feedback is not paused');
    if (c.feedback.program !== c.program) throw invalidOperation('the program is not the one that it began with');
    c.feedback.paused = false;
    c.dirty |= Dirty.Feedback;
  }),
};
