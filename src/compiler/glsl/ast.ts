import type { Position } from './diagnostics.js';
import type { ShaderExtension, Stage, Version } from './options.js';
import type { Precision, Type } from './types.js';

export interface Variable {
  readonly kind: 'variable';
  readonly name: string;
  /** A uniform block is a uniform whose type is a block, or an array of them. */
  type: Type;
  readonly storage: 'local' | 'global' | 'uniform' | 'in' | 'out';
  readonly builtin: boolean;
  precision: Precision | null;
  readOnly: boolean;
  /** The bits of each scalar of a constant. */
  value: readonly number[] | null;
  invariant: boolean;
  interpolation: 'smooth' | 'flat' | 'noperspective';
  sampling: 'center' | 'centroid' | 'sample';
  /** From the layout qualifier; -1 without one. */
  location: number;
  blendIndex: number;
  /** How many expressions assign to it, its initialiser aside. */
  writes: number;
  /** Some expression names it, reachable or not. */
  referenced: boolean;
  /** The index of an enclosing `for` loop, under the rules of GLSL ES 1.00 appendix A. */
  isLoopIndex: boolean;
  /** The index of a loop that is unrolled. */
  isUnrolled: boolean;
  /** The highest constant that indexes it. */
  maxIndex: number;
  /** The subscripts that are not constant, of the arrays in it that are too long to select from. */
  readonly subscripts: Expression[];
}

export function newVariable(name: string, type: Type, storage: Variable['storage'], builtin = false): Variable {
  return {
    kind: 'variable',
    name,
    type,
    storage,
    builtin,
    precision: null,
    readOnly: storage === 'uniform' || storage === 'in',
    value: null,
    invariant: false,
    interpolation: 'smooth',
    sampling: 'center',
    location: -1,
    blendIndex: 0,
    writes: 0,
    referenced: false,
    isLoopIndex: false,
    isUnrolled: false,
    maxIndex: -1,
    subscripts: [],
  };
}

export interface Parameter {
  readonly variable: Variable;
  readonly direction: 'in' | 'out' | 'inout';
}

export interface UserFunction {
  readonly name: string;
  readonly at: Position;
  readonly returnType: Type;
  parameters: readonly Parameter[];
  body: readonly Statement[] | null;
  readonly callees: Set<UserFunction>;
  /** The global and built-in variables that its own body names. */
  readonly globals: Set<Variable>;
  returnCount: number;
  /** Roughly the number of instructions that it lowers to. */
  weight: number;
  /** It writes something other than its locals and parameters, or discards. */
  impure: boolean;
}

// An expression's traits include those of its operands.
/** Not a constant expression. */
export const RUNTIME = 1;
/** Depends on more than constants and loop indices. */
export const NOT_CONSTANT_INDEX = 2;
/** Not allowed in a global's initialiser, even by WebGL's relaxed rule. */
export const NOT_GLOBAL_INITIALIZER = 4;
/** May write a variable or discard. */
export const EFFECTS = 8;
export const DYNAMIC = RUNTIME | NOT_CONSTANT_INDEX | NOT_GLOBAL_INITIALIZER;

export type Operation =
  | { readonly kind: 'literal'; readonly bits: readonly number[] }
  | { readonly kind: 'variable'; readonly variable: Variable }
  /** Operands: the struct. */
  | { readonly kind: 'field'; readonly field: number }
  | { readonly kind: 'swizzle'; readonly components: readonly number[] }
  | { readonly kind: 'unary' | 'binary'; readonly operator: string }
  /** `operator` is empty for plain assignment. `x++` is `x += 1` that yields the old value. */
  | { readonly kind: 'assign'; readonly operator: string; readonly yieldsOld: boolean }
  | { readonly kind: 'builtin'; readonly name: string }
  | { readonly kind: 'call'; readonly callee: UserFunction }
  | { readonly kind: 'index' | 'conditional' | 'sequence' | 'construct' };

export interface Expression {
  readonly operation: Operation;
  readonly operands: readonly Expression[];
  readonly type: Type;
  readonly traits: number;
  readonly depth: number;
  /** Roughly the number of instructions that it lowers to. */
  readonly weight: number;
}

export interface Loop {
  readonly kind: 'loop';
  /** Runs before the condition on every trip: the condition may declare a variable. */
  readonly prelude: Statement | null;
  readonly condition: Expression | null;
  readonly step: Expression | null;
  readonly body: Statement;
  readonly testsFirst: boolean;
}

export interface SwitchCase {
  /** null stands for `default`. */
  readonly labels: (number | null)[];
  readonly body: Statement[];
}

export type Statement =
  | { readonly kind: 'expression'; readonly expression: Expression }
  | { readonly kind: 'declare'; readonly variable: Variable; readonly initializer: Expression | null }
  | { readonly kind: 'block'; readonly body: readonly Statement[] }
  | { readonly kind: 'if'; readonly condition: Expression; readonly yes: Statement; readonly no: Statement | null }
  | Loop
  /** `body` once for each of the index's values, given as bits. */
  | {
      readonly kind: 'unrolled';
      readonly index: Variable;
      readonly values: readonly number[];
      readonly body: Statement;
    }
  /** A label can skip a declaration, so the `locals` are declared ahead, and the cases only assign to them. */
  | {
      readonly kind: 'switch';
      readonly selector: Expression;
      readonly locals: readonly Variable[];
      readonly cases: readonly SwitchCase[];
    }
  | { readonly kind: 'return'; readonly value: Expression | null }
  | { readonly kind: 'break' | 'continue' | 'discard' };

/** A shader that has passed every compile-time check. */
export interface TranslationUnit {
  readonly stage: Stage;
  readonly version: Version;
  readonly extensions: ReadonlySet<ShaderExtension>;
  readonly invariantAll: boolean;
  /** Declared uniforms, inputs and outputs, in order. */
  readonly interface: readonly Variable[];
  /** The built-in variables that the shader names or redeclares. */
  readonly builtins: ReadonlyMap<string, Variable>;
  /** The declarations of plain globals. */
  readonly globals: readonly Statement[];
  readonly main: UserFunction;
  /** The variables that `main`, what it calls, or a global's initialiser names. */
  readonly active: ReadonlySet<Variable>;
  readonly viewCount: number;
}

/** The variable that an expression selects a part of. */
export function rootVariable(expression: Expression): Variable | null {
  const { operation, operands } = expression;
  if (operation.kind === 'variable') return operation.variable;
  const selects = operation.kind === 'field' || operation.kind === 'swizzle' || operation.kind === 'index';
  return selects ? rootVariable(operands[0]) : null;
}
