/** Resource access, atomics and synchronisation. */
import type { Value } from '../../ir/arithmetic.js';
import type { AtomicKind, Instr, MemorySpace } from '../../ir/index.js';
import { isKey, SPECIAL_RESOURCES, TARGETS, type TargetInfo, type TargetName, XYZW } from '../names.js';
import { fail, findDeclaration, type Instruction, type Operand } from '../program.js';
import type { Translation } from '../translation.js';
import { type Opcode, type Opcodes, onlyIn } from './opcode.js';

/** A resource with the byte offset that an address comes to. */
interface Location {
  readonly space: MemorySpace | 'private';
  readonly unit: number;
  readonly offset: Instr;
}

const SPACES = { GLOBAL: 'global', SHARED: 'shared', PRIVATE: 'private', INPUT: 'input' } as const;

function locate(t: Translation, { file }: Operand, unit: number, address: Value): Location {
  const declared = findDeclaration(t.program, file, unit)?.words;
  const special = file === 'MEMORY' ? (declared ? (declared[0] ?? 'GLOBAL') : 'SHARED') : SPECIAL_RESOURCES[unit];
  if (special) return { space: SPACES[special as keyof typeof SPACES], unit: 0, offset: address[0] };
  const targetName = declared?.find((word): word is TargetName => isKey(TARGETS, word));
  if (!targetName || (targetName === 'BUFFER' && declared?.includes('RAW')))
    return { space: 'buffer', unit, offset: address[0] };

  const { axes, layered }: TargetInfo = TARGETS[targetName];
  const zero = t.b.int(0);
  // A layer is an image's z, whatever the number of its axes.
  const coords = [address[0], axes > 1 ? address[1] : zero, axes > 2 ? address[2] : layered ? address[axes] : zero];
  return { space: 'image', unit, offset: t.b.emit('texelOffset', coords, t.b.access({ space: 'image', unit })) };
}

/** Runs `access` on the resource that an operand chooses. */
function withLocation(t: Translation, resource: Operand, address: Value, access: (location: Location) => Value): Value {
  return t.forUnit(resource, (unit) => {
    const words = findDeclaration(t.program, resource.file, unit)?.words ?? [];
    if (words.some((word) => word.endsWith('_MSAA'))) fail(resource.at, 'multisampled images are not supported');
    if (words.includes('RAW') && !words.includes('BUFFER')) fail(resource.at, 'RAW is supported only for buffers');
    return access(locate(t, resource, unit, address));
  });
}

const wordOffset = ({ m, b }: Translation, { offset }: Location, word: number): Instr =>
  m.binary('iadd', offset, b.int(4 * word));
const privateIndex = (t: Translation, location: Location, word: number): Instr =>
  t.m.binary('ushr', wordOffset(t, location, word), t.b.int(2));

function load(t: Translation, location: Location): Value {
  const { b } = t;
  const { space, unit, offset } = location;
  if (space === 'private') return XYZW.map((word) => b.loadArray(t.privateMemory, privateIndex(t, location, word)));
  const access = b.access({ space, unit });
  if (space === 'image') return b.results(b.emit('loadTexel', [offset], access), 4);
  return XYZW.map((word) => b.emit('load', [wordOffset(t, location, word)], access));
}

function store(t: Translation, { at, destinations }: Instruction, location: Location, value: Value): Value {
  const { b } = t;
  const { space, unit, offset } = location;
  if (space === 'input') fail(at, 'INPUT memory is read-only');
  if (space === 'image') b.emit('storeTexel', [offset, ...value], b.access({ space, unit }));
  else {
    for (const word of destinations[0].components) {
      if (space === 'private') b.storeArray(t.privateMemory, privateIndex(t, location, word), value[word]);
      else b.emit('store', [wordOffset(t, location, word), value[word]], b.access({ space, unit }));
    }
  }
  return [];
}

const atomicOpcode = (atomic: AtomicKind): Opcode => ({
  results: 1,
  sources: atomic === 'compareExchange' ? 'riii' : 'rii',
  translate(t, instruction) {
    const { at, sources, destinations } = instruction;
    const [, address, comparand, value = comparand] = t.sources(instruction);
    const old = withLocation(t, sources[0], address, (location) => {
      const { space, unit } = location;
      if (space === 'private' || space === 'input') fail(at, `${space.toUpperCase()} memory has no atomic operations`);
      const run = (word: number): Instr => {
        const operands = [wordOffset(t, location, word), value[word], comparand[word]];
        return t.b.emit('atomic', operands, t.b.access({ space, unit, atomic }));
      };
      // Mesa means one word, whichever component it has the result put in. Masks from x on mean a word for each.
      const { components } = destinations[0];
      const first = run(0);
      const isVector = space !== 'image' && components[0] === 0;
      return XYZW.map((word) => (word > 0 && isVector && components.includes(word) ? run(word) : first));
    });
    t.write(instruction, (component) => old[component]);
  },
});

/** A work group runs on one thread, in order, and atomics are sequentially consistent: nothing is left to order. */
const fence = (sources: string): Opcode => ({ results: 0, sources, translate: () => {} });

export const MEMORY_OPCODES: Opcodes = {
  LOAD: {
    results: 1,
    sources: 'ri',
    translate(t, instruction) {
      const [resource] = instruction.sources;
      const words = withLocation(t, resource, t.sources(instruction)[1], (location) => load(t, location));
      t.write(instruction, (component) => words[resource.components[component]]);
    },
  },
  STORE: {
    results: 1,
    sources: 'if',
    writesResource: true,
    translate(t, instruction) {
      const [address, value] = t.sources(instruction);
      withLocation(t, instruction.destinations[0], address, (location) => store(t, instruction, location, value));
    },
  },
  ATOMUADD: atomicOpcode('add'),
  ATOMXCHG: atomicOpcode('exchange'),
  ATOMCAS: atomicOpcode('compareExchange'),
  ATOMAND: atomicOpcode('and'),
  ATOMOR: atomicOpcode('or'),
  ATOMXOR: atomicOpcode('xor'),
  ATOMUMIN: atomicOpcode('umin'),
  ATOMUMAX: atomicOpcode('umax'),
  ATOMIMIN: atomicOpcode('imin'),
  ATOMIMAX: atomicOpcode('imax'),
  MFENCE: fence('r'),
  LFENCE: fence('r'),
  SFENCE: fence('r'),
  MEMBAR: fence('i'),
  BARRIER: onlyIn('compute', { results: 0, sources: '', translate: ({ b }) => b.emit('barrier', []) }),
};
