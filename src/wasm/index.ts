/** A typed builder for WebAssembly. It knows no graphics. */
export * from './control.js';
export { MAX_PAGES } from './encode.js';
export * from './functions.js';
export { atomic, F32, type Float, f32, I32, type Int, i32, Value } from './scalars.js';
export * from './struct.js';
export { V128 } from './v128.js';
export * from './vectors.js';
