import { type Block, Target } from '../../ir/index.js';
import type { Loop, Statement } from '../ast.js';
import { evaluate } from './expressions.js';
import { prepareDeclaration } from './functions.js';
import type { Lowering } from './lowering.js';
import { type Place, store } from './places.js';

/** Where each kind of jump goes from a statement. */
export interface Exits {
  readonly returns: { readonly target: Target; readonly result: Place };
  readonly breaks: { readonly block: Block } | null;
  readonly continues: { readonly block: Block } | null;
}

type Of<Kind extends Statement['kind']> = Extract<Statement, { kind: Kind }>;

export function lowerStatements(l: Lowering, statements: readonly Statement[], exits: Exits): void {
  for (const statement of statements) lowerStatement(l, statement, exits);
}

export function lowerDeclaration(l: Lowering, { variable, initializer }: Of<'declare'>): void {
  if (initializer) prepareDeclaration(l, variable, initializer)();
  else l.declare(variable, null);
}

function lowerStatement(l: Lowering, statement: Statement, exits: Exits): void {
  const { b } = l;
  if (!b.reachable) return;
  l.enter(1);
  switch (statement.kind) {
    case 'expression':
      evaluate(l, statement.expression);
      break;
    case 'declare':
      lowerDeclaration(l, statement);
      break;
    case 'block':
      lowerStatements(l, statement.body, exits);
      break;
    case 'if': {
      const { condition, yes, no } = statement;
      b.if(
        evaluate(l, condition)[0],
        () => lowerStatement(l, yes, exits),
        () => no && lowerStatement(l, no, exits),
      );
      break;
    }
    case 'loop':
      lowerLoop(l, statement, exits);
      break;
    case 'unrolled':
      lowerUnrolled(l, statement, exits);
      break;
    case 'switch':
      lowerSwitch(l, statement, exits);
      break;
    case 'return':
      if (statement.value) store(exits.returns.result, evaluate(l, statement.value));
      b.jump(exits.returns.target.block);
      break;
    case 'discard':
      b.discard();
      // The lane runs on for its neighbours' derivatives, unless this may be its way out of a loop.
      if (l.loopDepth > 0) b.jump(l.end.block);
      break;
    default: {
      const target = statement.kind === 'break' ? exits.breaks : exits.continues;
      if (target) b.jump(target.block);
    }
  }
  l.leave();
}

function lowerLoop(l: Lowering, loop: Loop, exits: Exits): void {
  const { b } = l;
  const test = (exit: Block): void => {
    if (loop.prelude) lowerStatement(l, loop.prelude, exits);
    if (!loop.condition || !b.reachable) return;
    const goesOn = b.label();
    b.branch(evaluate(l, loop.condition)[0], goesOn, exit);
    b.place(goesOn);
  };
  l.loopDepth++;
  b.loop(
    (exit, next) => {
      if (loop.testsFirst) test(exit);
      lowerStatement(l, loop.body, { returns: exits.returns, breaks: { block: exit }, continues: { block: next } });
    },
    (exit) => {
      if (loop.step && b.reachable) evaluate(l, loop.step);
      if (!loop.testsFirst) test(exit);
    },
  );
  l.loopDepth--;
}

function lowerUnrolled(l: Lowering, { index, values, body }: Of<'unrolled'>, { returns }: Exits): void {
  const breaks = new Target(l.b);
  for (const bits of values) {
    const continues = new Target(l.b);
    l.bind(index, l.temporary([l.b.int(bits)]));
    lowerStatement(l, body, { returns, breaks, continues });
    continues.place();
  }
  breaks.place();
}

function lowerSwitch(l: Lowering, { selector, locals, cases }: Of<'switch'>, exits: Exits): void {
  const { b } = l;
  const [value] = evaluate(l, selector);
  for (const variable of locals) l.declare(variable, null);
  const breaks = new Target(b);
  const starts = cases.map(() => new Target(b));
  let fallback = breaks;
  cases.forEach(({ labels }, i) => {
    if (labels.includes(null)) fallback = starts[i];
    else {
      const matches = labels.map((label) => b.alu('ieq', value, b.int(label ?? 0)));
      b.jumpIf(l.m.reduce('or', matches), starts[i].block);
    }
  });
  b.jump(fallback.block);
  cases.forEach(({ body }, i) => {
    starts[i].place();
    lowerStatements(l, body, { ...exits, breaks });
  });
  breaks.place();
}
