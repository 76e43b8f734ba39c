/** The texture sampler, as an emitter that any shader stage can call. */
export type { Image, SurfaceAddressing } from './addressing.js';
export { buildDescriptor, type LevelLayout, placeDescriptor } from './descriptor.js';
export { filtersLinearly, isCube, MAX_MASKED_SIZE, readsBorders, type SampleRequest, type SamplerKey } from './key.js';
export { emitSample } from './sample.js';
