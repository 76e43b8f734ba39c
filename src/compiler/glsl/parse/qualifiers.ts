import type { Variable } from '../ast.js';
import { fail } from '../diagnostics.js';
import { integerValue, type Token } from '../preprocess/scanner.js';
import { elementOf, type Precision, type Type } from '../types.js';
import type { Parser } from './parser.js';

/** The groups of qualifiers, in the order that they must come in. */
const GROUPS = {
  invariant: ['invariant'],
  interpolation: ['smooth', 'flat', 'noperspective'],
  layout: ['layout'],
  sampling: ['centroid', 'sample'],
  constant: ['const'],
  storage: ['attribute', 'varying', 'uniform', 'in', 'out', 'inout'],
  precision: ['lowp', 'mediump', 'highp'],
} as const;

type Group = keyof typeof GROUPS;

const ORDER = Object.keys(GROUPS) as Group[];
const GROUP_OF = new Map<string, Group>(ORDER.flatMap((group) => GROUPS[group].map((word) => [word, group] as const)));

export interface Qualifiers {
  readonly at: Token;
  readonly words: { -readonly [G in Group]?: (typeof GROUPS)[G][number] };
  /** The layout qualifiers; -1 stands for no value. */
  readonly layout: ReadonlyMap<string, number>;
}

const NO_LAYOUT: ReadonlyMap<string, number> = new Map();
const VALUED_LAYOUTS = ['location', 'index', 'num_views'];

export function parseQualifiers(p: Parser): Qualifiers {
  const at = p.token;
  const words: Partial<Record<Group, string>> = {};
  let layout = NO_LAYOUT;
  for (let reached = -1; p.keyword() === 'qualifier'; ) {
    const token = p.advance();
    const group = GROUP_OF.get(token.text) as Group;
    if (words[group]) fail(token, token.text, `cannot be combined with '${words[group]}'`);
    const rank = ORDER.indexOf(group);
    const followsLayout = ORDER[reached] === 'layout' && group === 'interpolation';
    if (rank < reached && !followsLayout) fail(token, token.text, `must come before '${words[ORDER[reached]]}'`);
    reached = rank;
    words[group] = token.text;
    if (group === 'layout') layout = parseLayout(p);
  }
  return { at, words: words as Qualifiers['words'], layout };
}

function parseLayout(p: Parser): Map<string, number> {
  const layout = new Map<string, number>();
  p.expect('(');
  do {
    const name = p.identifier();
    const { text } = name;
    if (text === 'shared' || text === 'packed') fail(name, text, 'Only std140 layout is allowed in WebGL');
    let value = -1;
    if (VALUED_LAYOUTS.includes(text)) {
      p.expect('=');
      value = integerValue(p.token.text);
      if (!(value <= 0x7fffffff)) p.unexpected('a non-negative integer');
      p.advance();
    }
    if (text === 'row_major' || text === 'column_major') layout.set('row_major', Number(text === 'row_major'));
    else layout.set(text, value);
  } while (p.accept(','));
  p.expect(')');
  return layout;
}

/** Rejects every qualifier outside the given groups and layout names. `row_major` stands for `column_major` too. */
export function allowOnly(
  q: Qualifiers,
  where: string,
  groups: readonly Group[],
  layouts: readonly string[] = [],
): void {
  for (const group in q.words) {
    if (group !== 'layout' && !groups.includes(group as Group)) {
      fail(q.at, q.words[group as Group] as string, `qualifier is not allowed on ${where}`);
    }
  }
  if (q.layout === NO_LAYOUT) return;
  for (const name of q.layout.keys()) {
    if (!layouts.includes(name)) fail(q.at, name, `layout qualifier is not allowed on ${where}`);
  }
}

export function rowMajorOf(q: Qualifiers, inherited: boolean): boolean {
  return (q.layout.get('row_major') ?? Number(inherited)) === 1;
}

/** The declared or default precision; null for a type that has none. */
export function precisionOf(p: Parser, q: Qualifiers, type: Type): Precision | null {
  const element = elementOf(type);
  const declared = q.words.precision;
  if (element.kind !== 'basic' || element.scalar === 'bool') {
    return declared ? fail(q.at, declared, `illegal type for a precision qualifier: '${element.name}'`) : null;
  }
  const name = element.sampler ? element.name : element.scalar === 'float' ? 'float' : 'int';
  return declared ?? p.defaultPrecision(name) ?? fail(q.at, element.name, `No precision specified for (${name})`);
}

export function storageOf(p: Parser, q: Qualifiers): Variable['storage'] {
  const { storage, constant } = q.words;
  if (!storage) return p.atGlobalScope ? 'global' : 'local';
  if (constant) fail(q.at, storage, "cannot be combined with 'const'");
  if (!p.atGlobalScope) fail(q.at, storage, 'only allowed at global scope');
  if (storage === 'inout') fail(q.at, storage, 'only allowed on function parameters');
  if (storage === 'uniform') return storage;
  if (storage === 'varying') return p.stage === 'vertex' ? 'out' : 'in';
  if (storage === 'attribute')
    return p.stage === 'vertex' ? 'in' : fail(q.at, storage, 'supported in vertex shaders only');
  if (p.version === 100) fail(q.at, storage, 'storage qualifier supported in GLSL ES 3.00 and above only');
  return storage;
}
