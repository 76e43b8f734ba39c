/** Collects the declarations and instructions of TGSI text, and gives IR values their registers. */
import { FRAGMENT_SLOT, type Instr, type Shader, SYSTEM_VALUE, type SystemValue } from '../../ir/index.js';
import { PLAIN_SYSTEM_VALUES } from '../interface.js';
import { COMPONENTS, INTERPOLATION_MODES, VARYINGS } from '../names.js';

/** One component of a register. */
export interface Word {
  readonly register: string;
  readonly component: number;
}

export const asSource = ({ register, component }: Word): string => `${register}.${COMPONENTS[component].repeat(4)}`;
export const asDestination = ({ register, component }: Word): string => `${register}.${COMPONENTS[component]}`;

type Meaning = readonly [semantic: string, component: number];

const FRAGMENT_OUTPUTS: Record<number, Meaning | undefined> = {
  [FRAGMENT_SLOT.depth]: ['POSITION', 2],
  [FRAGMENT_SLOT.stencil]: ['STENCIL', 1],
  [FRAGMENT_SLOT.sampleMask]: ['SAMPLEMASK', 0],
};

/** The components of each system value's semantic. */
const SYSTEM_SEMANTICS: Record<string, readonly (SystemValue | undefined)[]> = {
  ...Object.fromEntries(Object.entries(PLAIN_SYSTEM_VALUES).map(([semantic, name]) => [semantic, [name]])),
  POSITION: ['fragCoordX', 'fragCoordY', 'fragCoordZ', 'fragCoordW'],
  FACE: ['frontFacing'],
  PCOORD: ['pointCoordX', 'pointCoordY'],
  SAMPLEPOS: ['samplePositionX', 'samplePositionY'],
};

function varyingMeaning(slot: number): Meaning {
  const found = Object.entries(VARYINGS).find(([, [start, count]]) => start <= slot && slot < start + count);
  if (!found) throw new Error(`TGSI has no semantic for the varying slot ${slot}`);
  const [name, [start]] = found;
  return [`${name}[${(slot - start) >> 2}]`, (slot - start) & 3];
}

function fragmentOutputMeaning(slot: number): Meaning {
  return FRAGMENT_OUTPUTS[slot] ?? [`COLOR[${slot >= FRAGMENT_SLOT.secondaryColor ? 1 : slot >> 2}]`, slot & 3];
}

/** Registers below this are scratch, for operands that must be whole vectors. */
const FIRST_VALUE_REGISTER = 4;

export class Writer {
  readonly declarations = new Set<string>();
  readonly instructions: string[] = [];
  readonly immediates = new Map<number, number>();
  /** The first register of each local array, which has a word in the x of each. */
  readonly arrayStarts: number[] = [];
  private readonly firstFree: number;
  private nextWord: number;
  private readonly words = new Map<unknown, Word>();
  private readonly semantics = { IN: [] as string[], OUT: [] as string[], SV: [] as string[] };

  constructor(readonly shader: Shader) {
    let next = FIRST_VALUE_REGISTER;
    shader.arrayLengths.forEach((length, array) => {
      this.arrayStarts.push(next);
      if (length > 0) this.declarations.add(`TEMP[${next}..${next + length - 1}], ARRAY(${array + 1})`);
      next += length;
    });
    this.firstFree = next;
    this.nextWord = 4 * next;
  }

  write(opcode: string, ...operands: string[]): void {
    this.instructions.push(`${opcode} ${operands.join(', ')}`);
  }

  move(to: Word, from: string): void {
    this.write('MOV', asDestination(to), from);
  }

  /** A temporary word that belongs to `owner`. */
  wordOf(owner: unknown): Word {
    let word = this.words.get(owner);
    if (!word) {
      word = { register: `TEMP[${this.nextWord >> 2}]`, component: this.nextWord++ & 3 };
      this.words.set(owner, word);
    }
    return word;
  }

  /** Makes `value` stand for a word that never changes. */
  alias(value: Instr, word: Word): void {
    this.words.set(value, word);
  }

  source(value: Instr): string {
    return value.block ? asSource(this.wordOf(value)) : this.immediate(value.imm);
  }

  immediate(bits: number): string {
    const place = this.immediates.get(bits) ?? this.immediates.size;
    this.immediates.set(bits, place);
    return asSource({ register: `IMM[${place >> 2}]`, component: place & 3 });
  }

  /** Builds a vector in a scratch register. */
  gather(scratch: number, components: readonly (string | undefined)[]): string {
    const register = `TEMP[${scratch}]`;
    for (const [component, source] of components.entries()) if (source) this.move({ register, component }, source);
    return register;
  }

  input(slot: number): Word {
    const interpolation = this.shader.interpolation.get(slot);
    if (!interpolation) {
      this.declarations.add(`IN[${slot >> 2}]`);
      return { register: `IN[${slot >> 2}]`, component: slot & 3 };
    }
    // Components that are interpolated differently get registers of their own, with the same semantic.
    const [semantic, component] = varyingMeaning(slot);
    const mode = Object.entries(INTERPOLATION_MODES).find(([, each]) => each === interpolation.mode)?.[0];
    const location = interpolation.location === 'center' ? '' : `, ${interpolation.location.toUpperCase()}`;
    return this.declare('IN', [`${semantic}, ${mode}${location}`, component]);
  }

  output(slot: number): Word {
    return this.declare('OUT', this.shader.stage === 'fragment' ? fragmentOutputMeaning(slot) : varyingMeaning(slot));
  }

  system(value: number): Word {
    for (const [semantic, names] of Object.entries(SYSTEM_SEMANTICS)) {
      const component = names.findIndex((name) => name && SYSTEM_VALUE[name] === value);
      if (component >= 0) return this.declare('SV', [semantic, component]);
    }
    throw new Error(`the system value ${value} cannot be written as TGSI`);
  }

  /** Everything between the properties and the instructions. */
  preamble(): string[] {
    const used = this.nextWord > 4 * this.firstFree ? [`TEMP[${this.firstFree}..${(this.nextWord - 1) >> 2}]`] : [];
    const declarations = [...this.declarations, `TEMP[0..${FIRST_VALUE_REGISTER - 1}]`, ...used];
    const bits = [...this.immediates.keys()];
    const vectors = bits.flatMap((_, i) => (i % 4 ? [] : [[0, 1, 2, 3].map((lane) => (bits[i + lane] ?? 0) >>> 0)]));
    return [...declarations.map((line) => `DCL ${line}`), ...vectors.map((vector) => `IMM UINT32 {${vector.join()}}`)];
  }

  private declare(file: 'IN' | 'OUT' | 'SV', [semantic, component]: Meaning): Word {
    const known = this.semantics[file];
    if (!known.includes(semantic)) known.push(semantic);
    const register = `${file}[${known.indexOf(semantic)}]`;
    this.declarations.add(`${register}, ${semantic}`);
    return { register, component };
  }
}
