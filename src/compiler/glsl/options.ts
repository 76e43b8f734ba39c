export type Stage = 'vertex' | 'fragment';
export type Version = 100 | 300;

/** Each WebGL extension that changes the language, with its name in `#extension` and the versions that have it. */
export const SHADER_EXTENSIONS = {
  OES_standard_derivatives: { directive: 'GL_OES_standard_derivatives', versions: [100] },
  EXT_frag_depth: { directive: 'GL_EXT_frag_depth', versions: [100] },
  EXT_shader_texture_lod: { directive: 'GL_EXT_shader_texture_lod', versions: [100] },
  WEBGL_draw_buffers: { directive: 'GL_EXT_draw_buffers', versions: [100] },
  WEBGL_blend_func_extended: { directive: 'GL_EXT_blend_func_extended', versions: [100, 300] },
  WEBGL_multi_draw: { directive: 'GL_ANGLE_multi_draw', versions: [100, 300] },
  WEBGL_clip_cull_distance: { directive: 'GL_ANGLE_clip_cull_distance', versions: [300] },
  OVR_multiview2: { directive: 'GL_OVR_multiview2', versions: [300] },
  NV_shader_noperspective_interpolation: { directive: 'GL_NV_shader_noperspective_interpolation', versions: [300] },
  EXT_conservative_depth: { directive: 'GL_EXT_conservative_depth', versions: [300] },
  OES_sample_variables: { directive: 'GL_OES_sample_variables', versions: [300] },
  OES_shader_multisample_interpolation: { directive: 'GL_OES_shader_multisample_interpolation', versions: [300] },
} as const satisfies Record<string, { directive: string; versions: readonly number[] }>;

export type ShaderExtension = keyof typeof SHADER_EXTENSIONS;

export const DEFAULT_LIMITS = {
  maxVertexAttribs: 16,
  maxVertexUniformVectors: 1024,
  maxFragmentUniformVectors: 1024,
  maxVaryingVectors: 30,
  maxVertexTextureImageUnits: 16,
  maxTextureImageUnits: 16,
  maxCombinedTextureImageUnits: 32,
  /** WebGL 1 shaders see 1 unless WEBGL_draw_buffers is enabled. */
  maxDrawBuffers: 8,
  maxDualSourceDrawBuffers: 1,
  minProgramTexelOffset: -8,
  maxProgramTexelOffset: 7,
  maxVertexUniformBlocks: 12,
  maxFragmentUniformBlocks: 12,
  maxCombinedUniformBlocks: 24,
  maxUniformBlockSize: 65536,
  maxTransformFeedbackInterleavedComponents: 120,
  maxTransformFeedbackSeparateAttribs: 4,
  maxTransformFeedbackSeparateComponents: 4,
  maxClipDistances: 8,
  maxCullDistances: 8,
  maxCombinedClipAndCullDistances: 8,
  maxViews: 4,
  maxSamples: 4,
};

export type Limits = Readonly<typeof DEFAULT_LIMITS>;

export interface CompileOptions {
  stage: Stage;
  webglVersion: 1 | 2;
  /** The WebGL names of the context's enabled extensions. Those that do not touch shaders are ignored. */
  extensions?: Iterable<string>;
  limits?: Partial<Limits>;
}

export interface LinkOptions {
  /** From bindAttribLocation. */
  attributeBindings?: ReadonlyMap<string, number>;
  feedbackVaryings?: readonly string[];
  feedbackMode?: 'interleaved' | 'separate';
  limits?: Partial<Limits>;
}
