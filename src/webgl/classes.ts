// The classes that a browser has as globals.

export { WebGLBuffer } from './buffer.js';
export { WebGLContextEvent } from './events.js';
export { WebGLFramebuffer } from './framebuffer.js';
export { WebGL2RenderingContext, WebGLRenderingContext } from './interfaces.js';
export { WebGLActiveInfo, WebGLObject, WebGLShaderPrecisionFormat } from './objects.js';
export { WebGLProgram } from './program.js';
export { WebGLQuery } from './query.js';
export { WebGLRenderbuffer } from './renderbuffer.js';
export { WebGLSampler } from './sampler.js';
export { WebGLShader } from './shader.js';
export { WebGLSync } from './sync.js';
export { WebGLTexture } from './texture.js';
export { WebGLTransformFeedback } from './transform-feedback.js';
export { WebGLUniformLocation } from './uniform-location.js';
export { WebGLVertexArrayObject } from './vertex-array.js';
