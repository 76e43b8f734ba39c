/** What makes an instruction illegal, or beyond this model. */
import { InstructionError, NotImplemented } from '../streamer/problems.js';
import { GRF_BYTES, REGISTER_BYTES } from './host.js';
import {
  ALIGN1_PREDICATES,
  ALIGN16_PREDICATES,
  ARCHITECTURE,
  CONDITIONS,
  channelsOf,
  firstChannelOf,
  formOf,
  type Instruction,
  isNull,
  MATH_FUNCTIONS,
  type Operand,
  TYPE_BYTES,
} from './instruction.js';
import { destinationOffset, extentOf, sourceOffset } from './regions.js';

const NOT_IMPLEMENTED = ['movi', 'brd', 'brc', 'call', 'ret', 'sad2', 'sada2'];
const MAX_CHANNELS = 32;

function demand(isMet: boolean, problem: string): void {
  if (!isMet) throw new InstructionError(problem);
}

/** `bytes` is how far the operand reaches from the start of its register. */
function checkReach(operand: Operand, bytes: number): void {
  if (isNull(operand) || operand.file === 'immediate') return;
  if (operand.type === 'DF') throw new NotImplemented('double precision');
  demand(operand.file !== 'message', 'Gen7 has no message registers');
  const extent = extentOf(operand);
  if (!extent)
    throw new NotImplemented(`the architecture register ${ARCHITECTURE[operand.register >> 4] || operand.register}`);
  if (operand.address !== null)
    demand(operand.file === 'general', 'only general registers can be addressed indirectly');
  else {
    demand(operand.offset % TYPE_BYTES[operand.type] === 0, 'an operand is not aligned to its type');
    demand(extent.start + bytes <= extent.end, 'an operand reaches beyond its registers');
  }
}

function checkSend({ destination, sources: [payload, descriptor] }: Instruction): void {
  if (descriptor.file !== 'immediate') throw new NotImplemented('a message descriptor in a register');
  demand(payload.file === 'general' && payload.address === null, 'a payload must be in general registers');
  const [payloadLength, responseLength] = [(descriptor.bits >> 25) & 15, (descriptor.bits >> 20) & 31];
  demand((payload.register + payloadLength) * REGISTER_BYTES <= GRF_BYTES, 'a payload reaches beyond the registers');
  if (responseLength === 0 || isNull(destination)) return;
  demand(destination.file === 'general' && destination.address === null, 'a response must go to general registers');
  demand(
    (destination.register + responseLength) * REGISTER_BYTES <= GRF_BYTES,
    'a response reaches beyond the registers',
  );
}

export function checkInstruction(instruction: Instruction): void {
  const { opcode, destination, sources, predicate, align16, condition } = instruction;
  const [form, channels] = [formOf(opcode), channelsOf(instruction)];
  if (NOT_IMPLEMENTED.includes(opcode)) throw new NotImplemented(`the instruction ${opcode}`);
  if (form === 'none' || form === 'wait') return;
  demand(firstChannelOf(instruction) + channels <= MAX_CHANNELS, `the channels go beyond ${MAX_CHANNELS}`);
  demand(predicate < (align16 ? ALIGN16_PREDICATES : ALIGN1_PREDICATES).length, 'the predicate control is reserved');
  if (form === 'send') checkSend(instruction);
  if (opcode === 'jmpi' && sources[1].file !== 'immediate') throw new NotImplemented('jmpi by a register');
  if (form === 'send' || form.startsWith('branch') || opcode === 'jmpi') return;

  if (form === 'math') demand(Boolean(MATH_FUNCTIONS[condition]), 'the math function is reserved');
  else demand(condition === 0 || Boolean(CONDITIONS[condition]), 'the conditional modifier is reserved');
  if (form !== 'math' && CONDITIONS[condition] === 'o') throw new NotImplemented('the conditional modifier .o');
  demand(condition > 0 || !opcode.startsWith('cmp'), `${opcode} needs a conditional modifier`);
  demand(destination.file !== 'immediate', 'the destination is an immediate');
  demand(sources.length < 2 || sources[0].file !== 'immediate', 'only the last source can be an immediate');
  const isTwofold = form === 'math' && MATH_FUNCTIONS[condition] === 'intdivmod';
  const extra = isTwofold ? Math.max(4 * channels, REGISTER_BYTES) : 0;
  checkReach(destination, destinationOffset(destination, channels - 1) + TYPE_BYTES[destination.type] + extra);
  for (const source of sources) {
    const offsets = Array.from({ length: channels }, (_, channel) => sourceOffset(instruction, source, channel));
    checkReach(source, Math.max(...offsets) + TYPE_BYTES[source.type]);
  }
  if (opcode !== 'pln' && opcode !== 'line') return;
  demand(
    sources.every(({ file, address }, i) => address === null && (file === 'general' || (i === 1 && opcode === 'line'))),
    `${opcode} needs direct general registers`,
  );
  checkReach(sources[0], sources[0].offset + 16);
  if (opcode === 'pln') checkReach(sources[1], sources[1].offset + Math.max(8 * channels, 2 * REGISTER_BYTES));
}
