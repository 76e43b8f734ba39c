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
const SPACE = 32;
const HASH = 35;

// Shaders are compiled before this code is warm, and regular expressions run as machine code from the start.
const WORD = /\w+/y;
/** Takes anything that looks like a number; the parser decides whether it is one. */
const NUMBER = /0[xX][\w.]*|\.?\d(?:[eE][+-]|[\w.])*/y;
const OPERATOR = /<<=?|>>=?|\+\+|--|&&|\|\||\^\^|[-=*+/<>!&|^%]=?/y;
/** Blanks, and a comment to the end of the line. */
const BLANKS = /[ \t\v\f]*(?:\/\/[^\n]*)?/y;
/** Stops at the end of the line or at a block comment. */
const PLAIN_TEXT = /[^\n/]*(?:\/\/[^\n]*|\/(?!\*)[^\n/]*)?/y;

enum Starts {
  Other,
  Word,
  Number,
  Dot,
  Punctuation,
  Operator,
  Blank,
  Slash,
  Newline,
}

/** What each ASCII character starts. */
const STARTS = new Uint8Array(128);
for (const [characters, starts] of [
  ['abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_', Starts.Word],
  ['0123456789', Starts.Number],
  ['.', Starts.Dot],
  ['(),;[]{}?:~#', Starts.Punctuation],
  ['=*+-<>!&|^%', Starts.Operator],
  [' \t\v\f', Starts.Blank],
  ['/', Starts.Slash],
  ['\n', Starts.Newline],
] as const) {
  for (let i = 0; i < characters.length; i++) STARTS[characters.charCodeAt(i)] = starts;
}

export class Scanner {
  line = 1;
  file = 0;
  /** Nothing but blanks and comments came before the last token on its line. */
  startedLine = false;
  private atLineStart = true;
  private readonly text: string;
  private offset = 0;
  private lineStart = 0;
  /** Where line continuations were cut out, last first. Each still counts as a line. */
  private readonly splices: number[] = [];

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

  /** Only a directive is given the newline that ends it. */
  next(inDirective: boolean): Token {
    const { text } = this;
    const before = this.offset;
    let start = before < text.length && text.charCodeAt(before) === SPACE ? before + 1 : before;
    let starts = this.classify(start);
    while (starts >= Starts.Blank) {
      if (starts !== Starts.Newline) {
        const after = this.skipBlanks(start);
        if (after === start) break;
        start = after;
      } else if (inDirective) break;
      else this.endLine(++start);
      starts = this.classify(start);
    }
    if (this.splices.length > 0) this.countSplices(start);

    let kind: Token['kind'] = 'symbol';
    let end = start + 1;
    if (starts === Starts.Word) {
      kind = 'word';
      end = this.matchEnd(WORD, start);
    } else if (starts === Starts.Number || (starts === Starts.Dot && this.classify(end) === Starts.Number)) {
      kind = 'number';
      end = this.matchEnd(NUMBER, start);
    } else if (starts === Starts.Operator || starts === Starts.Slash) end = this.matchEnd(OPERATOR, start);
    else if (starts === Starts.Newline) kind = 'newline';
    else if (starts === Starts.Other) kind = start < text.length ? 'other' : 'end';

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
    this.startedLine = this.atLineStart;
    this.atLineStart = false;
    this.offset = end;
    if (starts === Starts.Newline) this.endLine(end);
    return token;
  }

  /** From the start of a line, moves to the next `#` that begins one, or to the end, without making tokens. */
  skipToDirective(): void {
    const { text } = this;
    while (this.offset < text.length) {
      this.offset = this.skipBlanks(this.offset);
      if (this.offset < text.length && text.charCodeAt(this.offset) === HASH) return;
      this.skipLine();
    }
  }

  /** Moves past the end of this line, which a block comment may carry on to a later one. */
  skipLine(): void {
    const { text } = this;
    let at = this.offset;
    while (at < text.length) {
      at = this.matchEnd(PLAIN_TEXT, at);
      if (at < text.length && text.charCodeAt(at) === NEWLINE) {
        this.endLine(++at);
        break;
      }
      at = this.skipBlanks(at);
    }
    this.offset = at;
  }

  private classify(at: number): Starts {
    const code = at < this.text.length ? this.text.charCodeAt(at) : 0;
    return code < 128 ? STARTS[code] : Starts.Other;
  }

  private matchEnd(pattern: RegExp, start: number): number {
    pattern.lastIndex = start;
    pattern.test(this.text);
    return pattern.lastIndex;
  }

  private endLine(nextStart: number): void {
    this.line++;
    this.lineStart = nextStart;
    this.atLineStart = true;
  }

  private countSplices(upTo: number): void {
    const { splices } = this;
    while (splices.length > 0 && splices[splices.length - 1] <= upTo) {
      this.lineStart = Math.max(this.lineStart, splices.pop() as number);
      this.line++;
    }
  }

  /** Skips comments too. */
  private skipBlanks(start: number): number {
    let at = this.matchEnd(BLANKS, start);
    while (this.text.startsWith('/*', at)) at = this.matchEnd(BLANKS, this.skipBlockComment(at));
    return at;
  }

  private skipBlockComment(start: number): number {
    const { text, line, file } = this;
    const end = text.indexOf('*/', start + 2);
    if (end < 0) abort({ line, file, column: start - this.lineStart + 1 }, '/*', 'unexpected end of file in a comment');
    const comment = text.slice(start, end);
    for (let at = comment.indexOf('\n'); at >= 0; at = comment.indexOf('\n', at + 1)) {
      this.line++;
      this.lineStart = start + at + 1;
    }
    return end + 2;
  }
}

/** The value of a decimal, octal or hexadecimal literal with an optional `u`, or NaN. */
export function integerValue(text: string): number {
  const match = /^(?:([1-9]\d*|0[xX][\da-fA-F]+)|(0[0-7]*))[uU]?$/.exec(text);
  if (!match) return Number.NaN;
  return match[1] ? Number(match[1]) : Number.parseInt(match[2], 8);
}
