/** The nesting of a program's control flow. */
import { fail, type Instruction, type Position, type TgsiProgram } from './program.js';

const MAX_NESTING = 256;

export interface Node {
  readonly instruction: Instruction;
  /** What an IF, UIF, BGNLOOP, BGNSUB or SWITCH encloses, up to any ELSE. */
  readonly body: Node[];
  otherwise: Node[] | null;
}

export interface Structure {
  readonly main: readonly Node[];
  /** By the number of their BGNSUB. */
  readonly subroutines: ReadonlyMap<number, Node>;
}

const CLOSERS: Record<string, string | undefined> = {
  IF: 'ENDIF',
  UIF: 'ENDIF',
  BGNLOOP: 'ENDLOOP',
  BGNSUB: 'ENDSUB',
  SWITCH: 'ENDSWITCH',
};

/** What each of these must be inside of, at any depth. */
const ENCLOSERS: Record<string, readonly string[] | undefined> = {
  BRK: ['BGNLOOP', 'SWITCH'],
  BREAKC: ['BGNLOOP', 'SWITCH'],
  CONT: ['BGNLOOP'],
};

/** `end` is where the text ends. */
export function structureOf({ instructions }: TgsiProgram, end: Position = { line: 1, column: 1 }): Structure {
  const main: Node[] = [];
  const subroutines = new Map<number, Node>();
  const open: Node[] = [];
  let hasEnded = false;
  instructions.forEach((instruction, number) => {
    const { at, opcode } = instruction;
    const node: Node = { instruction, body: [], otherwise: null };
    const parent = open.at(-1);
    const closer = parent && CLOSERS[parent.instruction.opcode];
    if (opcode === closer) open.pop();
    else if (opcode === 'ELSE' && parent && closer === 'ENDIF' && !parent.otherwise) parent.otherwise = [];
    else if (
      opcode === 'ELSE' ||
      Object.values(CLOSERS).includes(opcode) ||
      (parent && /^(END|BGNSUB)$/.test(opcode))
    ) {
      fail(
        at,
        parent
          ? `expected ${closer} for line ${parent.instruction.at.line}, but found ${opcode}`
          : `${opcode} closes nothing`,
      );
    } else if (opcode === 'BGNSUB') subroutines.set(number, node);
    else if (!parent && hasEnded) fail(at, 'only subroutines can follow END');
    else if (opcode === 'END') hasEnded = true;
    else {
      checkPlace(instruction, open);
      (parent?.otherwise ?? parent?.body ?? main).push(node);
    }
    if (CLOSERS[opcode] && open.push(node) > MAX_NESTING)
      fail(at, `control flow is nested more than ${MAX_NESTING} deep`);
  });
  const unclosed = open.at(-1)?.instruction;
  if (unclosed) fail(unclosed.at, `${unclosed.opcode} has no ${CLOSERS[unclosed.opcode]}`);
  if (!hasEnded) fail(end, 'the program has no END');
  for (const { at, opcode, label } of instructions) {
    if (/^CAL(LNZ)?$/.test(opcode) && !subroutines.has(label ?? -1)) fail(at, `${opcode} needs the number of a BGNSUB`);
  }
  return { main, subroutines };
}

function checkPlace({ at, opcode }: Instruction, open: readonly Node[]): void {
  const enclosers = ENCLOSERS[opcode];
  if (enclosers && !open.some(({ instruction }) => enclosers.includes(instruction.opcode))) {
    fail(at, `${opcode} must be inside ${enclosers.join(' or ')}`);
  }
  if (opcode !== 'CASE' && opcode !== 'DEFAULT') return;
  const parent = open.at(-1);
  if (parent?.instruction.opcode !== 'SWITCH') fail(at, `${opcode} must be directly inside SWITCH`);
  if (opcode === 'DEFAULT' && parent.body.some(({ instruction }) => instruction.opcode === opcode)) {
    fail(at, 'a SWITCH can have only one DEFAULT');
  }
}
