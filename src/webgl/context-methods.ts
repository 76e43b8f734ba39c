// The methods that concern the context as a whole.

import { GL } from './constants.js';
import { always, command, query } from './entry.js';
import { invalidEnum, invalidOperation, invalidValue } from './errors.js';
import { uint } from './idl.js';
import { renderbufferFormat, sized } from './internal-formats.js';
import { LIMITS } from './limits.js';

export const contextMethods = {
  isContextLost: always([], (c) => c.lost),
  getContextAttributes: query([], (c) => ({ ...c.session.attributes })),
  flush: command([], (c) => void c.pipe.flush()),
  finish: command([], (c) => void c.pipe.flush().finish(true)),

  getError: always([], ({ errors }): number => {
    if (errors.size === 0) return GL.NO_ERROR;
    const [first] = errors;
    errors.delete(first);
    return first;
  }),

  hint: command([uint, uint], (c, target, mode) => {
    const isDerivative =
      target === GL.FRAGMENT_SHADER_DERIVATIVE_HINT && c.features.meets(['webgl2', 'OES_standard_derivatives']);
    if (target !== GL.GENERATE_MIPMAP_HINT && !isDerivative) throw invalidEnum('hint target', target);
    if (mode !== GL.DONT_CARE && mode !== GL.FASTEST && mode !== GL.NICEST) throw invalidEnum('hint mode', mode);
    c[isDerivative ? 'derivativeHint' : 'mipmapHint'] = mode;
  }),

  drawingBufferStorage: command([uint, uint, uint], (c, id, width, height) => {
    if (!c.session.attributes.alpha) throw invalidOperation('the context was made without alpha');
    const isOffered = id === GL.SRGB8_ALPHA8 || id === GL.RGBA16F;
    const format = id === GL.RGBA8 ? sized(id) : isOffered && renderbufferFormat(c.features, id);
    if (!format) throw invalidEnum('drawing buffer format', id);
    if (Math.max(width, height) > LIMITS.maxRenderbufferSize) {
      throw invalidValue(`${width}x${height} exceeds MAX_RENDERBUFFER_SIZE, ${LIMITS.maxRenderbufferSize}`);
    }
    c.drawingBuffer.format = format;
    c.drawingBuffer.resize(width, height);
  }),
};
