import { DOUBLE_OPCODES } from './double.js';
import { FLOAT_OPCODES } from './float.js';
import { INTEGER_OPCODES } from './integer.js';
import { MEMORY_OPCODES } from './memory.js';
import type { Opcodes } from './opcode.js';
import { STAGE_OPCODES } from './stage.js';
import { TEXTURE_OPCODES } from './texture.js';

const flow = (sources: string, names: string): Opcodes =>
  Object.fromEntries(names.split(' ').map((name) => [name, { results: 0, sources }]));

/** The one table behind the parser, the validator and the translation. */
export const OPCODES: Opcodes = {
  ...FLOAT_OPCODES,
  ...INTEGER_OPCODES,
  ...DOUBLE_OPCODES,
  ...TEXTURE_OPCODES,
  ...MEMORY_OPCODES,
  ...STAGE_OPCODES,
  ...flow('', 'ELSE ENDIF BGNLOOP ENDLOOP BRK CONT DEFAULT ENDSWITCH BGNSUB ENDSUB CAL RET END'),
  ...flow('f', 'IF'),
  ...flow('i', 'UIF BREAKC CALLNZ SWITCH'),
  ...flow('c', 'CASE'),
};
