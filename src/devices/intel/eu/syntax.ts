/** The words of Mesa's assembly language that both the assembler and the disassembler need. */
import type { Controls } from './instruction.js';

/** By the unit's number. */
export const UNIT_NAMES = [
  'null',
  '',
  'sampler',
  'gateway',
  'dp_sampler',
  'render',
  'urb',
  'thread_spawner',
  'vme',
  'const',
  'data',
  'pixel_interp',
];

/** The options in braces that are one bit each. */
export const FLAG_OPTIONS = {
  WE_all: 'noMask',
  NoDDClr: 'noClear',
  NoDDChk: 'noCheck',
  AccWrEnable: 'writesAccumulator',
  breakpoint: 'breakpoint',
} as const satisfies Record<string, keyof Controls>;

/** How many channels an option such as `2Q` counts in. */
export const GROUP_CHANNELS: Record<string, number> = { N: 4, Q: 8, H: 16 };

export const COMPONENTS = 'xyzw';
