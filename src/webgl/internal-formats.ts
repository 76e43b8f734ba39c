// The formats that textures and renderbuffers can have (OpenGL ES 3.0, tables 3.2, 3.3 and 3.13).

import { FORMATS, type Format, type FormatName } from '../formats/index.js';
import { type ConstantName, GL } from './constants.js';
import { EXTENSIONS, type ExtensionName, type Features, type Need } from './extensions/table.js';

export interface InternalFormat {
  /** The sized format. Luminance and alpha formats have none, and give their unsized one. */
  readonly id: number;
  /** The `format` argument of its uploads, such as RG_INTEGER. */
  readonly base: number;
  /** How the driver stores it. */
  readonly storage: Format;
  /** The `type` arguments of its uploads. The first is the one that matches the format best. */
  readonly types: readonly number[];
  /** When `id` may be named in a texture call. */
  readonly sized: Need;
  readonly renderable: Need;
  readonly filterable: Need;
}

const NEVER: Need = [];
const V2: Need = ['webgl2'];
const NORM16: Need = ['EXT_texture_norm16'];
const SNORM_TARGET: Need = ['EXT_render_snorm'];
const HALF_TARGET: Need = ['EXT_color_buffer_float', 'EXT_color_buffer_half_float'];
const FLOAT_TARGET: Need = ['EXT_color_buffer_float', 'WEBGL_color_buffer_float'];
const HALF_LINEAR: Need = ['webgl2', 'OES_texture_half_float_linear'];
const FLOAT_LINEAR: Need = ['OES_texture_float_linear'];

const UBYTE = [GL.UNSIGNED_BYTE];
const HALF = [GL.HALF_FLOAT, GL.FLOAT];

const sizedFormats = new Map<number, InternalFormat>();

function format(
  id: number,
  base: number,
  storage: FormatName,
  types: readonly number[],
  renderable: Need,
  filterable: Need = true,
  sized: Need = V2,
): InternalFormat {
  const row = { id, base, storage: FORMATS[storage], types, sized, renderable, filterable };
  if (sized !== NEVER) sizedFormats.set(id, row);
  return row;
}

/** One to four channels. Three are padded to four, which the driver handles faster. */
function family(suffix: string, bits: 8 | 16 | 32, kind: string, types: readonly number[], needs: FamilyNeeds): void {
  ['R', 'RG', 'RGB', 'RGBA'].forEach((channels, i) => {
    const isInteger = kind.endsWith('int');
    const base = `${i === 0 ? 'RED' : channels}${isInteger ? '_INTEGER' : ''}`;
    const letters = i === 2 ? 'rgbx' : channels.toLowerCase();
    format(
      GL[`${channels}${bits}${suffix}` as ConstantName],
      GL[base as ConstantName],
      `${letters.replace(/./g, `$&${bits}`)}_${kind}` as FormatName,
      types,
      i === 2 ? (needs.rgbRenderable ?? NEVER) : needs.renderable,
      needs.filterable,
      needs.sized,
    );
  });
}

interface FamilyNeeds {
  renderable: Need;
  rgbRenderable?: Need;
  filterable?: Need;
  sized?: Need;
}

family('', 8, 'unorm', UBYTE, { renderable: true, rgbRenderable: true });
family('_SNORM', 8, 'snorm', [GL.BYTE], { renderable: SNORM_TARGET });
family('', 16, 'unorm', [GL.UNSIGNED_SHORT], { renderable: true, sized: NORM16 });
family('_SNORM', 16, 'snorm', [GL.SHORT], { renderable: SNORM_TARGET, sized: NORM16 });
family('F', 16, 'float', HALF, { renderable: HALF_TARGET, filterable: HALF_LINEAR });
family('F', 32, 'float', [GL.FLOAT], { renderable: FLOAT_TARGET, filterable: FLOAT_LINEAR });
const INTEGER: FamilyNeeds = { renderable: true, filterable: NEVER };
family('UI', 8, 'uint', UBYTE, INTEGER);
family('I', 8, 'sint', [GL.BYTE], INTEGER);
family('UI', 16, 'uint', [GL.UNSIGNED_SHORT], INTEGER);
family('I', 16, 'sint', [GL.SHORT], INTEGER);
family('UI', 32, 'uint', [GL.UNSIGNED_INT], INTEGER);
family('I', 32, 'sint', [GL.INT], INTEGER);

const PACKED_1010102 = GL.UNSIGNED_INT_2_10_10_10_REV;
format(GL.RGB565, GL.RGB, 'b5g6r5_unorm', [GL.UNSIGNED_SHORT_5_6_5, ...UBYTE], true);
format(GL.RGBA4, GL.RGBA, 'a4b4g4r4_unorm', [GL.UNSIGNED_SHORT_4_4_4_4, ...UBYTE], true);
format(GL.RGB5_A1, GL.RGBA, 'a1b5g5r5_unorm', [GL.UNSIGNED_SHORT_5_5_5_1, ...UBYTE, PACKED_1010102], true);
format(GL.RGB10_A2, GL.RGBA, 'r10g10b10a2_unorm', [PACKED_1010102], true);
format(GL.RGB10_A2UI, GL.RGBA_INTEGER, 'r10g10b10a2_uint', [PACKED_1010102], true, NEVER);
format(GL.SRGB8, GL.RGB, 'r8g8b8x8_srgb', UBYTE, NEVER);
format(GL.SRGB8_ALPHA8, GL.RGBA, 'r8g8b8a8_srgb', UBYTE, true);
format(GL.R11F_G11F_B10F, GL.RGB, 'r11g11b10_float', [GL.UNSIGNED_INT_10F_11F_11F_REV, ...HALF], FLOAT_TARGET);
format(GL.RGB9_E5, GL.RGB, 'r9g9b9e5_float', [GL.UNSIGNED_INT_5_9_9_9_REV, ...HALF], ['WEBGL_render_shared_exponent']);

// WebGL 2 filters depth only while it compares.
const V1: Need = ['webgl1'];
format(GL.DEPTH_COMPONENT16, GL.DEPTH_COMPONENT, 'z16_unorm', [GL.UNSIGNED_SHORT, GL.UNSIGNED_INT], true, V1);
format(GL.DEPTH_COMPONENT24, GL.DEPTH_COMPONENT, 'z24x8_unorm', [GL.UNSIGNED_INT], true, V1);
format(GL.DEPTH_COMPONENT32F, GL.DEPTH_COMPONENT, 'z32_float', [GL.FLOAT], true, V1);
format(GL.DEPTH24_STENCIL8, GL.DEPTH_STENCIL, 'z24_unorm_s8_uint', [GL.UNSIGNED_INT_24_8], true, V1);
format(GL.DEPTH32F_STENCIL8, GL.DEPTH_STENCIL, 'z32_float_s8x24_uint', [GL.FLOAT_32_UNSIGNED_INT_24_8_REV], true, V1);

export const STENCIL8 = format(GL.STENCIL_INDEX8, GL.STENCIL_INDEX, 's8_uint', [], true, NEVER, NEVER);

/** For formats that are known to be in the table. */
export const sized = (id: number): InternalFormat => sizedFormats.get(id) as InternalFormat;

/** WebGL 1 may render to these two, which WebGL 2 may not. */
const RGB16F_V1 = { ...sized(GL.RGB16F), renderable: ['EXT_color_buffer_half_float'] } as const;
const RGB32F_V1 = { ...sized(GL.RGB32F), renderable: ['WEBGL_color_buffer_float'] } as const;

/** What a pair of an unsized format and a type stands for. */
export interface UnsizedRow {
  readonly base: number;
  readonly type: number;
  readonly format: InternalFormat;
  readonly need: Need;
}

const unsized = (base: number, type: number, format: InternalFormat, need: Need = true): UnsizedRow => ({
  base,
  type,
  format,
  need,
});

function luminanceRows(base: number, letters: string): UnsizedRow[] {
  const row = (type: number, bits: number, kind: string, filterable: Need, need: Need) => {
    const storage = `${letters.replace(/./g, `$&${bits}`)}_${kind}` as FormatName;
    return unsized(base, type, format(base, base, storage, [type], NEVER, filterable, NEVER), need);
  };
  return [
    row(GL.UNSIGNED_BYTE, 8, 'unorm', true, true),
    row(GL.HALF_FLOAT_OES, 16, 'float', HALF_LINEAR, ['OES_texture_half_float']),
    row(GL.FLOAT, 32, 'float', FLOAT_LINEAR, ['OES_texture_float']),
  ];
}

export const UNSIZED_FORMATS: readonly UnsizedRow[] = [
  unsized(GL.RGBA, GL.UNSIGNED_BYTE, sized(GL.RGBA8)),
  unsized(GL.RGB, GL.UNSIGNED_BYTE, sized(GL.RGB8)),
  unsized(GL.RGBA, GL.UNSIGNED_SHORT_4_4_4_4, sized(GL.RGBA4)),
  unsized(GL.RGBA, GL.UNSIGNED_SHORT_5_5_5_1, sized(GL.RGB5_A1)),
  unsized(GL.RGB, GL.UNSIGNED_SHORT_5_6_5, sized(GL.RGB565)),
  ...luminanceRows(GL.LUMINANCE, 'l'),
  ...luminanceRows(GL.LUMINANCE_ALPHA, 'la'),
  ...luminanceRows(GL.ALPHA, 'a'),
  unsized(GL.RGBA, GL.FLOAT, sized(GL.RGBA32F), ['OES_texture_float']),
  unsized(GL.RGB, GL.FLOAT, RGB32F_V1, ['OES_texture_float']),
  unsized(GL.RGBA, GL.HALF_FLOAT_OES, sized(GL.RGBA16F), ['OES_texture_half_float']),
  unsized(GL.RGB, GL.HALF_FLOAT_OES, RGB16F_V1, ['OES_texture_half_float']),
  unsized(GL.SRGB, GL.UNSIGNED_BYTE, sized(GL.SRGB8), ['EXT_sRGB']),
  unsized(GL.SRGB_ALPHA, GL.UNSIGNED_BYTE, sized(GL.SRGB8_ALPHA8), ['EXT_sRGB']),
  unsized(GL.DEPTH_COMPONENT, GL.UNSIGNED_SHORT, sized(GL.DEPTH_COMPONENT16), ['WEBGL_depth_texture']),
  unsized(GL.DEPTH_COMPONENT, GL.UNSIGNED_INT, sized(GL.DEPTH_COMPONENT24), ['WEBGL_depth_texture']),
  unsized(GL.DEPTH_STENCIL, GL.UNSIGNED_INT_24_8, sized(GL.DEPTH24_STENCIL8), ['WEBGL_depth_texture']),
];

export function sizedTextureFormat(features: Features, id: number): InternalFormat | undefined {
  const found = sizedFormats.get(id);
  return found && features.meets(found.sized) ? found : undefined;
}

export function allSizedFormats(features: Features): InternalFormat[] {
  return [...sizedFormats.values()].filter((row) => features.meets(row.sized));
}

const WEBGL1_RENDERBUFFERS = new Map<number, Need>([
  [GL.RGBA4, true],
  [GL.RGB565, true],
  [GL.RGB5_A1, true],
  [GL.DEPTH_COMPONENT16, true],
  [GL.SRGB8_ALPHA8, ['EXT_sRGB']],
  [GL.RGBA16F, true],
  [GL.RGB16F, true],
  [GL.RGBA32F, true],
]);

export function renderbufferFormat(features: Features, id: number): InternalFormat | undefined {
  if (id === GL.STENCIL_INDEX8) return STENCIL8;
  if (id === GL.DEPTH_STENCIL) return sized(GL.DEPTH24_STENCIL8);
  let found = sizedTextureFormat(features, id);
  if (features.has('webgl1') && features.meets(WEBGL1_RENDERBUFFERS.get(id) ?? NEVER)) {
    found = id === GL.RGB16F ? RGB16F_V1 : sized(id);
  }
  return found && features.meets(found.renderable) ? found : undefined;
}

export const isDepthStencil = ({ storage }: InternalFormat): boolean => storage.depthBits + storage.stencilBits > 0;

/** FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE. */
export function componentType({ storage }: InternalFormat): number {
  switch (storage.channels[0].type) {
    case 'unorm':
      return GL.UNSIGNED_NORMALIZED;
    case 'snorm':
      return GL.SIGNED_NORMALIZED;
    case 'uint':
      return GL.UNSIGNED_INT;
    case 'sint':
      return GL.INT;
    default:
      return GL.FLOAT;
  }
}

export interface CompressedFormat extends InternalFormat {
  readonly extension: ExtensionName;
}

/** Each extension's storage formats, in the order of its constants. */
const COMPRESSED_STORAGE: Partial<Record<ExtensionName, () => FormatName[]>> = {
  WEBGL_compressed_texture_s3tc: () => ['dxt1_rgb', 'dxt1_rgba', 'dxt3_rgba', 'dxt5_rgba'],
  WEBGL_compressed_texture_s3tc_srgb: () => ['dxt1_srgb', 'dxt1_srgba', 'dxt3_srgba', 'dxt5_srgba'],
  EXT_texture_compression_rgtc: () => ['rgtc1_unorm', 'rgtc1_snorm', 'rgtc2_unorm', 'rgtc2_snorm'],
  EXT_texture_compression_bptc: () => ['bptc_rgba_unorm', 'bptc_srgba', 'bptc_rgb_float', 'bptc_rgb_ufloat'],
  WEBGL_compressed_texture_etc1: () => ['etc1_rgb8'],
  WEBGL_compressed_texture_etc: () => [
    ...(['etc2_r11_unorm', 'etc2_r11_snorm', 'etc2_rg11_unorm', 'etc2_rg11_snorm', 'etc2_rgb8'] as const),
    ...(['etc2_srgb8', 'etc2_rgb8a1', 'etc2_srgb8a1', 'etc2_rgba8', 'etc2_srgba8'] as const),
  ],
  WEBGL_compressed_texture_astc: () =>
    (EXTENSIONS.WEBGL_compressed_texture_astc.constants ?? []).map(
      (name) => `astc_${name.split('_').at(-1)}${name.includes('SRGB') ? '_srgb' : ''}` as FormatName,
    ),
};

/** The compressed formats that an extension adds, if any. */
export function compressedFormatsOf(extension: ExtensionName): CompressedFormat[] {
  const storages = COMPRESSED_STORAGE[extension]?.();
  if (!storages) return [];
  return (EXTENSIONS[extension].constants ?? []).map((name, i) => ({
    ...format(GL[name], GL[name], storages[i], [], NEVER, true, NEVER),
    extension,
  }));
}
