// The two context classes, put together from the methods of each kind of object.

import { getFramebufferAttachmentParameter } from './attachment-parameters.js';
import { blendMethods } from './blend.js';
import { blitFramebuffer } from './blit.js';
import { bufferMethods, bufferMethods2 } from './buffer.js';
import { bufferDataMethods, bufferDataMethods2 } from './buffer-data.js';
import { type Canvas, ELEMENT } from './canvas.js';
import { capabilityMethods } from './capabilities.js';
import { clearMethods, clearMethods2 } from './clear.js';
import { type ConstantName, constantNames, GL } from './constants.js';
import type { Context } from './context.js';
import { contextMethods } from './context-methods.js';
import { currentAttribMethods, currentAttribMethods2 } from './current-attribs.js';
import { depthStencilMethods } from './depth-stencil.js';
import { drawMethods, drawMethods2 } from './draw.js';
import { installMethods } from './entry.js';
import { extensionMethods } from './extensions/objects.js';
import { framebufferMethods, framebufferMethods2 } from './framebuffer-binding.js';
import { defineInterface } from './idl.js';
import { Handle, type INTERNAL, STATE } from './objects.js';
import { parameterMethods, parameterMethods2 } from './parameters.js';
import { pixelStorei } from './pixel-store.js';
import { programMethods, programMethods2 } from './program.js';
import { queryMethods } from './query.js';
import { rasterizerMethods } from './rasterizer.js';
import { readMethods, readMethods2 } from './read-pixels.js';
import { reflectionMethods, reflectionMethods2 } from './reflection.js';
import { renderbufferMethods, renderbufferMethods2 } from './renderbuffer.js';
import { samplerMethods } from './sampler.js';
import { shaderMethods } from './shader.js';
import { syncMethods } from './sync.js';
import { compressedMethods, compressedMethods2 } from './tex-compressed.js';
import { copyMethods, copyMethods2 } from './tex-copy.js';
import { texImageMethods, texImageMethods2 } from './tex-image.js';
import { storageMethods, storageMethods2 } from './tex-storage.js';
import { textureMethods } from './texture-binding.js';
import { feedbackMethods } from './transform-feedback.js';
import { uniformMethods, uniformMethods2 } from './uniforms.js';
import { attribMethods, attribMethods2, vertexArrayMethods } from './vertex-array.js';

const WEBGL1_METHODS = {
  ...attribMethods,
  ...blendMethods,
  ...bufferDataMethods,
  ...bufferMethods,
  ...capabilityMethods,
  ...clearMethods,
  ...compressedMethods,
  ...contextMethods,
  ...copyMethods,
  ...currentAttribMethods,
  ...depthStencilMethods,
  ...drawMethods,
  ...extensionMethods,
  ...framebufferMethods,
  ...parameterMethods,
  ...programMethods,
  ...rasterizerMethods,
  ...readMethods,
  ...reflectionMethods,
  ...renderbufferMethods,
  ...shaderMethods,
  ...storageMethods,
  ...texImageMethods,
  ...textureMethods,
  ...uniformMethods,
  getFramebufferAttachmentParameter,
  pixelStorei,
};

const WEBGL2_METHODS = {
  ...WEBGL1_METHODS,
  ...attribMethods2,
  ...bufferDataMethods2,
  ...bufferMethods2,
  ...clearMethods2,
  ...compressedMethods2,
  ...copyMethods2,
  ...currentAttribMethods2,
  ...drawMethods2,
  ...feedbackMethods,
  ...framebufferMethods2,
  ...parameterMethods2,
  ...programMethods2,
  ...queryMethods,
  ...readMethods2,
  ...reflectionMethods2,
  ...renderbufferMethods2,
  ...samplerMethods,
  ...storageMethods2,
  ...syncMethods,
  ...texImageMethods2,
  ...uniformMethods2,
  ...vertexArrayMethods,
  blitFramebuffer,
};

type Constants = Readonly<Record<ConstantName, number>>;

/** The attributes of both classes. Each has its own copy, since neither inherits from the other. */
class CommonMembers extends Handle<Context> {
  get canvas(): Canvas {
    const { canvas } = this[STATE].session;
    return (canvas[ELEMENT] as Canvas | undefined) ?? canvas;
  }

  get drawingBufferWidth(): number {
    return this[STATE].lost ? 0 : this[STATE].drawingBuffer.width;
  }

  get drawingBufferHeight(): number {
    return this[STATE].lost ? 0 : this[STATE].drawingBuffer.height;
  }

  get drawingBufferFormat(): number {
    return this[STATE].drawingBuffer.format.id;
  }

  // As in a browser, a colour space that is not supported is ignored: here, every one but sRGB.
  get drawingBufferColorSpace(): string {
    return 'srgb';
  }

  set drawingBufferColorSpace(_name: string) {}

  get unpackColorSpace(): string {
    return 'srgb';
  }

  set unpackColorSpace(_name: string) {}
}

type ContextClass<Instance> = Constants & {
  new (key: typeof INTERNAL, context: Context): Instance;
  readonly prototype: Instance;
};

function defineContextClass<Instance>(name: string, version: 1 | 2, methods: Parameters<typeof installMethods>[1]) {
  const type = class extends Handle<Context> {};
  const { constructor: _, ...attributes } = Object.getOwnPropertyDescriptors(CommonMembers.prototype);
  Object.setPrototypeOf(type.prototype, Object.prototype);
  Object.defineProperties(type.prototype, attributes);
  defineInterface(type, name);
  installMethods(type.prototype, methods);
  for (const constant of constantNames(version)) {
    const descriptor = { value: GL[constant], enumerable: true };
    Object.defineProperty(type, constant, descriptor);
    Object.defineProperty(type.prototype, constant, descriptor);
  }
  return type as unknown as ContextClass<Instance>;
}

type WebGL1Methods = typeof WEBGL1_METHODS;
type WebGL2Methods = typeof WEBGL2_METHODS;

export interface WebGLRenderingContext extends CommonMembers, Constants, WebGL1Methods {}
export const WebGLRenderingContext = defineContextClass<WebGLRenderingContext>(
  'WebGLRenderingContext',
  1,
  WEBGL1_METHODS,
);

export interface WebGL2RenderingContext extends CommonMembers, Constants, WebGL2Methods {}
export const WebGL2RenderingContext = defineContextClass<WebGL2RenderingContext>(
  'WebGL2RenderingContext',
  2,
  WEBGL2_METHODS,
);
