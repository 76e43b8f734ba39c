export { SurfaceCache, type WritableSurface } from './cache.js';
export { pipeFormat } from './formats.js';
export { type DepthBuffer, depthLayout, type SurfaceLayout } from './layout.js';
export { bindingTableEntry, readSurfaceState, type StatePointers, type SurfaceState } from './state.js';
