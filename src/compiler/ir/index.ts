export * from './builder.js';
export * from './ops.js';
export * from './shader.js';
export * from './slots.js';
export * from './texture.js';
