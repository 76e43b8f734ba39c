import { fail, type Position } from './program.js';

const BLANKS = /(?:[\s\uFEFF]+|(?:#|\/\/)[^\n]*)*/y;
const WORD = /\w+/y;
const INTEGER = /\d+(?!\w)/y;

/** A place in TGSI text. Blanks and line comments may stand between any two tokens. */
export class Reader {
  private offset = 0;
  private line = 1;
  private lineStart = 0;

  constructor(private readonly text: string) {
    this.advance(0);
  }

  get at(): Position {
    return { line: this.line, column: this.offset - this.lineStart + 1 };
  }

  get done(): boolean {
    return this.offset >= this.text.length;
  }

  /** `pattern` must be sticky. */
  peek(pattern: RegExp = WORD): string | null {
    pattern.lastIndex = this.offset;
    return pattern.exec(this.text)?.[0] ?? null;
  }

  take(pattern: RegExp, what: string): string {
    const found = this.peek(pattern) ?? this.unexpected(what);
    this.advance(found.length);
    return found;
  }

  word(what: string): string {
    return this.take(WORD, what).toUpperCase();
  }

  integer(): number {
    const { at } = this;
    const value = Number(this.take(INTEGER, 'a whole number'));
    return value < 2 ** 31 ? value : fail(at, `${value} is too large`);
  }

  accept(symbol: string): boolean {
    if (!this.text.startsWith(symbol, this.offset)) return false;
    this.advance(symbol.length);
    return true;
  }

  expect(symbol: string): void {
    if (!this.accept(symbol)) this.unexpected(`'${symbol}'`);
  }

  unexpected(what: string): never {
    const found = this.peek(/\w{1,40}|[!-~]/y);
    return fail(
      this.at,
      `expected ${what}, but found ${found ? `'${found}'` : this.done ? 'the end' : 'a stray character'}`,
    );
  }

  private advance(length: number): void {
    this.offset += length;
    const blanks = this.peek(BLANKS) ?? '';
    for (let at = blanks.indexOf('\n'); at >= 0; at = blanks.indexOf('\n', at + 1)) {
      this.line++;
      this.lineStart = this.offset + at + 1;
    }
    this.offset += blanks.length;
  }
}
