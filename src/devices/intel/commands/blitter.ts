// The 2D commands (Ivy Bridge PRM vol. 1 part 4). Each is a sequence of a few kinds of dword.

import { address, choice, type Field, flag, repeated, sint, uint, word } from '../../shared/fields.js';
import { CLIENT, type Command } from './layout.js';

/** Fields of the first two dwords. */
const FLAGS = {
  writeAlpha: flag(0, 21),
  writeColor: flag(0, 20),
  keyMode: choice(0, 19, 17, { 1: 'source', 3: 'source with alpha', 5: 'destination with alpha', 7: 'destination' }),
  firstBit: uint(0, 19, 17),
  fixedPattern: uint(0, 18, 15),
  bytePacked: flag(0, 16),
  sourceTiled: flag(0, 15),
  patternSeedX: uint(0, 14, 12),
  tiled: flag(0, 11),
  patternSeedY: uint(0, 10, 8),
  solidPattern: flag(1, 31),
  clip: flag(1, 30),
  rightToLeft: flag(1, 30),
  transparentSource: flag(1, 29),
  transparentPattern: flag(1, 28),
  depth: choice(1, 25, 24, ['8 bits', '565', '1555', '32 bits']),
  rop: { ...uint(1, 23, 16), kind: 'hex' },
  pitch: sint(1, 15, 0),
} as const;

const point =
  <X extends string, Y extends string>(x: X, y: Y) =>
  (at: number) =>
    ({ [x]: sint(at, 15, 0), [y]: sint(at, 31, 16) }) as Record<X | Y, Field>;
const words =
  <Name extends string>(...names: Name[]) =>
  (at: number) =>
    Object.fromEntries(names.map((name, i) => [name, word(at + i)])) as Record<Name, Field>;
const pointer =
  <Name extends string>(name: Name) =>
  (at: number, wide: boolean) =>
    ({ [name]: address(at, wide ? 47 : 31, 0) }) as Record<Name, Field>;

/** Each gives its fields when it begins at dword `at`. */
const PARTS = {
  from: point('x1', 'y1'),
  to: point('x2', 'y2'),
  clipFrom: point('clipX1', 'clipY1'),
  clipTo: point('clipX2', 'clipY2'),
  sourceFrom: point('sourceX', 'sourceY'),
  size: (at: number) => ({ widthBytes: uint(at, 15, 0), height: uint(at, 31, 16) }),
  sourcePitch: (at: number) => ({ sourcePitch: sint(at, 15, 0) }),
  address: pointer('address'),
  sourceAddress: pointer('sourceAddress'),
  patternAddress: pointer('patternAddress'),
  color: words('color'),
  colors: words('background', 'foreground'),
  patternColors: words('patternBackground', 'patternForeground'),
  patternBits: words('patternLow', 'patternHigh'),
  keys: words('keyLow', 'keyHigh'),
  data: (at: number) => ({ data: repeated(word(at)) }),
};

type Flag = keyof typeof FLAGS;
type Part = keyof typeof PARTS;
export type BlitField = Flag | { [P in Part]: keyof ReturnType<(typeof PARTS)[P]> }[Part];

/** What a command draws with. `setup` takes the rest from the last setup command. */
export interface BlitShape {
  readonly action?: 'setup' | 'clip' | 'linear' | 'withSetup';
  readonly source?: 'color' | 'mono' | 'text';
  readonly pattern?: 'solid' | 'color' | 'mono' | 'fixed';
}

export const BLITTER_COMMANDS = new Map<Command, BlitShape>();

const CONTROL: Flag[] = ['writeAlpha', 'writeColor', 'depth', 'rop', 'pitch'];
const XY: Flag[] = [...CONTROL, 'tiled', 'clip'];
const SEEDS: Flag[] = ['patternSeedX', 'patternSeedY'];
const MONO_SOURCE: Flag[] = ['firstBit', 'transparentSource'];
const MONO_PATTERN: Flag[] = [...SEEDS, 'transparentPattern'];
const TARGET: Part[] = ['from', 'to', 'address'];
const COPY: Part[] = [...TARGET, 'sourceFrom', 'sourcePitch', 'sourceAddress'];
const FULL: Part[] = [...TARGET, 'sourcePitch', 'sourceFrom', 'sourceAddress'];
const MONO: Part[] = [...TARGET, 'sourceAddress', 'colors'];
const SETUP: Part[] = ['clipFrom', 'clipTo', 'address', 'colors'];

function blit(name: string, opcode: number, shape: BlitShape, flags: readonly Flag[], parts: readonly Part[]): void {
  BLITTER_COMMANDS.set((gen) => {
    if (shape.action === 'linear' && gen >= 8) return null;
    const fields: Record<string, Field> = Object.fromEntries(flags.map((each) => [each, FLAGS[each]]));
    let dwords = flags.includes('rop') ? 2 : 1;
    for (const part of parts) {
      const added = Object.values(PARTS[part](dwords, gen >= 8));
      Object.assign(fields, PARTS[part](dwords, gen >= 8));
      if (part !== 'data') dwords = Math.max(...added.map(({ start, width }) => Math.ceil((start + width) / 32)));
    }
    const header = (CLIENT.blitter << 29) | (opcode << 22);
    return { name, header, lengthBits: 8, dwords, engines: [gen >= 6 ? 'blitter' : 'render'], fields };
  }, shape);
}

blit(
  'XY_SETUP_BLT',
  0x01,
  { action: 'setup', pattern: 'color' },
  [...XY, 'transparentSource'],
  [...SETUP, 'patternAddress'],
);
blit('XY_SETUP_CLIP_BLT', 0x03, { action: 'clip' }, ['tiled'], ['clipFrom', 'clipTo']);
blit(
  'XY_SETUP_MONO_PATTERN_SL_BLT',
  0x11,
  { action: 'setup', pattern: 'mono' },
  [...XY, 'solidPattern', 'transparentPattern'],
  [...SETUP, 'patternBits'],
);
blit('XY_PIXEL_BLT', 0x24, { action: 'withSetup', pattern: 'solid' }, ['tiled'], ['from']);
blit('XY_SCANLINES_BLT', 0x25, { action: 'withSetup' }, ['tiled', ...SEEDS], ['from', 'to']);
blit(
  'XY_TEXT_BLT',
  0x26,
  { action: 'withSetup', source: 'text' },
  ['tiled', 'bytePacked'],
  ['from', 'to', 'sourceAddress'],
);
blit(
  'XY_TEXT_IMMEDIATE_BLT',
  0x31,
  { action: 'withSetup', source: 'text' },
  ['tiled', 'bytePacked'],
  ['from', 'to', 'data'],
);
blit('COLOR_BLT', 0x40, { action: 'linear', pattern: 'solid' }, CONTROL, ['size', 'address', 'color']);
blit(
  'SRC_COPY_BLT',
  0x43,
  { action: 'linear', source: 'color' },
  [...CONTROL, 'rightToLeft'],
  ['size', 'address', 'sourcePitch', 'sourceAddress'],
);
blit('XY_COLOR_BLT', 0x50, { pattern: 'solid' }, XY, [...TARGET, 'color']);
blit('XY_PAT_BLT', 0x51, { pattern: 'color' }, [...XY, ...SEEDS], [...TARGET, 'patternAddress']);
blit(
  'XY_MONO_PAT_BLT',
  0x52,
  { pattern: 'mono' },
  [...XY, ...MONO_PATTERN],
  [...TARGET, 'patternColors', 'patternBits'],
);
blit('XY_SRC_COPY_BLT', 0x53, { source: 'color' }, [...XY, 'sourceTiled'], COPY);
blit('XY_MONO_SRC_COPY_BLT', 0x54, { source: 'mono' }, [...XY, ...MONO_SOURCE], MONO);
blit(
  'XY_FULL_BLT',
  0x55,
  { source: 'color', pattern: 'color' },
  [...XY, ...SEEDS, 'sourceTiled'],
  [...FULL, 'patternAddress'],
);
blit(
  'XY_FULL_MONO_SRC_BLT',
  0x56,
  { source: 'mono', pattern: 'color' },
  [...XY, ...SEEDS, ...MONO_SOURCE],
  [...MONO, 'patternAddress'],
);
blit(
  'XY_FULL_MONO_PATTERN_BLT',
  0x57,
  { source: 'color', pattern: 'mono' },
  [...XY, ...MONO_PATTERN, 'solidPattern', 'sourceTiled'],
  [...FULL, 'patternColors', 'patternBits'],
);
blit(
  'XY_FULL_MONO_PATTERN_MONO_SRC_BLT',
  0x58,
  { source: 'mono', pattern: 'mono' },
  [...XY, ...MONO_PATTERN, ...MONO_SOURCE, 'solidPattern'],
  [...MONO, 'patternColors', 'patternBits'],
);
blit(
  'XY_MONO_PAT_FIXED_BLT',
  0x59,
  { pattern: 'fixed' },
  [...XY, ...MONO_PATTERN, 'fixedPattern'],
  [...TARGET, 'patternColors'],
);
blit(
  'XY_MONO_SRC_COPY_IMMEDIATE_BLT',
  0x71,
  { source: 'mono' },
  [...XY, ...MONO_SOURCE],
  [...TARGET, 'colors', 'data'],
);
blit('XY_PAT_BLT_IMMEDIATE', 0x72, { pattern: 'color' }, [...XY, ...SEEDS], [...TARGET, 'data']);
blit('XY_SRC_COPY_CHROMA_BLT', 0x73, { source: 'color' }, [...XY, 'sourceTiled', 'keyMode'], [...COPY, 'keys']);
blit(
  'XY_FULL_IMMEDIATE_PATTERN_BLT',
  0x74,
  { source: 'color', pattern: 'color' },
  [...XY, ...SEEDS, 'sourceTiled'],
  [...FULL, 'data'],
);
blit(
  'XY_FULL_MONO_SRC_IMMEDIATE_PATTERN_BLT',
  0x75,
  { source: 'mono', pattern: 'color' },
  [...XY, ...SEEDS, ...MONO_SOURCE],
  [...MONO, 'data'],
);
blit(
  'XY_PAT_CHROMA_BLT',
  0x76,
  { pattern: 'color' },
  [...XY, ...SEEDS, 'keyMode'],
  [...TARGET, 'patternAddress', 'keys'],
);
blit(
  'XY_PAT_CHROMA_BLT_IMMEDIATE',
  0x77,
  { pattern: 'color' },
  [...XY, ...SEEDS, 'keyMode'],
  [...TARGET, 'keys', 'data'],
);
