export * from './convert.js';
export * from './convert-row.js';
export * from './describe.js';
export * from './memory.js';
export * from './pack.js';
export { packPixel, unpackPixel } from './scalar.js';
export * from './small-floats.js';
export type { CompressedFormatName, FormatName, PlainFormatName } from './table.js';
export * from './unpack.js';
