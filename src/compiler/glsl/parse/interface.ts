import { newVariable, type Variable } from '../ast.js';
import { fail } from '../diagnostics.js';
import type { Token } from '../preprocess/scanner.js';
import { containsType, elementOf, FLOAT, isInteger, lengthOf, type Type } from '../types.js';
import { isDistanceArray } from './builtin-variables.js';
import { parseArraySuffix } from './expressions.js';
import type { Parser } from './parser.js';
import { allowOnly, type Qualifiers, rowMajorOf, storageOf } from './qualifiers.js';
import { parseBlockType, requireComplete } from './specifiers.js';

const BLOCK_LAYOUTS = ['std140', 'row_major'];
const DEPTH_LAYOUTS = ['depth_any', 'depth_greater', 'depth_less'];

/** Checks the qualifiers and type of a shader input or output, and records the qualifiers. */
export function qualifyInputOrOutput(p: Parser, q: Qualifiers, name: Token, variable: Variable): void {
  const { type, storage } = variable;
  const element = elementOf(type);
  const what = `a ${p.stage} shader ${storage}put`;
  const reject = (): never => fail(name, name.text, `${what} cannot be of type '${type.name}'`);
  if (containsType(type, (leaf) => leaf.scalar === 'bool')) reject();
  const holdsIntegers = containsType(type, isInteger);
  if (p.version === 100 && (holdsIntegers || element.kind === 'struct')) reject();

  if (p.stage === 'vertex' && storage === 'in') {
    allowOnly(q, what, ['storage', 'precision'], ['location']);
    if (type.kind !== 'basic') reject();
  } else if (p.stage === 'fragment' && storage === 'out') {
    const layouts = p.extensions.has('WEBGL_blend_func_extended') ? ['location', 'index'] : ['location'];
    allowOnly(q, what, ['invariant', 'storage', 'precision'], layouts);
    if (element.kind !== 'basic' || element.columns > 1) reject();
    variable.blendIndex = q.layout.get('index') ?? 0;
    if (variable.blendIndex > 1) fail(q.at, 'index', 'must be 0 or 1');
    if (q.layout.has('index') && !q.layout.has('location')) fail(q.at, 'index', 'needs a location too');
  } else {
    allowOnly(q, what, ['invariant', 'interpolation', 'sampling', 'storage', 'precision']);
    if (q.words.invariant && storage === 'in' && p.version === 300) fail(q.at, 'invariant', `not allowed on ${what}`);
    if (holdsIntegers && q.words.interpolation !== 'flat') fail(name, name.text, "must use 'flat' interpolation here");
    if (element.kind === 'struct' && (type !== element || element.hasArray || element.nesting > 1)) reject();
  }
  variable.invariant = q.words.invariant !== undefined;
  variable.interpolation = q.words.interpolation ?? 'smooth';
  variable.sampling = q.words.sampling ?? 'center';
  variable.location = q.layout.get('location') ?? -1;
}

export function parseUniformBlock(p: Parser, q: Qualifiers): void {
  const name = p.identifier();
  p.requireVersion300(name, 'uniform blocks are');
  if (storageOf(p, q) !== 'uniform') fail(name, name.text, 'interface blocks must be uniform');
  allowOnly(q, 'a uniform block', ['storage'], BLOCK_LAYOUTS);
  const { type, names } = parseBlockType(p, name, rowMajorOf(q, p.defaultRowMajor));
  p.declare(name, { kind: 'block-name' });
  const instance = p.at(';') ? null : p.identifier();
  const block = newVariable(instance?.text ?? '', instance ? parseArraySuffix(p, type) : type, 'uniform');
  requireComplete(name, block.type);
  if (instance) p.declare(instance, block);
  else for (const [field, member] of names.entries()) p.declare(member, { kind: 'member', block, field });
  p.interface.push(block);
  p.expect(';');
}

/** A declaration that is only qualifiers, such as `layout(row_major) uniform;`. */
export function declareDefaults(p: Parser, q: Qualifiers): void {
  const storage = storageOf(p, q);
  const views = q.layout.get('num_views');
  if (storage === 'uniform' && q.layout.size > 0) {
    allowOnly(q, 'a default layout', ['storage'], BLOCK_LAYOUTS);
    p.defaultRowMajor = rowMajorOf(q, p.defaultRowMajor);
  } else if (storage === 'in' && p.stage === 'vertex' && views !== undefined && p.extensions.has('OVR_multiview2')) {
    allowOnly(q, 'a default layout', ['storage'], ['num_views']);
    if (views < 1 || views > p.limits.maxViews) fail(q.at, 'num_views', `must be from 1 to ${p.limits.maxViews}`);
    if (p.viewCount > 0 && p.viewCount !== views) fail(q.at, 'num_views', 'does not match the previous declaration');
    p.viewCount = views;
  } else fail(q.at, q.at.text, 'invalid declaration of default qualifiers');
}

/** `invariant a, b;` */
export function parseInvariantList(p: Parser, q: Qualifiers): void {
  allowOnly(q, 'an invariant declaration', ['invariant']);
  if (!p.atGlobalScope) fail(q.at, 'invariant', 'only allowed at global scope');
  do {
    const name = p.identifier();
    const variable = p.lookup(name.text);
    if (variable?.kind !== 'variable') fail(name, name.text, 'undeclared identifier declared as invariant');
    const isOldVarying = p.version === 100 && p.stage === 'fragment' && variable.storage === 'in';
    if (!(variable.storage === 'out' || isOldVarying) || variable.name === 'gl_FrontFacing') {
      fail(name, name.text, 'cannot be qualified as invariant');
    }
    if (variable.referenced) fail(name, name.text, 'must be declared invariant before it is used');
    variable.invariant = true;
  } while (p.accept(','));
  p.expect(';');
}

/** Redeclares a built-in variable, where an extension allows that. */
export function redeclareBuiltin(p: Parser, q: Qualifiers, name: Token, type: Type): void {
  const variable = p.lookup(name.text);
  const isDepth = name.text === 'gl_FragDepth' && p.extensions.has('EXT_conservative_depth');
  if (variable?.kind !== 'variable' || !(isDepth || isDistanceArray(name.text))) {
    fail(name, name.text, 'reserved built-in name');
  }
  allowOnly(q, name.text, ['storage', 'precision', 'invariant'], isDepth ? DEPTH_LAYOUTS : []);
  requireComplete(name, type);
  const fits =
    elementOf(type) === FLOAT && type.kind === variable.type.kind && lengthOf(type) <= lengthOf(variable.type);
  if (!fits || storageOf(p, q) !== variable.storage) fail(name, name.text, 'redeclaration does not match the built-in');
  if (variable.referenced || p.redeclared.has(variable))
    fail(name, name.text, 'must be redeclared once, before it is used');
  variable.type = type;
  variable.maxIndex = lengthOf(type) - 1;
  p.redeclared.add(variable);
}
