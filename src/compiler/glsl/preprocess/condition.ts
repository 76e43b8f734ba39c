import { abort } from '../diagnostics.js';
import { PRECEDENCE } from '../precedence.js';
import { Expander, type MacroTable, readerOf } from './macros.js';
import { integerValue, type Token } from './scanner.js';

const MAX_NESTING = 256;

const OPERATORS: Record<string, (a: number, b: number) => number | boolean> = {
  '||': (a, b) => a !== 0 || b !== 0,
  '&&': (a, b) => a !== 0 && b !== 0,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '&': (a, b) => a & b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
  '<=': (a, b) => a <= b,
  '>=': (a, b) => a >= b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': Math.imul,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
};

/** Evaluates the integer expressions of `#if`, `#elif` and `#line`. */
export class DirectiveExpression {
  private readonly expander: Expander;
  private token: Token;
  private nesting = 0;

  constructor(
    private readonly macros: MacroTable,
    tokens: readonly Token[],
    private readonly end: Token,
  ) {
    this.expander = new Expander(macros, readerOf(tokens, end));
    this.token = this.expander.next();
  }

  get done(): boolean {
    return this.token === this.end;
  }

  expectEnd(): void {
    if (!this.done) abort(this.token, this.token.text, 'unexpected token after the expression');
  }

  /** An operand that `&&` or `||` skips is not `live`, and may be undefined or divide by zero. */
  evaluate(minimum = 1, live = true): number {
    let left = this.operand(live);
    for (;;) {
      const operator = this.token;
      const { text } = operator;
      const level = PRECEDENCE.get(text) ?? 0;
      if (level < minimum || text === '^^') return left;
      this.advance();
      const skipped = (text === '&&' && left === 0) || (text === '||' && left !== 0);
      const right = this.evaluate(level + 1, live && !skipped);
      if (live && right === 0 && (text === '/' || text === '%')) abort(operator, text, 'division by zero');
      if (live && right >>> 0 > 31 && (text === '<<' || text === '>>')) abort(operator, text, 'shift is out of range');
      left = Number(OPERATORS[text](left, right)) | 0;
    }
  }

  private advance(): Token {
    const { token } = this;
    this.token = this.expander.next();
    return token;
  }

  private operand(live: boolean): number {
    if (this.token.text === 'defined') return this.defined();
    const token = this.advance();
    if (token.kind === 'number') {
      const value = integerValue(token.text);
      if (!(value <= 0xffffffff)) abort(token, token.text, 'not a 32-bit integer');
      return value | 0;
    }
    if (token.kind === 'word') return live ? abort(token, token.text, 'undefined macro in an expression') : 0;
    if (++this.nesting > MAX_NESTING) abort(token, token.text, 'expression is nested too deeply');
    let value: number;
    if (token.text === '(') {
      value = this.evaluate(1, live);
      if (this.advance().text !== ')') abort(token, '(', 'missing closing parenthesis');
    } else if (token.text === '!') value = Number(this.operand(live) === 0);
    else if (token.text === '-') value = -this.operand(live) | 0;
    else if (token.text === '+') value = this.operand(live);
    else if (token.text === '~') value = ~this.operand(live);
    else abort(token, token.text.trim(), 'syntax error in a preprocessor expression');
    this.nesting--;
    return value;
  }

  private defined(): number {
    const { expander, token } = this;
    if (expander.insideMacro) abort(token, 'defined', 'may not be the result of macro expansion');
    let name = expander.nextUnexpanded();
    if (name.text === '(') {
      name = expander.nextUnexpanded();
      if (expander.nextUnexpanded().text !== ')') abort(token, 'defined', 'missing closing parenthesis');
    }
    if (name.kind !== 'word') abort(token, 'defined', 'macro name expected');
    this.advance();
    return Number(this.macros.has(name.text));
  }
}
