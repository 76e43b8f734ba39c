import { abort, type Position } from '../diagnostics.js';

export interface Token extends Position {
  /** `other` is a character outside GLSL's set: an error only if it survives preprocessing. */
  readonly kind: 'word' | 'number' | 'symbol' | 'other' | 'newline' | 'end';
  readonly text: string;
  readonly spaced: boolean;
  /** Names a macro that was being expanded when it was read, so it never expands. */
  frozen: boolean;
}

const NEWLINE = 10;
const HASH = 35;
const STAR = 42;
const DOT = 46;
const SLASH = 47;
const EQUALS = 61;

const isDigit = (c: number): boolean => c >= 48 && c <= 57;
const isLetter = (c: number): boolean => (c >= 97 && c <= 122) || (c >= 65 && c <= 90) || c === 95;
const isBlank = (c: number): boolean => c === 32 || c === 9 || c === 11 || c === 12;

export class Scanner {
  line = 1;
  file = 0;
  private readonly text: string;
  private offset = 0;
  private lineStart = 0;
  /** Where line continuations were cut out, last first. Each still counts as a line. */
  private readonly splices: number[] = [];
  private nextBlockComment = -1;

  constructor(
    source: string,
    private readonly maxTokenLength: number,
  ) {
    let text = source.includes('\r') ? source.replace(/\r\n?/g, '\n') : source;
    if (text.includes('\\\n')) {
      text = text.replace(/\\\n/g, (_, at: number) => {
        this.splices.push(at - 2 * this.splices.length);
        return '';
      });
      this.splices.reverse();
    }
    this.text = text;
  }

  next(): Token {
    const { text, splices } = this;
    const before = this.offset;
    const start = this.skipBlanks();
    while (splices.length > 0 && splices[splices.length - 1] <= start) {
      this.lineStart = Math.max(this.lineStart, splices.pop() as number);
      this.line++;
    }
    let kind: Token['kind'];
    let end = start + 1;
    const c = start < text.length ? text.charCodeAt(start) : -1;
    if (isLetter(c)) {
      kind = 'word';
      for (; end < text.length; end++) {
        const d = text.charCodeAt(end);
        if (!((d >= 97 && d <= 122) || (d >= 65 && d <= 90) || d === 95 || (d >= 48 && d <= 57))) break;
      }
    } else if (c === NEWLINE) {
      kind = 'newline';
    } else if (c < 0) {
      kind = 'end';
      end = start;
    } else if (isDigit(c) || (c === DOT && isDigit(text.charCodeAt(end)))) {
      kind = 'number';
      end = this.numberEnd(start);
    } else {
      const length = this.symbolLength(start);
      kind = length > 0 ? 'symbol' : 'other';
      end = start + Math.max(length, 1);
    }
    const token: Token = {
      kind,
      text: text.slice(start, end),
      line: this.line,
      column: start - this.lineStart + 1,
      file: this.file,
      spaced: start > before,
      frozen: false,
    };
    if (end - start > this.maxTokenLength) {
      abort(token, token.text, `token is longer than ${this.maxTokenLength} characters`);
    }
    this.offset = end;
    if (c === NEWLINE) this.startLine(end);
    return token;
  }

  /** From the start of a line, moves to the next `#` that begins one, or to the end, without making tokens. */
  skipToDirective(): void {
    while (this.skipBlanks() < this.text.length && this.text.charCodeAt(this.offset) !== HASH) this.skipLine();
  }

  /** Moves past the end of this line, which a block comment may carry on to a later one. */
  skipLine(): void {
    const { text } = this;
    for (;;) {
      const end = this.find('\n');
      if (this.nextBlockComment < this.offset) this.nextBlockComment = this.find('/*');
      if (this.nextBlockComment >= end) {
        this.offset = Math.min(end + 1, text.length);
        if (end < text.length) this.startLine(end + 1);
        return;
      }
      const slash = this.find('/');
      this.offset = slash;
      if (this.skipBlanks() === slash) this.offset++;
    }
  }

  private find(needle: string): number {
    const at = this.text.indexOf(needle, this.offset);
    return at < 0 ? this.text.length : at;
  }

  private startLine(offset: number): void {
    this.line++;
    this.lineStart = offset;
  }

  private skipBlanks(): number {
    const { text } = this;
    while (this.offset < text.length) {
      const c = text.charCodeAt(this.offset);
      if (isBlank(c)) this.offset++;
      else if (c !== SLASH) break;
      else if (text.charCodeAt(this.offset + 1) === SLASH) this.offset = this.find('\n');
      else if (text.charCodeAt(this.offset + 1) === STAR) this.skipBlockComment();
      else break;
    }
    return this.offset;
  }

  private skipBlockComment(): void {
    const { text, line, file, offset } = this;
    const end = text.indexOf('*/', offset + 2);
    if (end < 0)
      abort({ line, file, column: offset - this.lineStart + 1 }, '/*', 'unexpected end of file in a comment');
    for (let at = offset; at < end; at++) if (text.charCodeAt(at) === NEWLINE) this.startLine(at + 1);
    this.offset = end + 2;
  }

  /** Takes anything that looks like a number; the parser decides whether it is one. */
  private numberEnd(start: number): number {
    const { text } = this;
    const hex = (text.charCodeAt(start + 1) | 32) === 120;
    for (let end = start + 1; ; end++) {
      const c = text.charCodeAt(end);
      const exponentSign = (c === 43 || c === 45) && !hex && (text.charCodeAt(end - 1) | 32) === 101;
      if (!(isDigit(c) || c === DOT || isLetter(c) || exponentSign)) return end;
    }
  }

  private symbolLength(start: number): number {
    const { text } = this;
    const symbol = text[start];
    if ('(),;.[]{}?:~#'.includes(symbol)) return 1;
    if (!'=*+-/<>!&|^%'.includes(symbol)) return 0;
    if (text.charCodeAt(start + 1) === EQUALS) return 2;
    if (text[start + 1] !== symbol || '*/!%'.includes(symbol)) return 1;
    return (symbol === '<' || symbol === '>') && text.charCodeAt(start + 2) === EQUALS ? 3 : 2;
  }
}

/** The value of a decimal, octal or hexadecimal literal with an optional `u`, or NaN. */
export function integerValue(text: string): number {
  const match = /^(?:([1-9]\d*|0[xX][\da-fA-F]+)|(0[0-7]*))[uU]?$/.exec(text);
  if (!match) return Number.NaN;
  return match[1] ? Number(match[1]) : Number.parseInt(match[2], 8);
}
