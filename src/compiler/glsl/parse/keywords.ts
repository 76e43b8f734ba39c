import type { Version } from '../options.js';
import { NAMED_TYPES, type Type } from '../types.js';

/** A type's keyword maps to the type. */
export type Keyword = Type | 'qualifier' | 'keyword' | 'reserved';

const RESERVED = `asm class union enum typedef template this goto inline noinline volatile public static extern external
  interface long short double half fixed unsigned superp input output hvec2 hvec3 hvec4 dvec2 dvec3 dvec4 fvec2 fvec3
  fvec4 sampler1D sampler1DShadow sampler2DRect sampler3DRect sampler2DRectShadow sizeof cast namespace using`;

const WORDS = {
  100: {
    qualifier: 'attribute varying',
    keyword: '',
    reserved: 'packed switch default flat sampler3D sampler2DShadow',
  },
  300: {
    qualifier: 'layout centroid flat smooth',
    keyword: 'switch case default',
    reserved: `attribute varying coherent restrict readonly writeonly resource atomic_uint noperspective patch sample
      subroutine common partition active filter image1D image2D image3D imageCube iimage1D iimage2D iimage3D iimageCube
      uimage1D uimage2D uimage3D uimageCube image1DArray image2DArray iimage1DArray iimage2DArray uimage1DArray
      uimage2DArray image1DShadow image2DShadow image1DArrayShadow image2DArrayShadow imageBuffer iimageBuffer
      uimageBuffer sampler1DArray sampler1DArrayShadow isampler1D isampler1DArray usampler1D usampler1DArray
      isampler2DRect usampler2DRect samplerBuffer isamplerBuffer usamplerBuffer sampler2DMS isampler2DMS usampler2DMS
      sampler2DMSArray isampler2DMSArray usampler2DMSArray`,
  },
};

const TYPES_IN_100 = /^(void|float|int|bool|[ib]?vec\d|mat\d|sampler2D|samplerCube)$/;

const tables: Partial<Record<Version, Map<string, Keyword>>> = {};

export function keywordsOf(version: Version): ReadonlyMap<string, Keyword> {
  tables[version] ??= buildTable(version);
  return tables[version];
}

function buildTable(version: Version): Map<string, Keyword> {
  const table = new Map<string, Keyword>();
  const add = (kind: Keyword, words: string): void => {
    for (const word of words.match(/\w+/g) ?? []) table.set(word, kind);
  };
  const own = WORDS[version];
  add('qualifier', `const uniform in out inout lowp mediump highp invariant ${own.qualifier}`);
  add('keyword', `break continue do for while if else true false precision discard return struct ${own.keyword}`);
  add('reserved', `${RESERVED} ${own.reserved}`);
  for (const [name, type] of NAMED_TYPES) if (version === 300 || TYPES_IN_100.test(name)) table.set(name, type);
  return table;
}
