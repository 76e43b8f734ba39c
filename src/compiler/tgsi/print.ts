/** A program to text, in the form that Mesa prints. */
import { printNumber, wordsPerNumber } from './immediates.js';
import { COMPONENTS, STAGE_NAMES } from './names.js';
import type { Declaration, Immediate, Index, Instruction, Operand, TgsiProgram } from './program.js';

const OPENS = /^(U?IF|ELSE|BGNLOOP|BGNSUB|SWITCH)$/;
const CLOSES = /^(ENDIF|ELSE|ENDLOOP|ENDSUB|ENDSWITCH)$/;

function printComponents(components: readonly number[], isOptional = true): string {
  const letters = components.map((component) => COMPONENTS[component]).join('');
  return isOptional && letters === COMPONENTS ? '' : `.${letters}`;
}

function printIndex({ offset, indirect }: Index): string {
  if (!indirect) return `[${offset}]`;
  const added = offset === 0 ? '' : `${offset > 0 ? '+' : ''}${offset}`;
  return `[${indirect.file}[${indirect.index}].${COMPONENTS[indirect.component]}${added}]`;
}

export function printRegister({ file, dimension, index, arrayId }: Operand): string {
  return `${file}${dimension ? printIndex(dimension) : ''}${printIndex(index)}${arrayId ? `(${arrayId})` : ''}`;
}

function printOperand(operand: Operand): string {
  const bar = operand.absolute ? '|' : '';
  return `${operand.negate ? '-' : ''}${bar}${printRegister(operand)}${printComponents(operand.components)}${bar}`;
}

function printDeclaration({ file, dimension, first, last, components, words }: Declaration): string {
  const outer = dimension === null ? '' : `[${dimension === 'vertices' ? '' : dimension}]`;
  const range = first === last ? first : `${first}..${last}`;
  return [`DCL ${file}${outer}[${range}]${printComponents(components)}`, ...words].join(', ');
}

function printImmediate({ type, bits }: Immediate, index: number): string {
  const step = wordsPerNumber(type);
  const numbers = bits.flatMap((_, i) => (i % step ? [] : printNumber(type, bits.slice(i, i + step))));
  return `IMM[${index}] ${type} {${numbers.join(', ')}}`;
}

function printInstruction(instruction: Instruction): string {
  const { opcode, saturate, precise, destinations, sources, words, texelOffsets, label } = instruction;
  const offsets = texelOffsets.map(
    (offset) => printRegister(offset) + printComponents(offset.components.slice(0, 3), false),
  );
  const rest = [...[...destinations, ...sources].map(printOperand), ...words, ...offsets].join(', ');
  const name = `${opcode}${saturate ? '_SAT' : ''}${precise ? '_PRECISE' : ''}`;
  return `${name}${rest && ` ${rest}`}${label === null ? '' : ` :${label}`}`;
}

export function printTgsi({ stage, statements }: TgsiProgram): string {
  let [immediates, instructions, depth] = [0, 0, 0];
  const lines = statements.map((statement) => {
    if (statement.kind === 'property') return `PROPERTY ${statement.name} ${statement.value}`;
    if (statement.kind === 'declaration') return printDeclaration(statement);
    if (statement.kind === 'immediate') return printImmediate(statement, immediates++);
    if (CLOSES.test(statement.opcode)) depth--;
    const line = `${String(instructions++).padStart(3)}: ${'  '.repeat(depth)}${printInstruction(statement)}`;
    if (OPENS.test(statement.opcode)) depth++;
    return line;
  });
  return `${[STAGE_NAMES[stage], ...lines].join('\n')}\n`;
}
