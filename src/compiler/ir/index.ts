export * from './builder.js';
export * from './edit.js';
export * from './ops.js';
export * from './print.js';
export * from './shader.js';
export * from './slice.js';
export * from './slots.js';
export * from './texture.js';
