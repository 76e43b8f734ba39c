import { fail } from '../diagnostics.js';
import type { Token } from '../preprocess/scanner.js';
import { type Field, type StructType, structOf, type Type } from '../types.js';
import { MAX_TYPE_SIZE, parseArraySuffix } from './expressions.js';
import type { Parser } from './parser.js';
import { allowOnly, parseQualifiers, precisionOf, type Qualifiers, rowMajorOf } from './qualifiers.js';

const MAX_STRUCT_NESTING = 4;

export function parseType(p: Parser): Type {
  if (p.at('struct')) return parseArraySuffix(p, parseStruct(p));
  const type = p.typeNamed() ?? p.unexpected('a type');
  p.advance();
  return parseArraySuffix(p, type);
}

/** Checks a type for something that holds a value and has no initialiser to give it a size. */
export function requireComplete(name: Token, type: Type): void {
  if (type.kind === 'void') fail(name, name.text, "illegal use of type 'void'");
  if (type.kind === 'array' && type.length === 0) fail(name, name.text, 'array must have a size');
}

function parseStruct(p: Parser): StructType {
  const keyword = p.advance();
  const name = p.at('{') ? null : p.identifier();
  const { members } = parseMembers(p, (q) => {
    allowOnly(q, 'a structure member', ['precision']);
    return false;
  });
  const type = structOf(name?.text ?? '<anonymous>', members);
  if (type.nesting > MAX_STRUCT_NESTING) {
    fail(keyword, type.name, `exceeds the maximum structure nesting level of ${MAX_STRUCT_NESTING}`);
  }
  if (type.size > MAX_TYPE_SIZE) fail(keyword, type.name, 'structure too large');
  if (name) p.declare(name, type);
  return type;
}

/** Parses the braces of a uniform block. */
export function parseBlockType(p: Parser, name: Token, rowMajor: boolean): { type: StructType; names: Token[] } {
  const { members, names } = parseMembers(p, (q) => {
    allowOnly(q, 'a block member', q.words.storage === 'uniform' ? ['precision', 'storage'] : ['precision'], [
      'row_major',
    ]);
    return rowMajorOf(q, rowMajor);
  });
  const type = structOf(name.text, members, true);
  if (type.hasSampler) fail(name, name.text, 'samplers are not allowed in uniform blocks');
  if (type.size > MAX_TYPE_SIZE) fail(name, name.text, 'uniform block too large');
  return { type, names };
}

/** `qualify` checks a member's qualifiers, and tells whether it is row-major. */
function parseMembers(
  p: Parser,
  qualify: (q: Qualifiers) => boolean,
): { members: Omit<Field, 'offset'>[]; names: Token[] } {
  const members: Omit<Field, 'offset'>[] = [];
  const names = new Map<string, Token>();
  p.expect('{');
  do {
    const q = parseQualifiers(p);
    const rowMajor = qualify(q);
    if (p.at('struct')) fail(p.token, 'struct', 'embedded struct definitions are not allowed');
    const base = parseType(p);
    const precision = precisionOf(p, q, base);
    do {
      const name = p.identifier();
      const type = parseArraySuffix(p, base);
      p.checkName(name);
      requireComplete(name, type);
      if (names.has(name.text)) fail(name, name.text, 'duplicate field name');
      names.set(name.text, name);
      members.push({ name: name.text, type, precision, rowMajor });
    } while (p.accept(','));
    p.expect(';');
  } while (!p.accept('}'));
  return { members, names: [...names.values()] };
}
