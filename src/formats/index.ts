export * from './convert.js';
export * from './describe.js';
export type { CompressedFormatName, FormatName, PlainFormatName } from './table.js';
