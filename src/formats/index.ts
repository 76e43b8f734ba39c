export * from './convert.js';
export * from './describe.js';
export { packPixel, unpackPixel } from './scalar.js';
export type { CompressedFormatName, FormatName, PlainFormatName } from './table.js';
