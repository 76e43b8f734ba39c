// The local data share, random access targets and scratch memory.

import type { Arithmetic } from '../../../compiler/ir/arithmetic.js';
import { by, extractField } from '../../../compiler/ir/bits.js';
import type { Access, AtomicKind, Instr } from '../../../compiler/ir/index.js';
import { FORMATS } from '../../../formats/index.js';
import type { ShaderImage } from '../../../pipe/index.js';
import { fail, notImplemented } from '../chips.js';
import type { AluInstruction } from '../isa/decode.js';
import { type Layout, RAT_OPS, RAT_RETURNS } from '../isa/table.js';
import { bytesOf, dataFormat, targetFormat } from '../surfaces/formats.js';
import { colorTarget } from '../surfaces/targets.js';
import type { Program } from './program.js';
import { type Thread, XYZW } from './thread.js';

type Update = (m: Arithmetic, old: Instr, a: Instr, b: Instr) => Instr;

const ATOMICS: Readonly<Record<string, AtomicKind | undefined>> = {
  ADD: 'add',
  AND: 'and',
  OR: 'or',
  XOR: 'xor',
  MIN_INT: 'imin',
  MAX_INT: 'imax',
  MIN_UINT: 'umin',
  MAX_UINT: 'umax',
  XCHG: 'exchange',
};

const maskOr: Update = (m, old, mask, value) => m.binary('or', m.binary('andnot', old, mask), value);
const UPDATES: Readonly<Record<string, Update | undefined>> = {
  SUB: (m, old, a) => m.binary('isub', old, a),
  RSUB: (m, old, a) => m.binary('isub', a, old),
  INC: (m, old, limit) => m.keepIf(m.binary('ult', old, limit), by(m, 'iadd', old, 1)),
  DEC: (m, old, limit) => m.binary('umin', by(m, 'isub', old, 1), limit),
  MSKOR: maskOr,
};

/** Changes a word atomically, and gives its old value. */
function change({ b, m }: Thread, access: Access, offset: Instr, operation: string, x: Instr, y: Instr): Instr {
  const atomic = (kind: AtomicKind, value: Instr, expected = value): Instr =>
    b.emit('atomic', [offset, value, expected], b.access({ ...access, atomic: kind }));
  if (operation === 'CMP_XCHG') return atomic('compareExchange', y, x);
  const kind = ATOMICS[operation];
  if (kind) return atomic(kind, x);
  const update = UPDATES[operation] ?? notImplemented(`the atomic operation ${operation}`);
  const seen = b.variable(b.emit('load', [offset], b.access(access)));
  b.loop((exit) => {
    const expected = b.get(seen);
    const found = atomic('compareExchange', update(m, expected, x, y), expected);
    b.set(seen, found);
    b.jumpIf(m.binary('ieq', found, expected), exit);
  });
  return b.get(seen);
}

/** Gives what goes into the output queues A and B. */
export function runLds(t: Thread, { name, ldsOffset }: AluInstruction, [address, x, y]: readonly Instr[]): Instr[] {
  const { b, m, stage } = t;
  if (stage !== 'CS') notImplemented(`${name} in the ${stage} stage`);
  const access: Access = { space: 'shared', unit: 0 };
  const aligned = (offset: Instr): Instr => by(m, 'and', offset, ~3);
  const load = (offset: Instr): Instr => b.emit('load', [aligned(offset)], b.access(access));
  const store = (offset: Instr, value: Instr): Instr => b.emit('store', [aligned(offset), value], b.access(access));
  const further = by(m, 'iadd', address, 4 * ldsOffset);
  const operation = name.replace(/^LDS_|_RET$/g, '');
  const [bits, shift] = [operation.includes('BYTE') ? 8 : 16, by(m, 'shl', by(m, 'and', address, 3), 3)];
  switch (operation) {
    case 'WRITE_REL':
      store(address, x);
      store(further, y);
      return [];
    case 'WRITE':
      store(address, x);
      return [];
    case 'READ':
      return [load(address)];
    case 'READ_REL':
      return [load(address), load(further)];
    case 'READ2':
      return [load(address), load(x)];
    case 'BYTE_READ':
    case 'UBYTE_READ':
    case 'SHORT_READ':
    case 'USHORT_READ':
      return [extractField(operation.startsWith('U') ? 'ushr' : 'ishr')(m, load(address), shift, b.int(bits))];
    case 'BYTE_WRITE':
    case 'SHORT_WRITE': {
      const mask = m.binary('shl', b.int(2 ** bits - 1), shift);
      change(t, access, aligned(address), 'MSKOR', mask, m.binary('and', m.binary('shl', x, shift), mask));
      return [];
    }
    default: {
      const old = change(t, access, aligned(address), operation.replace('CMP_STORE', 'CMP_XCHG'), x, y);
      return name.endsWith('_RET') ? [old] : [];
    }
  }
}

/** A buffer is a stretch of texels in an image that spans all of memory. */
function ratImage({ hardware, registers }: Program, rat: number): ShaderImage | null {
  const { memory } = hardware;
  const info = registers.get('CB_COLOR_INFO', rat);
  if (!info.RAT || !info.FORMAT) return null;
  const { format, moves } = targetFormat(dataFormat(info.FORMAT), info.NUMBER_TYPE, info.COMP_SWAP);
  if (info.RESOURCE_TYPE === 0) {
    if (moves) notImplemented('a buffer RAT with swapped components');
    const address = registers.address('CB_COLOR_BASE', rat);
    const bytes = (registers.word('CB_COLOR_DIM', rat) + 1) * FORMATS[format].blockBytes;
    memory.willWrite(address, Math.max(Math.min(bytes, memory.bytes - address), 1));
    return { resource: memory.buffer, format };
  }
  const { checkout } = colorTarget(hardware, registers, rat, 1);
  memory.markWritten(checkout);
  return { resource: checkout.resource, format };
}

export function writeRat(t: Thread, instruction: Layout<'export'>): void {
  const { b, m, program, stage } = t;
  const { registers } = program;
  const { RAT_ID: rat, RAT_INST } = instruction;
  if (stage !== 'CS') notImplemented(`a RAT in the ${stage} stage`);
  if (instruction.RAT_INDEX_MODE) notImplemented('indexing the RATs');
  if (rat > 11) fail(`there is no RAT ${rat}`);
  const operation = RAT_OPS.get(RAT_INST % RAT_RETURNS) ?? notImplemented(`RAT operation ${RAT_INST}`);
  const info = (): ReturnType<typeof registers.get<'CB_COLOR_INFO'>> => registers.get('CB_COLOR_INFO', rat);
  const code = program.assume(() => (info().RAT ? info().FORMAT : 0));
  if (!code) return;
  const bytes = bytesOf(dataFormat(code));
  const access: Access = { space: 'image', unit: program.images.numberOf(`${rat}`, () => ratImage(program, rat)) };
  const [data, [x, y, z]] = [t.vector(instruction.RW_GPR, instruction.RW_REL), t.vector(instruction.INDEX_GPR)].map(
    (words) => words.map(({ value }) => value),
  );

  const zero = b.int(0);
  let place = [
    [x, zero, zero],
    [x, zero, zero],
    [x, zero, y],
    [x, y, zero],
  ][program.assume(() => info().RESOURCE_TYPE)] ?? [x, y, z];
  if (info().RESOURCE_TYPE === 0) {
    const first = program.word(`rat base ${rat}`, () => registers.address('CB_COLOR_BASE', rat) / bytes);
    const last = program.word(`rat size ${rat}`, () => registers.word('CB_COLOR_DIM', rat));
    place = [m.binary('or', m.binary('iadd', x, first), m.binary('ult', last, x)), zero, zero];
  }
  const offset = b.emit('texelOffset', place, b.access(access));
  const wordAt = (word: number): Instr =>
    m.select(by(m, 'ieq', offset, -1), offset, by(m, 'iadd', by(m, 'and', offset, ~3), 4 * word));
  let returned: Instr[] = [];
  if (operation === 'STORE_TYPED') b.emit('storeTexel', [offset, ...data], b.access(access));
  else if (operation === 'NOP') {
    returned = XYZW.slice(0, Math.ceil(bytes / 4)).map((word) =>
      m.binary('ushr', b.emit('load', [wordAt(word)], b.access(access)), by(m, 'shl', offset, 3)),
    );
  } else if (operation === 'STORE_RAW' && RAT_INST < RAT_RETURNS) {
    for (const word of XYZW)
      if ((instruction.COMP_MASK >> word) & 1) b.emit('store', [wordAt(word), data[word]], b.access(access));
  } else if (operation === 'CMPXCHG_INT') {
    returned = [change(t, access, offset, 'CMP_XCHG', data[program.hardware.chip.isCayman ? 2 : 3], data[0])];
  } else
    returned = [
      change(
        t,
        access,
        offset,
        operation.replace('STORE_RAW', 'XCHG').replace(/^(INC|DEC)_UINT/, '$1'),
        data[0],
        data[3],
      ),
    ];
  if (RAT_INST < RAT_RETURNS) return;
  const mailbox = t.mailboxes.get(rat) ?? XYZW.map(() => b.variable());
  t.mailboxes.set(rat, mailbox);
  for (const [word, value] of returned.entries()) b.set(mailbox[word], value);
}

/** The place of a vector's first word in the thread's scratch memory. */
export function scratchIndex({ b, m }: Thread, base: number, index: Instr | null): Instr {
  return by(m, 'shl', m.binary('iadd', b.int(base), index ?? b.int(0)), 2);
}
