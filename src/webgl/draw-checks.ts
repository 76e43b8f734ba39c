// The rules by which a draw's program, framebuffer and blending must agree.

import { enumName, GL } from './constants.js';
import type { Context } from './context.js';
import { invalidOperation } from './errors.js';
import type { Executable } from './executable.js';
import type { Layout } from './framebuffer.js';
import type { Image } from './image.js';
import { BASE_TYPE_NAMES, baseType } from './value-types.js';

export function requireWritableMask({ format }: Image, colorMask: number): void {
  if (format.id === GL.RGB9_E5 && colorMask !== 0 && colorMask !== 15) {
    throw invalidOperation('the channels of RGB9_E5 share an exponent, so they must all be masked alike');
  }
}

function checkDualSource(c: Context, executable: Executable): void {
  const { drawBuffers } = c.drawFramebuffer;
  if (drawBuffers.some((name, index) => index > 0 && name !== GL.NONE)) {
    throw invalidOperation('dual-source blending allows only one draw buffer');
  }
  const { enabled, colorMask } = c.blend.targets[0];
  if (enabled && colorMask !== 0 && !executable.hasSecondaryOutput) {
    throw invalidOperation('blending uses a second source, which the fragment shader does not write');
  }
}

export function checkOutputs(c: Context, executable: Executable, { colorImages }: Layout): void {
  if (c.raster.discard) return;
  const { targets } = c.blend;
  let usesConstantColor = false;
  let usesConstantAlpha = false;
  for (let index = 0; index < colorImages.length; index++) {
    const image = colorImages[index];
    const blend = targets[index];
    if (image === null) continue;
    if (blend.isDualSource) checkDualSource(c, executable);
    if (blend.enabled) {
      usesConstantColor ||= blend.usesConstantColor;
      usesConstantAlpha ||= blend.usesConstantAlpha;
      const { type, bits } = image.format.storage.channels[0];
      if (type === 'float' && bits === 32 && !c.features.has('EXT_float_blend')) {
        throw invalidOperation(`blending into ${enumName(image.format.id)} needs EXT_float_blend`);
      }
    }
    if (blend.colorMask === 0) continue;
    requireWritableMask(image, blend.colorMask);
    const written = executable.outputTypes[index];
    const held = baseType(image.format.storage.sampleType);
    if (written !== held) {
      throw invalidOperation(
        `draw buffer ${index} holds ${BASE_TYPE_NAMES[held]}, but the shader writes ${BASE_TYPE_NAMES[written]} to it`,
      );
    }
  }
  if (usesConstantColor && usesConstantAlpha) {
    throw invalidOperation('the constant colour and the constant alpha may not be used together');
  }
}

export function checkStencilFaces({ depthStencil: { front, back } }: Context): void {
  if (front.clampedRef !== back.clampedRef || front.masks !== back.masks) {
    throw invalidOperation('the front and back faces must have the same stencil reference and masks');
  }
}

export function checkViews(c: Context, executable: Executable, { views }: Layout): void {
  const { viewCount } = executable.linked;
  if ((viewCount || 1) !== (views || 1)) {
    throw invalidOperation(`the program draws ${viewCount || 1} views, but the framebuffer has ${views || 1}`);
  }
  if (views > 1 && c.feedback.isCapturing) throw invalidOperation('transform feedback cannot capture several views');
  checkTimer(c, views);
}

export function checkTimer(c: Context, views: number): void {
  if (views > 1 && c.activeQueries.has(GL.TIME_ELAPSED))
    throw invalidOperation('a timer query cannot span several views');
}
