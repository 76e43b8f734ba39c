/** One IR instruction as TGSI. */
import { type AluOp, CANONICAL_NAN, floatBits, type Instr, mapOperands, type Op } from '../../ir/index.js';
import { TARGETS, type TargetInfo } from '../names.js';
import { asDestination, asSource, type Word, type Writer } from './writer.js';

const pairs = (text: string): Partial<Record<Op, string>> =>
  Object.fromEntries(text.split(/\s+/).map((pair) => pair.split(':')));

const SAME_OPERANDS =
  pairs(`fadd:ADD fsub:SUB fmul:MUL fdiv:DIV fabs:ABS ffloor:FLR fceil:CEIL ftrunc:TRUNC fround:ROUND
  fsqrt:SQRT frsq:RSQ fexp2:EX2 flog2:LG2 fpow:POW fsin:SIN fcos:COS feq:FSEQ fne:FSNE flt:FSLT iadd:UADD imul:UMUL
  idiv:IDIV udiv:UDIV irem:MOD urem:UMOD ineg:INEG iabs:IABS imin:IMIN imax:IMAX umin:UMIN umax:UMAX and:AND or:OR
  xor:XOR not:NOT shl:SHL ishr:ISHR ushr:USHR ieq:USEQ ine:USNE ilt:ISLT ult:USLT select:UCMP i2f:I2F u2f:U2F f2i:F2I
  f2u:F2U ddx:DDX_FINE ddy:DDY_FINE`);
const SWAPPED_OPERANDS = pairs('fmin:MIN fmax:MAX fle:FSGE ile:ISGE ule:USGE');

const SCRATCH: Word = { register: 'TEMP[0]', component: 0 };
const [TO_SCRATCH, FROM_SCRATCH] = [asDestination(SCRATCH), asSource(SCRATCH)];

type Steps = (w: Writer, result: string, a: string, b: string) => string[][];

const SEVERAL_STEPS: Partial<Record<AluOp, Steps>> = {
  fneg: (_, result, a) => [['MOV', result, `-${a}`]],
  isub: (_, result, a, b) => [['UADD', result, a, `-${b}`]],
  andnot: (_, result, a, b) => [
    ['NOT', TO_SCRATCH, b],
    ['AND', result, a, FROM_SCRATCH],
  ],
  f2half: (w, result, a) => [['PK2H', result, w.gather(0, [a, w.immediate(0)])]],
  half2f: (_, result, a) => [
    ['UP2H', TO_SCRATCH, a],
    ['MOV', result, FROM_SCRATCH],
  ],
  fcanonical: (w, result, a) => [
    ['FSEQ', TO_SCRATCH, a, a],
    ['UCMP', result, FROM_SCRATCH, a, w.immediate(CANONICAL_NAN)],
  ],
};

function loadAddress(w: Writer, opcode: string, ...sources: string[]): string {
  w.declarations.add('ADDR[0]');
  w.write(opcode, TO_SCRATCH, ...sources);
  w.write('UARL', 'ADDR[0].x', FROM_SCRATCH);
  return 'ADDR[0].x';
}

function arrayElement(w: Writer, { imm, args }: Instr): Word {
  const address = loadAddress(w, 'UMIN', w.source(args[0]), w.immediate(w.shader.arrayLengths[imm] - 1));
  return { register: `TEMP[${address}+${w.arrayStarts[imm]}](${imm + 1})`, component: 0 };
}

function writeUniform(w: Writer, instr: Instr): void {
  const { imm, args } = instr;
  const last = Math.ceil(w.shader.constantBufferBytes[imm] / 16) - 1;
  w.declarations.add(`CONST[${imm}][0..${last}]`);
  if (!args[0].block) {
    const word = Math.min(args[0].imm >>> 2, 4 * last + 3);
    w.alias(instr, { register: `CONST[${imm}][${word >> 2}]`, component: word & 3 });
    return;
  }
  const offset = w.source(args[0]);
  const vector = `CONST[${imm}][${loadAddress(w, 'USHR', offset, w.immediate(4))}]`;
  w.write('AND', TO_SCRATCH, offset, w.immediate(8));
  w.write('UCMP', 'TEMP[1].xy', FROM_SCRATCH, `${vector}.zwzw`, vector);
  w.write('AND', TO_SCRATCH, offset, w.immediate(4));
  w.write('UCMP', asDestination(w.wordOf(instr)), FROM_SCRATCH, 'TEMP[1].yyyy', 'TEMP[1].xxxx');
}

const LOOKUP_RESULT = 'TEMP[3]';

function writeLookup(w: Writer, { imm, args }: Instr): void {
  const { kind, target, unit, offset, component = 0, operands } = w.shader.textureOps[imm];
  const { coords, compare, lod, ddx = [], ddy = [], ...rest } = mapOperands(operands, (index) => w.source(args[index]));
  const [name, { reference }] = Object.entries<TargetInfo>(TARGETS).find(
    ([, info]) => info.target === target && (info.reference === undefined) === (compare === undefined),
  ) as [string, TargetInfo];
  const position: (string | undefined)[] = kind === 'size' ? [lod] : [...coords];
  if (reference !== undefined) position[reference] = compare;
  // A level goes in w if that is free, and otherwise in a second source, which a fifth component is too.
  if (lod && kind !== 'size') position[position[3] ? 4 : 3] = lod;
  const [second] = position.splice(4);
  const stem = {
    implicit: 'TEX',
    bias: 'TXB',
    lod: 'TXL',
    grad: 'TXD',
    fetch: 'TXF',
    size: 'TXQ',
    gather: 'TG4',
    queryLod: 'LODQ',
  }[kind];
  const sources = [w.gather(0, position)];
  if (kind === 'grad') sources.push(w.gather(1, ddx), w.gather(2, ddy));
  else if (kind === 'gather') sources.push(second ?? w.immediate(component));
  else if (second) sources.push(second);
  const offsets = rest.offset ?? offset?.map((texels) => w.immediate(texels));
  const opcode = second && kind !== 'gather' ? `${stem}2` : stem;
  w.declarations.add(`SAMP[${unit}]`);
  w.write(opcode, LOOKUP_RESULT, ...sources, `SAMP[${unit}]`, name, ...(offsets ? [w.gather(3, offsets)] : []));
}

/** `extracts` are those of a lookup, which are written with it. */
export function writeInstruction(w: Writer, instr: Instr, extracts: readonly Instr[]): void {
  const { op, imm, args } = instr;
  const sources = args.map((arg) => w.source(arg));
  const result = (): string => asDestination(w.wordOf(instr));
  const steps = SEVERAL_STEPS[op as AluOp];
  if (SAME_OPERANDS[op]) w.write(SAME_OPERANDS[op], result(), ...sources);
  else if (SWAPPED_OPERANDS[op]) w.write(SWAPPED_OPERANDS[op], result(), ...sources.reverse());
  else if (steps)
    for (const [opcode, ...operands] of steps(w, result(), sources[0], sources[1])) w.write(opcode, ...operands);
  else if (op === 'input') w.alias(instr, w.input(imm));
  else if (op === 'system') w.alias(instr, w.system(imm));
  else if (op === 'uniform') writeUniform(w, instr);
  else if (op === 'output') w.move(w.output(imm), sources[0]);
  else if (op === 'inputAtCentroid') w.write('INTERP_CENTROID', result(), asSource(w.input(imm)));
  else if (op === 'inputAtSample') w.write('INTERP_SAMPLE', result(), asSource(w.input(imm)), sources[0]);
  else if (op === 'inputAtOffset') w.write('INTERP_OFFSET', result(), asSource(w.input(imm)), w.gather(0, sources));
  else if (op === 'loadArray') w.write('MOV', result(), asSource(arrayElement(w, instr)));
  else if (op === 'storeArray') w.move(arrayElement(w, instr), sources[1]);
  else if (op === 'discard') {
    w.write('AND', TO_SCRATCH, sources[0], w.immediate(floatBits(-1)));
    w.write('KILL_IF', FROM_SCRATCH);
  } else if (op === 'texture') {
    writeLookup(w, instr);
    for (const extract of extracts)
      w.move(w.wordOf(extract), asSource({ register: LOOKUP_RESULT, component: extract.imm }));
  } else if (op !== 'extract') throw new Error(`the IR's ${op} cannot be written as TGSI`);
}
