/**
 * The 3D, media and video commands, whose bit positions are those of Mesa's genxml. A row is
 *
 *     NAME header lengthBits dwords generations field field …
 *
 * where the header is the first dword's top half, and lines that begin with a space continue the row. A field is
 * `name:dword.bit` for a flag, or `name:dword.bit+width`, and then perhaps a kind: `a`ddress, `s`igned, `f`loat, he`x`,
 * `qN` for N fractional bits, or `=enumeration`. `*count/stride` repeats it, to the end if the count is 0.
 */

import type { Field, FieldKind } from '../../../shared/fields.js';
import type { EngineName } from '../../chips.js';
import { ENUMERATIONS } from '../enumerations.js';
import type { Layout } from '../layout.js';
import { HEVC_GEN9 } from './hevc-gen9.js';
import { RENDER_GEN4 } from './render-gen4.js';
import { RENDER_GEN6 } from './render-gen6.js';
import { RENDER_GEN7 } from './render-gen7.js';
import { RENDER_GEN9 } from './render-gen9.js';
import { VIDEO_GEN6 } from './video-gen6.js';
import { VIDEO_GEN7 } from './video-gen7.js';
import { VIDEO_GEN9 } from './video-gen9.js';

const FIELD = /^(\w+):(\d+)\.(\d+)(?:\+(\d+))?([asfx]?)(?:q(\d+))?(?:=(\w+))?(?:\*(\d+)\/(\d+))?$/;
const KINDS: Record<string, FieldKind> = { a: 'address', s: 'sint', f: 'float', x: 'hex', '': 'uint' };

function parseField(text: string): [string, Field] {
  const match = FIELD.exec(text);
  if (!match) throw new Error(`the command tables have a malformed field: ${text}`);
  const [, name, dword, bit, width, kind, fraction, enumeration, count, stride] = match;
  const field: Field = {
    start: 32 * Number(dword) + Number(bit),
    width: Number(width ?? 1),
    kind: width ? KINDS[kind] : 'bool',
    fraction: Number(fraction ?? 0),
    names: ENUMERATIONS[enumeration],
    repeat: count ? { count: Number(count), stride: Number(stride) } : undefined,
  };
  return [name, field];
}

function parseRows(tables: readonly string[], engine: EngineName, gen: number): Layout[] {
  // Cherry View and Tiger Lake share Broxton's opcodes, but not always its fields.
  const source = gen >= 8 ? 9 : gen;
  const rows = tables.flatMap((table) => table.trim().split(/\n(?! )/));
  return rows.flatMap((row) => {
    const [name, header, lengthBits, dwords, generations, ...fields] = row.split(/\s+/);
    if (!generations.split(',').includes(String(source))) return [];
    return {
      name,
      header: Number.parseInt(header, 16) * 0x10000,
      lengthBits: Number(lengthBits),
      dwords: source === gen ? Number(dwords) : 0,
      engines: [engine],
      fields: source === gen ? Object.fromEntries(fields.map(parseField)) : {},
    };
  });
}

export function pipelineLayouts(gen: number): Layout[] {
  return [
    ...parseRows([RENDER_GEN4, RENDER_GEN6, RENDER_GEN7, RENDER_GEN9], 'render', gen),
    ...parseRows([VIDEO_GEN6, VIDEO_GEN7, VIDEO_GEN9, HEVC_GEN9], 'video', gen),
  ];
}
