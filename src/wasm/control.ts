/** Variables and structured control flow. `if` and `for` run while generating; these run in the result. */
import { unsignedLeb } from './bytes.js';
import { COPY, currentFunction, emitEffect, emitValue, emitWrite, Local, MISC } from './code.js';
import { type I32, type Int, i32, type Value } from './scalars.js';

const NO_RESULT = [0x40];

export class Variable<T extends Value> {
  private readonly storage: T;

  constructor(initial: T) {
    this.storage = initial.with(new Local(initial.local.type));
    this.set(initial);
  }

  /** The present value, which a later `set` does not change. */
  get(): T {
    const { local } = this.storage;
    return this.storage.with(emitValue(local.type, COPY, [local]));
  }

  set(value: T): void {
    emitWrite(this.storage.local, COPY, [value.local]);
  }

  update(change: (value: T) => T): void {
    this.set(change(this.get()));
  }
}

export function variable<T extends Value>(initial: T): Variable<T> {
  return new Variable(initial);
}

/** Where a branch goes: the end of a block, or the start of a loop. */
export class Label {
  private readonly depth = ++currentFunction().depth;

  jump(): void {
    emitEffect(0x0c, undefined, unsignedLeb(currentFunction().depth - this.depth));
  }

  jumpIf(condition: I32): void {
    emitEffect(0x0d, [condition.local], unsignedLeb(currentFunction().depth - this.depth));
  }
}

/** For emitters whose nesting does not follow their own calls. Each needs a `close()`. */
export function open(kind: 'block' | 'loop'): Label {
  emitEffect(kind === 'block' ? 0x02 : 0x03, undefined, NO_RESULT);
  return new Label();
}

export function close(): void {
  currentFunction().depth--;
  emitEffect(0x0b);
}

export function block(body: (end: Label) => void): void {
  body(open('block'));
  close();
}

/** Runs the body once, and again each time that it jumps to `again`. */
export function loop(body: (again: Label) => void): void {
  body(open('loop'));
  close();
}

export function when(condition: I32, then: () => void, otherwise?: () => void): void {
  emitEffect(0x04, [condition.local], NO_RESULT);
  currentFunction().depth++;
  then();
  if (otherwise) {
    emitEffect(0x05);
    otherwise();
  }
  close();
}

export function whileLoop(condition: () => I32, body: (exit: Label) => void): void {
  block((exit) =>
    loop((again) => {
      exit.jumpIf(condition().eqz());
      body(exit);
      again.jump();
    }),
  );
}

/** Counts up from `start` while below `end`, as unsigned numbers, so it also walks addresses. */
export function forRange(start: Int, end: Int, step: Int, body: (index: I32, exit: Label) => void): void {
  const counter = variable(i32(start));
  block((exit) => {
    exit.jumpIf(i32(start).geU(end));
    loop((again) => {
      body(counter.get(), exit);
      const next = counter.get().add(step);
      counter.set(next);
      again.jumpIf(next.ltU(end));
    });
  });
}

export function leaveFunction(results: readonly Value[] = []): void {
  emitEffect(
    0x0f,
    results.map((result) => result.local),
  );
}

/** `memory.copy`. On shared memory V8 copies word by word at best, so a vector loop is quicker. */
export function copyMemory(destination: Int, source: Int, bytes: Int): void {
  emitEffect(MISC + 10, [i32(destination).local, i32(source).local, i32(bytes).local], [0, 0]);
}

export function fillMemory(destination: Int, byte: Int, bytes: Int): void {
  emitEffect(MISC + 11, [i32(destination).local, i32(byte).local, i32(bytes).local], [0]);
}
