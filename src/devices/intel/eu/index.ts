/** The execution unit. */
export { emitKernel } from './emit.js';
export * from './host.js';
export { type Kernel, loadKernel } from './kernel.js';
