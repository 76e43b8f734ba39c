export type * from './context.js';
export type * from './resource.js';
export type * from './state.js';
