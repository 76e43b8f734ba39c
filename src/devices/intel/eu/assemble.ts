/** Text, in the form of Mesa's listings, to Gen7 machine code. */
import { floatBits } from '../../../compiler/ir/index.js';
import { IntelError } from '../chips.js';
import { decodeControls } from './decode.js';
import { encodeInstruction } from './encode.js';
import {
  ALIGN1_PREDICATES,
  ALIGN16_PREDICATES,
  ARCHITECTURE,
  CONDITIONS,
  type Controls,
  type DataType,
  type Form,
  formOf,
  type Instruction,
  MATH_FUNCTIONS,
  NULL_OPERAND,
  OPCODES,
  type Opcode,
  type Operand,
  ROW_ADDRESSES,
  THREAD_CONTROLS,
  TYPE_BYTES,
  XYZW,
} from './instruction.js';
import { COMPONENTS, FLAG_OPTIONS, GROUP_CHANNELS, UNIT_NAMES } from './syntax.js';

const COMMENTS = /\/\*.*?\*\/|\/\/[^\n]*/gs;
const STATEMENT = /(\w+):|([^\s;][^;]*)(;|$)/g;
const INSTRUCTION =
  /^(?:\(([+-])f([01])\.([01])(?:\.(\w+))?\)\s*)?(\w+)(\.sat)?(?:[.\s]\s*([a-z]+))?(?:\.f([01])\.([01]))?(\.sat)?(?:\((\d+)\))?([^{]*)(?:\{([^}]*)\})?\s*$/;
const REGISTER =
  /^(-)?(\(abs\))?(?:g\[a0(?:\.(\d+))?(?:_(-?\d+))?\]|([a-z]+)(\d*)(?:\.(\d+))?)<(\d+(?:,\d+){0,2})>(?:\.([xyzw]{0,4}))?(U?[DWB]|D?F)$/;
const IMMEDIATE = /^(0x[\da-f]+|-?[\d.]+(?:e[-+]?\d+)?)(U?[DWV]|V?F)$/;
const OPERAND_COUNTS: Record<Form, number> = {
  none: 0,
  wait: 1,
  unary: 2,
  binary: 3,
  math: 3,
  send: 3,
  ternary: 4,
  branch: 2,
  branch2: 4,
};

function fail(problem: string): never {
  throw new IntelError(problem);
}

function numberOf(names: readonly string[], name: string, what: string): number {
  return names.includes(name) ? names.indexOf(name) : fail(`${name} is not ${what}`);
}

function parseImmediate(text: string, type: DataType): Operand {
  const value = Number(text);
  const isWord = type === 'W' || type === 'UW';
  const isDecimalFloat = type === 'F' && !text.startsWith('0x');
  const limit = isWord ? 2 ** 16 : 2 ** 32;
  if (isDecimalFloat ? Number.isNaN(value) : !Number.isInteger(value) || value >= limit || value < -limit / 2)
    fail(`${text} is not of type ${type}`);
  const bits = isDecimalFloat ? floatBits(value) : isWord ? (value & 0xffff) | (value << 16) : value | 0;
  return { ...NULL_OPERAND, file: 'immediate', type, bits };
}

function parseOperand(text: string, isDestination: boolean): Operand {
  const immediate = !isDestination && IMMEDIATE.exec(text);
  if (immediate) return parseImmediate(immediate[1], immediate[2] as DataType);
  const [, minus, absolute, address = 0, added = 0, kind, number, element = 0, strides, letters, name] =
    REGISTER.exec(text) ?? fail(`${text} is not an operand`);
  const type = name as DataType;
  const region = strides.split(',').map(Number);
  const [vertical, width = 4, horizontal = 1] = region.length === 2 ? [ROW_ADDRESSES, ...region] : region;
  const isScalar = region.join() === '0,1,0';
  const named = [...(letters ?? (isScalar ? 'x' : COMPONENTS))].map((letter) => COMPONENTS.indexOf(letter));
  const operand: Operand = {
    ...NULL_OPERAND,
    file: 'general',
    type,
    negate: minus !== undefined,
    absolute: absolute !== undefined,
    ...(isDestination
      ? { horizontal: region[0], components: named }
      : { vertical, width, horizontal, components: XYZW.map((i) => named[i] ?? named.at(-1) ?? i) }),
  };
  if (!kind) return { ...operand, address: Number(address), offset: Number(added) };
  const offset = Number(element) * TYPE_BYTES[type];
  if (kind === 'g' || kind === 'm')
    return { ...operand, file: kind === 'g' ? 'general' : 'message', register: Number(number), offset };
  return {
    ...operand,
    file: 'architecture',
    register: 16 * numberOf(ARCHITECTURE, kind, 'a register') + Number(number),
    offset,
  };
}

function parseOptions(text: string): { controls: Record<keyof Controls, number>; words: string[] } {
  const controls = { ...decodeControls([0, 0, 0, 0]) };
  const words = text.split(/[\s,]+/).filter(Boolean);
  for (const word of words) {
    if (Object.hasOwn(FLAG_OPTIONS, word)) controls[FLAG_OPTIONS[word as keyof typeof FLAG_OPTIONS]] = 1;
    else if (word === 'align16') controls.align16 = 1;
    else if (/^[1-8][NQH]$/.test(word)) {
      const first = (Number(word[0]) - 1) * GROUP_CHANNELS[word[1]];
      [controls.quarter, controls.nibble] = [first >> 3, (first >> 2) & 1];
    } else if (!['align1', 'compacted', 'EOT'].includes(word))
      controls.threadControl = numberOf(THREAD_CONTROLS, word, 'an option');
  }
  return { controls, words };
}

/** After the payload come an optional address register, the descriptor, the unit, and a description that is ignored. */
function parseMessage(words: string[], endsThread: boolean): { descriptor: Operand; unit: number } {
  const register = words[0]?.startsWith('a0') ? parseOperand(words.shift() as string, false) : null;
  const [text = '', unit = ''] = words;
  if (!/^0x[\da-f]{1,8}$/.test(text) || !unit) fail('a send needs a hexadecimal descriptor and a unit');
  const bits = Number(text) | (endsThread ? 1 << 31 : 0);
  return {
    descriptor: register ? { ...register, bits } : { ...NULL_OPERAND, file: 'immediate', bits },
    unit: /^\d+$/.test(unit) ? Number(unit) : numberOf(UNIT_NAMES, unit, 'a shared function'),
  };
}

function parseInstruction(text: string, distanceTo: (label: string) => number): Instruction {
  const [
    ,
    sign,
    flag,
    half,
    control,
    name,
    saturate,
    modifier,
    ownFlag = flag,
    ownHalf = half,
    lateSaturate,
    size = 1,
    rest,
    options = '',
  ] = INSTRUCTION.exec(text) ?? fail('this is not an instruction');
  const opcode = Object.hasOwn(OPCODES, name) ? (name as Opcode) : fail(`${name} is not an opcode`);
  const form = formOf(opcode);
  const { controls, words: flags } = parseOptions(options);
  if (sign)
    controls.predicate = control
      ? numberOf(controls.align16 ? ALIGN16_PREDICATES : ALIGN1_PREDICATES, control, 'a predicate')
      : 1;
  if (sign && flag + half !== ownFlag + ownHalf) fail('the predicate and the condition must use the same flag');
  if (modifier)
    controls.condition = numberOf(form === 'math' ? MATH_FUNCTIONS : CONDITIONS, modifier, `a modifier of ${opcode}`);
  controls.inverted = Number(sign === '-');
  controls.flag = 2 * Number(ownFlag ?? 0) + Number(ownHalf ?? 0);
  controls.saturate = Number(Boolean(saturate ?? lateSaturate));
  controls.sizeLog2 = Math.log2(Number(size));

  const words = rest
    .replace(/(\[a0[.\d]*)\s+/g, '$1_')
    .split(/\s+/)
    .filter(Boolean);
  if (form === 'send' ? words.length < OPERAND_COUNTS.send : words.length !== OPERAND_COUNTS[form])
    fail(`${opcode} has the wrong number of operands`);
  const bare = {
    ...controls,
    opcode,
    destination: NULL_OPERAND,
    sources: [],
    jip: 0,
    uip: 0,
    isCompacted: flags.includes('compacted'),
  };
  if (form === 'none') return bare;
  if (form.startsWith('branch'))
    return { ...bare, jip: distanceTo(words[1]), uip: words[3] ? distanceTo(words[3]) : 0 };
  const destination = parseOperand(words[0], true);
  if (form === 'wait') {
    const components = XYZW.map((i) => (destination.components.length === 1 ? destination.components[0] : i));
    return { ...bare, destination, sources: [{ ...destination, horizontal: 0, components }] };
  }
  if (form !== 'send')
    return { ...bare, destination, sources: words.slice(1).map((word) => parseOperand(word, false)) };
  const { descriptor, unit } = parseMessage(words.slice(2), flags.includes('EOT'));
  return { ...bare, condition: unit, destination, sources: [parseOperand(words[1], false), descriptor] };
}

/** Throws an `IntelError` that names the line. */
export function assemble(source: string): Uint8Array {
  const text = source.replace(COMMENTS, (comment) => comment.replace(/[^\n]/g, ' '));
  const labels = new Map<string, number>();
  const statements: { index: number; body: string; offset: number }[] = [];
  let size = 0;
  for (const { 1: label, 2: body, index } of text.matchAll(STATEMENT)) {
    if (label) labels.set(label, size);
    else {
      statements.push({ index, body, offset: size });
      size += /\{[^}]*\bcompacted\b/.test(body) ? 8 : 16;
    }
  }
  const dwords = statements.flatMap(({ index, body, offset }) => {
    const distanceTo = (label: string): number =>
      /^-?\d+$/.test(label) ? Number(label) : (labels.get(label) ?? fail(`there is no label ${label}`)) - offset;
    try {
      return encodeInstruction(parseInstruction(body, distanceTo));
    } catch (error) {
      if (!(error instanceof IntelError)) throw error;
      throw new IntelError(`line ${text.slice(0, index).split('\n').length}: ${error.message}`);
    }
  });
  return new Uint8Array(Int32Array.from(dwords).buffer);
}
