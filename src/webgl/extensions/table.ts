import { type ConstantName, GL } from '../constants.js';

interface ExtensionRow<Name> {
  /** The only version of WebGL that has it. Absent if both do. */
  readonly only?: 1 | 2;
  /** The extension's object has each of these, with `suffix` appended. */
  readonly constants?: readonly ConstantName[];
  readonly suffix?: string;
  /** Enabled along with it, where the version has them. */
  readonly implies?: readonly Name[];
}

const matching = (pattern: RegExp) => Object.keys(GL).filter((name) => pattern.test(name)) as ConstantName[];
const COMPONENT_TYPE = ['FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE', 'UNSIGNED_NORMALIZED'] as const;
const TIMER = ['QUERY_COUNTER_BITS', 'TIME_ELAPSED', 'TIMESTAMP', 'GPU_DISJOINT'] as const;

/** For a family of constants. The search runs only if somebody enables the extension. */
function family(pattern: RegExp, suffix: string, only?: 1 | 2): ExtensionRow<never> {
  return {
    only,
    suffix,
    get constants() {
      return matching(pattern);
    },
  };
}

function table<Name extends string>(rows: Record<Name, ExtensionRow<NoInfer<Name>>>): Record<Name, ExtensionRow<Name>> {
  return rows;
}

export const EXTENSIONS = table({
  ANGLE_instanced_arrays: { only: 1, suffix: '_ANGLE', constants: ['VERTEX_ATTRIB_ARRAY_DIVISOR'] },
  EXT_blend_minmax: { only: 1, suffix: '_EXT', constants: ['MIN', 'MAX'] },
  EXT_clip_control: family(/^(LOWER_LEFT|UPPER_LEFT|\w+_TO_ONE|CLIP_ORIGIN|CLIP_DEPTH_MODE)$/, '_EXT'),
  EXT_color_buffer_float: { only: 2, implies: ['EXT_float_blend'] },
  EXT_color_buffer_half_float: { suffix: '_EXT', constants: ['RGBA16F', 'RGB16F', ...COMPONENT_TYPE] },
  EXT_conservative_depth: { only: 2 },
  EXT_depth_clamp: { suffix: '_EXT', constants: ['DEPTH_CLAMP'] },
  EXT_disjoint_timer_query: {
    only: 1,
    suffix: '_EXT',
    constants: [...TIMER, 'CURRENT_QUERY', 'QUERY_RESULT', 'QUERY_RESULT_AVAILABLE'],
  },
  EXT_disjoint_timer_query_webgl2: { only: 2, suffix: '_EXT', constants: TIMER },
  EXT_float_blend: {},
  EXT_frag_depth: { only: 1 },
  EXT_polygon_offset_clamp: { suffix: '_EXT', constants: ['POLYGON_OFFSET_CLAMP'] },
  EXT_render_snorm: { only: 2 },
  EXT_shader_texture_lod: { only: 1 },
  EXT_sRGB: {
    only: 1,
    suffix: '_EXT',
    constants: ['SRGB', 'SRGB_ALPHA', 'SRGB8_ALPHA8', 'FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING'],
  },
  EXT_texture_compression_bptc: family(/_BPTC_/, '_EXT'),
  EXT_texture_compression_rgtc: family(/_RGTC\d$/, '_EXT'),
  EXT_texture_filter_anisotropic: family(/_ANISOTROPY$/, '_EXT'),
  EXT_texture_mirror_clamp_to_edge: { suffix: '_EXT', constants: ['MIRROR_CLAMP_TO_EDGE'] },
  EXT_texture_norm16: family(/^RG?B?A?16(_SNORM)?$/, '_EXT', 2),
  KHR_parallel_shader_compile: { suffix: '_KHR', constants: ['COMPLETION_STATUS'] },
  NV_shader_noperspective_interpolation: { only: 2 },
  OES_draw_buffers_indexed: { only: 2 },
  OES_element_index_uint: { only: 1 },
  OES_fbo_render_mipmap: { only: 1 },
  OES_sample_variables: { only: 2 },
  OES_shader_multisample_interpolation: family(/FRAGMENT_INTERPOLATION_OFFSET/, '_OES', 2),
  OES_standard_derivatives: { only: 1, suffix: '_OES', constants: ['FRAGMENT_SHADER_DERIVATIVE_HINT'] },
  OES_texture_float: { only: 1, implies: ['WEBGL_color_buffer_float'] },
  OES_texture_float_linear: {},
  OES_texture_half_float: { only: 1, constants: ['HALF_FLOAT_OES'], implies: ['EXT_color_buffer_half_float'] },
  OES_texture_half_float_linear: { only: 1 },
  OES_vertex_array_object: { only: 1, suffix: '_OES', constants: ['VERTEX_ARRAY_BINDING'] },
  OVR_multiview2: family(/_VIEW(S|_INDEX|_TARGETS)$/, '_OVR', 2),
  WEBGL_blend_func_extended: family(/SRC1_|_DUAL_SOURCE_/, '_WEBGL'),
  WEBGL_clip_cull_distance: family(/_DISTANCES$|^CLIP_DISTANCE/, '_WEBGL', 2),
  WEBGL_color_buffer_float: {
    only: 1,
    suffix: '_EXT',
    constants: ['RGBA32F', ...COMPONENT_TYPE],
    implies: ['EXT_float_blend'],
  },
  WEBGL_compressed_texture_astc: family(/_ASTC_/, '_KHR'),
  WEBGL_compressed_texture_etc: family(/_(EAC|ETC2)$/, ''),
  WEBGL_compressed_texture_etc1: { suffix: '_WEBGL', constants: ['COMPRESSED_RGB_ETC1'] },
  WEBGL_compressed_texture_s3tc: family(/^COMPRESSED_RGBA?_S3TC/, '_EXT'),
  WEBGL_compressed_texture_s3tc_srgb: family(/^COMPRESSED_SRGB\w+S3TC/, '_EXT'),
  WEBGL_debug_renderer_info: { suffix: '_WEBGL', constants: ['UNMASKED_VENDOR', 'UNMASKED_RENDERER'] },
  WEBGL_debug_shaders: {},
  WEBGL_depth_texture: { only: 1, suffix: '_WEBGL', constants: ['UNSIGNED_INT_24_8'] },
  WEBGL_draw_buffers: family(/^(MAX_)?(COLOR_ATTACHMENT|DRAW_BUFFER)(\d+|S)$/, '_WEBGL', 1),
  WEBGL_draw_instanced_base_vertex_base_instance: { only: 2 },
  WEBGL_lose_context: {},
  WEBGL_multi_draw: { implies: ['ANGLE_instanced_arrays'] },
  WEBGL_multi_draw_instanced_base_vertex_base_instance: { only: 2, implies: ['WEBGL_multi_draw'] },
  WEBGL_polygon_mode: { suffix: '_WEBGL', constants: ['POLYGON_MODE', 'POLYGON_OFFSET_LINE', 'LINE', 'FILL'] },
  WEBGL_provoking_vertex: family(/_VERTEX_CONVENTION$|^PROVOKING_VERTEX$/, '_WEBGL', 2),
  WEBGL_render_shared_exponent: { only: 2 },
  WEBGL_stencil_texturing: { only: 2, suffix: '_WEBGL', constants: ['DEPTH_STENCIL_TEXTURE_MODE', 'STENCIL_INDEX'] },
});

export type ExtensionName = keyof typeof EXTENSIONS;

/** What a context can do: its version, and the extensions enabled so far. */
export type Feature = 'webgl1' | 'webgl2' | ExtensionName;

/** Always, or with any one of these features. An empty list means never. */
export type Need = true | readonly Feature[];

export class Features extends Set<Feature> {
  meets(need: Need): boolean {
    if (need === true) return true;
    for (const feature of need) if (this.has(feature)) return true;
    return false;
  }
}
