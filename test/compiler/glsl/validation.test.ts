import assert from 'node:assert/strict';
import { test } from 'node:test';
import { compile, ES1, ES3 } from './harness.js';

const main = (body) => `void main() { ${body} }`;
const repeat = (count, make) => Array.from({ length: count }, (_, i) => make(i)).join('\n');

// Each row is a fragment shader, and what its log must say.
const REJECTED = {
  'an implicit conversion': [ES3 + main('float x = 1;'), /cannot convert from 'int' to 'float'/],
  'a float with no precision': [main('float x;'), /No precision specified/],
  'a reserved word': [ES1 + main('int class;'), /reserved word/],
  "WebGL's reserved prefix": [ES3 + main('int webgl_x;'), /reserved built-in name/],
  'two underscores in 1.00': [ES1 + main('int a__b;'), /underscores are reserved/],
  'a write to a uniform': [`${ES3}uniform vec2 u; ${main('u.x = 1.;')}`, /can't modify a uniform/],
  'a repeated component on the left': [ES3 + main('vec2 v; v.xx = v;'), /duplicate components/],
  'a constant index out of range': [ES3 + main('float a[2]; a[1 + 1];'), /out of range/],
  recursion: [`${ES3}void g(); void f() { g(); } void g() { f(); } ${main('')}`, /g -> f -> g/],
  'a while loop in 1.00': [ES1 + main('while (true) {}'), /loop is not allowed/],
  'a loop bound that is not constant in 1.00': [
    `${ES1}uniform int n; ${main('for (int i = 0; i < n; i++) {}')}`,
    /non-constant/,
  ],
  'a write to a loop index in 1.00': [ES1 + main('for (int i = 0; i < 2; i++) i++;'), /Loop index/],
  'a free index in 1.00': [`${ES1}uniform int n; ${main('float a[2]; a[n];')}`, /const or loop symbols/],
  'a sampler index that is not constant in 3.00': [
    `${ES3}uniform sampler2D s[2]; ${main('for (int i = 0; i < 2; i++) texture(s[i], vec2(0));')}`,
    /samplers must be constant/,
  ],
  'an extension that is not enabled': [ES1 + main('dFdx(1.);'), /GL_OES_standard_derivatives/],
  'an integer input that is not flat': [`${ES3}in int i; ${main('')}`, /flat/],
  'two outputs without locations': [`${ES3}out vec4 a, b; ${main('')}`, /locations/],
  'a shared block layout': [`${ES3}layout(shared) uniform B { int i; }; ${main('')}`, /std140/],
  'structs nested five deep': [
    `${ES3}struct S0 { int i; }; ${repeat(4, (i) => `struct S${i + 1} { S${i} s; };`)} ${main('')}`,
    /nesting level/,
  ],
  'a long identifier': [ES3 + main(`int ${'x'.repeat(1025)};`), /longer than 1024/],
  'a character outside the set': [ES3 + main('int $;'), /invalid character/],
  'a late #version': [`\n${ES3}${main('')}`, /first line/],
  'an undefined macro in #if': [`#if X\n#endif\n${main('')}`, /undefined macro/],
  'macros that expand without bound': [
    `#define M0 ;\n${repeat(40, (i) => `#define M${i + 1} M${i} M${i}`)}\nM40`,
    /macros expand to more than/,
  ],
  'parentheses nested without bound': [ES3 + main(`${'('.repeat(100000)}1;`), /nested more than/],
  'no main': [ES3, /Missing main/],
};

for (const [name, [source, reason]] of Object.entries(REJECTED)) {
  test(`the compiler rejects ${name}`, () => {
    const { ok, log } = compile(source);
    assert.equal(ok, false);
    assert.match(log, reason);
  });
}

const ACCEPTED = {
  'foreign characters in comments and skipped groups': `// é $\n#if 0\n' @ /*\n#endif */\n#endif\n${main('')}`,
  'macros that name themselves': `#define f(x) x\n#define a f(a)\n${main('int a; f(a)++;')}`,
  'defined, with and without parentheses': `#define A\n#if !defined A || defined(B) && B\n#error\n#endif\n${main('')}`,
  'two underscores in 3.00': ES3 + main('int a__b;'),
  'a variable that hides its own type': `${ES3}struct S { int i; }; ${main('S S = S(1); S.i++;')}`,
  'built-in functions in constant expressions': ES3 + main('float a[int(sqrt(9.))]; int b[a.length() - 2]; b[0];'),
  'an extension that the context has enabled': `#extension GL_EXT_frag_depth : require\n${main('gl_FragDepthEXT = 1.;')}`,
};

for (const [name, source] of Object.entries(ACCEPTED)) {
  test(`the compiler accepts ${name}`, () => assert.equal(compile(source, { extensions: ['EXT_frag_depth'] }).log, ''));
}

test('the log gives each error with its line, through comments, continuations, skipped groups and #line', () => {
  const source = `/*\n*/\n#define A \\\n a\n#if 0\nx\n#endif\nvoid main() {\n A;\n#line 40 2\n b;\n}`;
  assert.equal(
    compile(source).log,
    "ERROR: 0:9: 'a' : undeclared identifier\nERROR: 2:40: 'b' : undeclared identifier\n",
  );
});

test('WebGL 1 has no GLSL ES 3.00', () => {
  assert.match(compile(ES3 + main(''), { webglVersion: 1 }).log, /needs a WebGL 2 context/);
});
