/** The soft driver's buffers and textures. Every function here handles its own hazards. */
export { type TextureBinding, textureBinding } from './bindings.js';
export { blit, copyRegion, generateMipmap } from './copies.js';
export { createResource, type ImageLayout, SoftResource } from './resource.js';
export { readBuffer, readTexture, writeBuffer, writeTexture } from './transfers.js';
export { createSamplerState, createSamplerView } from './views.js';
