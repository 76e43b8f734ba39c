/**
 * IR to TGSI, for vertex and fragment shaders. TGSI has no jumps, so a register holds the number of the block that
 * runs next, and each block is guarded by a test of it.
 */
import { findLoops } from '../../analysis/order.js';
import { type Block, cloneShader, type Instr, instructionsOf, phisOf, type Shader } from '../../ir/index.js';
import { optimize } from '../../pipeline.js';
import { STAGE_NAMES } from '../names.js';
import { parseTgsi } from '../parse.js';
import { printTgsi } from '../print.js';
import { writeInstruction } from './instructions.js';
import { asDestination, asSource, Writer } from './writer.js';

function writeBody(w: Writer): void {
  const { shader } = w;
  const loopOf = findLoops(shader);
  const extracts = new Map<Instr, Instr[]>();
  for (const instr of instructionsOf(shader)) {
    if (instr.op === 'extract') extracts.set(instr.args[0], [...(extracts.get(instr.args[0]) ?? []), instr]);
  }
  const next = () => w.wordOf('next');
  const incoming = (phi: Instr) => w.wordOf(phi.id);
  const ifNext = (opcode: 'USEQ' | 'USNE', block: Block): void => {
    w.write(opcode, 'TEMP[0].x', asSource(next()), w.immediate(block.index));
    w.write('UIF', 'TEMP[0].xxxx');
  };

  for (const block of shader.blocks) {
    const { index, successors, condition } = block;
    const isGuarded = index > 0 && successors.length > 0;
    if (loopOf[index]?.header === block) w.write('BGNLOOP');
    if (isGuarded) ifNext('USEQ', block);
    for (const instr of block.instrs) {
      if (instr.op === 'phi') w.move(w.wordOf(instr), asSource(incoming(instr)));
      else writeInstruction(w, instr, extracts.get(instr) ?? []);
    }
    for (const successor of successors) {
      const edge = successor.predecessors.indexOf(block);
      for (const phi of phisOf(successor)) w.move(incoming(phi), w.source(phi.args[edge]));
    }
    const targets = successors.map((successor) => w.immediate(successor.index));
    if (condition) w.write('UCMP', asDestination(next()), w.source(condition), ...targets);
    else if (targets.length > 0) w.move(next(), targets[0]);
    if (isGuarded) w.write('ENDIF');
    for (let loop = loopOf[index]; loop?.last === block; loop = loop.parent) {
      ifNext('USNE', loop.header);
      for (const opcode of ['BRK', 'ENDIF', 'ENDLOOP']) w.write(opcode);
    }
  }
  w.write('END');
}

/** `ir` is left as it is, and every slot keeps its number. A secondary colour becomes COLOR[1]. */
export function irToTgsi(ir: Shader): string {
  const shader = cloneShader(ir);
  optimize(shader);
  const w = new Writer(shader);
  writeBody(w);
  const properties = shader.broadcastsColor ? ['PROPERTY FS_COLOR0_WRITES_ALL_CBUFS 1'] : [];
  return printTgsi(
    parseTgsi([STAGE_NAMES[shader.stage], ...properties, ...w.preamble(), ...w.instructions].join('\n')),
  );
}
