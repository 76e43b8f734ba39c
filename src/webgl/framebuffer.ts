// Framebuffer objects and their completeness. The drawing buffer is one too.

import type { FramebufferState, Surface } from '../pipe/index.js';
import { enumName, GL } from './constants.js';
import type { Context } from './context.js';
import { Dirty } from './dirty.js';
import { GLError, invalidOperation } from './errors.js';
import { defineInterface } from './idl.js';
import type { Image } from './image.js';
import { isDepthStencil } from './internal-formats.js';
import { MAX_DRAW_BUFFERS } from './limits.js';
import { exchange, INTERNAL, ObjectState, WebGLObject } from './objects.js';
import type { Renderbuffer } from './renderbuffer.js';
import { Texture } from './texture.js';

/** The attachment points after the colour ones. Only WebGL 1 keeps DEPTH_STENCIL_ATTACHMENT apart. */
export enum Point {
  Depth = 8,
  Stencil,
  DepthStencil,
  Count,
}

export class Attachment {
  constructor(
    readonly object: Texture | Renderbuffer,
    readonly level = 0,
    readonly face = 0,
    readonly layer = 0,
    /** 0 unless OVR_multiview2 attached it. */
    readonly views = 0,
  ) {}

  get image(): Image | undefined {
    return this.object.image(this.level, this.face);
  }

  /** Only for a complete framebuffer. */
  surface(view = 0): Surface {
    return this.object.surface(this.image as Image, this.layer + view);
  }

  overlaps(other: Attachment): boolean {
    return (
      this.object === other.object &&
      this.level === other.level &&
      this.face === other.face &&
      this.layer < other.layer + (other.views || 1) &&
      other.layer < this.layer + (this.views || 1)
    );
  }
}

/** What a complete framebuffer amounts to. */
export interface Layout {
  readonly width: number;
  readonly height: number;
  readonly samples: 1 | 4;
  readonly views: number;
  /** For each draw buffer up to the last that has an image: null if it is off or has none. */
  readonly colors: readonly (Attachment | null)[];
  readonly colorImages: readonly (Image | null)[];
  readonly depth: Attachment | null;
  readonly stencil: Attachment | null;
  /** One for each view, made when first drawn to. */
  readonly states: FramebufferState[];
}

class Incomplete {
  constructor(
    readonly status: number,
    readonly reason: string,
  ) {}
}

function attachmentProblem(c: Context, attachment: Attachment, point: number): string | null {
  const { image, object, level } = attachment;
  if (!image || image.isEmpty) return 'has no pixels';
  if (attachment.layer + (attachment.views || 1) > image.depth) return 'names a layer that the texture lacks';
  const { format } = image;
  const hasDepth = format.storage.depthBits > 0;
  const hasStencil = format.storage.stencilBits > 0;
  const suits =
    point < Point.Depth
      ? !isDepthStencil(format) && c.features.meets(format.renderable)
      : c.version === 2
        ? (point === Point.Depth && hasDepth) || (point === Point.Stencil && hasStencil)
        : hasDepth === (point !== Point.Stencil) && hasStencil === (point !== Point.Depth);
  if (!suits) return `has the format ${enumName(format.id)}, which cannot be rendered to there`;
  if (object instanceof Texture && object.immutableLevels === 0 && (c.version === 2 || object.kind.name === 'cube')) {
    const { base, lastLevel, isMipmapComplete } = object.structure;
    if (!base) return 'is of a texture whose base level is incomplete';
    if (c.version === 2 && (level < base.level || level > lastLevel || (level > base.level && !isMipmapComplete))) {
      return 'is neither the base level nor part of a complete chain of mipmaps';
    }
  }
  return null;
}

const pointName = (point: number) =>
  point < Point.Depth
    ? `colour attachment ${point}`
    : `the ${['depth', 'stencil', 'depth-stencil'][point - Point.Depth]} attachment`;

export class WebGLFramebuffer extends WebGLObject<Framebuffer> {}
defineInterface(WebGLFramebuffer, 'WebGLFramebuffer');

export class Framebuffer extends ObjectState {
  readonly handle: WebGLFramebuffer = new WebGLFramebuffer(INTERNAL, this);
  readonly attachments: (Attachment | null)[] = Array.from({ length: Point.Count }, () => null);
  /** As the application named them. Those after the end are NONE. */
  drawBuffers: readonly number[];
  readBuffer: number;
  private verdict: Layout | Incomplete | null = null;
  private verdictEpoch = -1;

  constructor(
    private readonly c: Context,
    readonly isDefault = false,
  ) {
    super(c.newObjectOwner);
    this.readBuffer = isDefault ? GL.BACK : GL.COLOR_ATTACHMENT0;
    this.drawBuffers = [this.readBuffer];
  }

  get status(): number {
    const verdict = this.judge();
    return verdict instanceof Incomplete ? verdict.status : GL.FRAMEBUFFER_COMPLETE;
  }

  /** Throws unless the framebuffer is complete. */
  get layout(): Layout {
    const verdict = this.judge();
    if (!(verdict instanceof Incomplete)) return verdict;
    throw new GLError(GL.INVALID_FRAMEBUFFER_OPERATION, `the framebuffer is incomplete: ${verdict.reason}`);
  }

  get readAttachment(): Attachment | null {
    if (this.readBuffer === GL.NONE) return null;
    return this.attachments[this.isDefault ? 0 : this.readBuffer - GL.COLOR_ATTACHMENT0];
  }

  /** The colour image that reads come from, with every check that they share. */
  requireReadable(): Attachment {
    const { views, samples } = this.layout;
    if (views > 1) throw new GLError(GL.INVALID_FRAMEBUFFER_OPERATION, 'the read framebuffer has several views');
    if (samples > 1 && !this.isDefault) throw invalidOperation('the read framebuffer is multisampled: blit it first');
    const attachment = this.readAttachment;
    if (!attachment) throw invalidOperation('the read buffer has no image');
    return attachment;
  }

  attach(point: number, attachment: Attachment | null): void {
    exchange(this.attachments[point]?.object ?? null, attachment?.object ?? null);
    this.attachments[point] = attachment;
    this.changed();
  }

  changed(): void {
    this.verdictEpoch = -1;
    this.c.dirty |= Dirty.Framebuffer;
  }

  /** The driver's form of a complete framebuffer. */
  state(view: number): FramebufferState {
    const { width, height, colors, depth, stencil, states } = this.layout;
    states[view] ??= {
      width,
      height,
      colorBuffers: colors.map((color) => color?.surface(view) ?? null),
      depthStencil: (depth ?? stencil)?.surface(view) ?? null,
    };
    return states[view];
  }

  protected override destroy(): void {
    for (let point = 0; point < Point.Count; point++) this.attach(point, null);
  }

  private judge(): Layout | Incomplete {
    if (this.verdict === null || this.verdictEpoch !== this.c.imageEpoch) {
      this.verdictEpoch = this.c.imageEpoch;
      this.verdict = this.findProblem() ?? this.describe();
    }
    return this.verdict;
  }

  private findProblem(): Incomplete | null {
    const { c, attachments } = this;
    if (this.isDefault) return null;
    for (const [point, attachment] of attachments.entries()) {
      const problem = attachment && attachmentProblem(c, attachment, point);
      if (problem) return new Incomplete(GL.FRAMEBUFFER_INCOMPLETE_ATTACHMENT, `${pointName(point)} ${problem}`);
    }
    const present = attachments.filter((attachment) => attachment !== null);
    if (present.length === 0)
      return new Incomplete(GL.FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT, 'it has no attachment');
    const images = present.map((attachment) => attachment.image as Image);
    if (images.some(({ width, height }) => width !== images[0].width || height !== images[0].height)) {
      return new Incomplete(GL.FRAMEBUFFER_INCOMPLETE_DIMENSIONS, 'its attachments differ in size');
    }
    if (images.some(({ samples }) => samples !== images[0].samples)) {
      return new Incomplete(GL.FRAMEBUFFER_INCOMPLETE_MULTISAMPLE, 'its attachments differ in their number of samples');
    }
    if (present.some(({ views, layer }) => views !== present[0].views || (views > 0 && layer !== present[0].layer))) {
      return new Incomplete(GL.FRAMEBUFFER_INCOMPLETE_VIEW_TARGETS, 'its attachments differ in their range of views');
    }
    const colors = attachments.slice(0, MAX_DRAW_BUFFERS).filter((attachment) => attachment !== null);
    if (colors.some((a, i) => colors.slice(0, i).some((b) => a.overlaps(b)))) {
      return new Incomplete(GL.FRAMEBUFFER_UNSUPPORTED, 'one image is attached twice');
    }
    const [first, second] = present.slice(colors.length);
    if (second && (c.version === 1 || !first.overlaps(second) || first.layer !== second.layer)) {
      return new Incomplete(GL.FRAMEBUFFER_UNSUPPORTED, 'depth and stencil must be one image');
    }
    return null;
  }

  private describe(): Layout {
    const { attachments } = this;
    const first = attachments.find((attachment) => attachment !== null) as Attachment;
    const { width, height, samples } = first.image as Image;
    const colors = this.drawBuffers.map((name, index) => (name === GL.NONE ? null : attachments[index]));
    while (colors.at(-1) === null) colors.pop();
    return {
      width,
      height,
      samples,
      views: first.views,
      colors,
      colorImages: colors.map((color) => color?.image ?? null),
      depth: attachments[Point.Depth] ?? attachments[Point.DepthStencil],
      stencil: attachments[Point.Stencil] ?? attachments[Point.DepthStencil],
      states: [],
    };
  }
}

/** Deleting an image's owner detaches it from the bound framebuffers, and from no others. */
export function detachFromBound(c: Context, object: Texture | Renderbuffer): void {
  for (const framebuffer of [c.drawFramebuffer, c.readFramebuffer]) {
    framebuffer.attachments.forEach((attachment, point) => {
      if (attachment?.object === object) framebuffer.attach(point, null);
    });
  }
}
