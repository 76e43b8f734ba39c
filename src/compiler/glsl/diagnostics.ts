export interface Position {
  readonly line: number;
  readonly column: number;
  /** The source string number, which only `#line` changes. */
  readonly file: number;
}

export interface Diagnostic extends Position {
  readonly severity: 'error' | 'warning';
  readonly message: string;
}

export function diagnostic(
  severity: Diagnostic['severity'],
  at: Position,
  subject: string,
  reason: string,
): Diagnostic {
  const shown = subject.length > 80 ? `${subject.slice(0, 80)}...` : subject;
  return { severity, line: at.line, column: at.column, file: at.file, message: `'${shown}' : ${reason}` };
}

export class CompileError extends Error {
  constructor(
    readonly diagnostic: Diagnostic,
    /** Parsing can resume after the statement at fault. */
    readonly recoverable: boolean,
  ) {
    super(diagnostic.message);
  }
}

export function fail(at: Position, subject: string, reason: string): never {
  throw new CompileError(diagnostic('error', at, subject, reason), true);
}

export function abort(at: Position, subject: string, reason: string): never {
  throw new CompileError(diagnostic('error', at, subject, reason), false);
}

export class LinkError extends Error {}

export function failLink(reason: string): never {
  throw new LinkError(reason);
}

export function formatLog(diagnostics: readonly Diagnostic[]): string {
  return diagnostics.map((d) => `${d.severity.toUpperCase()}: ${d.file}:${d.line}: ${d.message}\n`).join('');
}
