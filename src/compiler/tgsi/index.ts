export { irToTgsi } from './from-ir/index.js';
export { DRIVER_CONSTANTS, type TgsiOptions } from './interface.js';
export { parseTgsi } from './parse.js';
export { printTgsi } from './print.js';
export { blockSizeOf, TgsiError, type TgsiProgram } from './program.js';
export { type TranslatedTgsi, tgsiToIr } from './to-ir.js';
