// Enables extensions, and makes the objects that stand for them.

import { indexedBlendMethods } from '../blend.js';
import { GL } from '../constants.js';
import type { Context } from '../context.js';
import { Dirty } from '../dirty.js';
import { drawMethods2 } from '../draw.js';
import { always, installMethods, query } from '../entry.js';
import { framebufferMethods2, framebufferTextureMultiview } from '../framebuffer-binding.js';
import { defineInterface, string } from '../idl.js';
import { compressedFormatsOf } from '../internal-formats.js';
import { Handle, INTERNAL } from '../objects.js';
import { queryCounter, queryMethods } from '../query.js';
import { clipControl, polygonMode, polygonOffsetClamp, provokingVertex } from '../rasterizer.js';
import { getTranslatedShaderSource } from '../shader.js';
import { attribMethods2, vertexArrayMethods } from '../vertex-array.js';
import { baseInstanceMethods, multiDrawBaseInstanceMethods, multiDrawMethods } from './multi-draw.js';
import { EXTENSIONS, type ExtensionName } from './table.js';

const { drawArraysInstanced, drawElementsInstanced } = drawMethods2;
const { getQueryParameter, ...commonQueryMethods } = queryMethods;

/** Each extension's methods, and the suffix that their names take. */
const METHODS = {
  ANGLE_instanced_arrays: [
    'ANGLE',
    { drawArraysInstanced, drawElementsInstanced, vertexAttribDivisor: attribMethods2.vertexAttribDivisor },
  ],
  EXT_clip_control: ['EXT', { clipControl }],
  EXT_disjoint_timer_query: ['EXT', { ...commonQueryMethods, queryCounter, getQueryObject: getQueryParameter }],
  EXT_disjoint_timer_query_webgl2: ['EXT', { queryCounter }],
  EXT_polygon_offset_clamp: ['EXT', { polygonOffsetClamp }],
  OES_draw_buffers_indexed: ['OES', indexedBlendMethods],
  OES_vertex_array_object: ['OES', vertexArrayMethods],
  OVR_multiview2: ['OVR', { framebufferTextureMultiview }],
  WEBGL_compressed_texture_astc: ['', { getSupportedProfiles: query([], () => ['ldr']) }],
  WEBGL_debug_shaders: ['', { getTranslatedShaderSource }],
  WEBGL_draw_buffers: ['WEBGL', { drawBuffers: framebufferMethods2.drawBuffers }],
  WEBGL_draw_instanced_base_vertex_base_instance: ['WEBGL', baseInstanceMethods],
  WEBGL_lose_context: [
    '',
    { loseContext: always([], (c) => c.session.lose()), restoreContext: always([], (c) => c.session.restore()) },
  ],
  WEBGL_multi_draw: ['WEBGL', multiDrawMethods],
  WEBGL_multi_draw_instanced_base_vertex_base_instance: ['WEBGL', multiDrawBaseInstanceMethods],
  WEBGL_polygon_mode: ['WEBGL', { polygonMode }],
  WEBGL_provoking_vertex: ['WEBGL', { provokingVertex }],
} as const satisfies Partial<Record<ExtensionName, readonly [string, object]>>;

type Suffixed<Row> = Row extends readonly [infer Suffix extends string, infer Methods]
  ? { [Name in keyof Methods & string as `${Name}${Suffix}`]: Methods[Name] }
  : never;

/** An extension's object: its methods, and its constants, whose names are in capitals. */
export type Extension<Name extends string> = (Name extends keyof typeof METHODS
  ? Suffixed<(typeof METHODS)[Name]>
  : unknown) & { readonly [constant: Capitalize<string>]: number };

const classes = new Map<ExtensionName, typeof Handle<Context>>();

function classOf(name: ExtensionName): typeof Handle<Context> {
  let type = classes.get(name);
  if (!type) {
    type = class extends Handle<Context> {};
    const { constants = [], suffix = '' } = EXTENSIONS[name];
    for (const constant of constants) {
      Object.defineProperty(type.prototype, constant + suffix, { value: GL[constant], enumerable: true });
    }
    if (name in METHODS) {
      const [methodSuffix, methods] = METHODS[name as keyof typeof METHODS];
      installMethods(type.prototype, methods, methodSuffix);
    }
    defineInterface(type, name);
    classes.set(name, type);
  }
  return type;
}

const isOffered = (c: Context, name: ExtensionName) => (EXTENSIONS[name].only ?? c.version) === c.version;
const offered = (c: Context) => (Object.keys(EXTENSIONS) as ExtensionName[]).filter((name) => isOffered(c, name));

function enable(c: Context, name: ExtensionName): void {
  if (c.features.has(name) || !isOffered(c, name)) return;
  c.features.add(name);
  for (const format of compressedFormatsOf(name)) c.compressedFormats.set(format.id, format);
  for (const implied of EXTENSIONS[name].implies ?? []) enable(c, implied);
  c.imagesChanged();
  c.dirty |= Dirty.Blend;
}

function getExtension(c: Context, wanted: string): object | null {
  const lowered = wanted.toLowerCase();
  const name = offered(c).find((candidate) => candidate.toLowerCase() === lowered);
  if (!name) return null;
  enable(c, name);
  const objects = name === 'WEBGL_lose_context' ? c.session.lastingExtensions : c.extensions;
  if (!objects.has(name)) objects.set(name, new (classOf(name))(INTERNAL, c));
  return objects.get(name) as object;
}

export const extensionMethods = {
  getSupportedExtensions: query([], (c): string[] => offered(c)),
  getExtension: query([string], getExtension) as <Name extends string>(name: Name) => Extension<Name> | null,
};
