import { newVariable, type Variable } from '../ast.js';
import type { Limits, ShaderExtension, Stage, Version } from '../options.js';
import { arrayOf, BOOL, FLOAT, INT, structOf, type Type, UINT, VEC4, vector } from '../types.js';
import type { Parser } from './parser.js';

export interface Availability {
  readonly version?: Version;
  readonly stage?: Stage;
  readonly extension?: ShaderExtension;
}

export function isAvailable(p: Parser, { version, stage, extension }: Availability): boolean {
  if ((version ?? p.version) !== p.version || (stage ?? p.stage) !== p.stage) return false;
  return !extension || p.extensions.has(extension);
}

interface BuiltinVariable extends Availability {
  /** A varying is an output of the vertex shader and an input of the fragment shader. */
  readonly storage: 'in' | 'out' | 'uniform' | 'varying';
  readonly type: Type;
  readonly length?: (limits: Limits) => number;
}

export const DEPTH_RANGE_PARAMETERS = structOf(
  'gl_DepthRangeParameters',
  ['near', 'far', 'diff'].map((name) => ({ name, type: FLOAT, precision: 'highp', rowMajor: false })),
);

const VEC2 = vector('float', 2);
const vertex = { stage: 'vertex' } as const;
const fragment = { stage: 'fragment' } as const;
const output100 = { ...fragment, version: 100, storage: 'out' } as const;
const dualSource = { extension: 'WEBGL_blend_func_extended' } as const;
const distances = { extension: 'WEBGL_clip_cull_distance' } as const;
const samples = { ...fragment, extension: 'OES_sample_variables' } as const;

const VARIABLES: Record<string, BuiltinVariable | undefined> = {
  gl_Position: { ...vertex, storage: 'out', type: VEC4 },
  gl_PointSize: { ...vertex, storage: 'out', type: FLOAT },
  gl_VertexID: { ...vertex, version: 300, storage: 'in', type: INT },
  gl_InstanceID: { ...vertex, version: 300, storage: 'in', type: INT },
  gl_DrawID: { ...vertex, extension: 'WEBGL_multi_draw', storage: 'uniform', type: INT },
  gl_ViewID_OVR: { extension: 'OVR_multiview2', storage: 'uniform', type: UINT },
  gl_DepthRange: { storage: 'uniform', type: DEPTH_RANGE_PARAMETERS },
  gl_ClipDistance: { ...distances, storage: 'varying', type: FLOAT, length: (l) => l.maxClipDistances },
  gl_CullDistance: { ...distances, storage: 'varying', type: FLOAT, length: (l) => l.maxCullDistances },
  gl_FragCoord: { ...fragment, storage: 'in', type: VEC4 },
  gl_FrontFacing: { ...fragment, storage: 'in', type: BOOL },
  gl_PointCoord: { ...fragment, storage: 'in', type: VEC2 },
  gl_FragColor: { ...output100, type: VEC4 },
  gl_FragData: { ...output100, type: VEC4, length: (l) => l.maxDrawBuffers },
  gl_SecondaryFragColorEXT: { ...output100, ...dualSource, type: VEC4 },
  gl_SecondaryFragDataEXT: { ...output100, ...dualSource, type: VEC4, length: (l) => l.maxDualSourceDrawBuffers },
  gl_FragDepthEXT: { ...output100, extension: 'EXT_frag_depth', type: FLOAT },
  gl_FragDepth: { ...fragment, version: 300, storage: 'out', type: FLOAT },
  gl_SampleID: { ...samples, storage: 'in', type: INT },
  gl_SamplePosition: { ...samples, storage: 'in', type: VEC2 },
  gl_SampleMaskIn: { ...samples, storage: 'in', type: INT, length: () => 1 },
  gl_SampleMask: { ...samples, storage: 'out', type: INT, length: () => 1 },
  gl_NumSamples: { ...samples, storage: 'uniform', type: INT },
};

const CONSTANTS: Record<string, (Availability & { readonly limit: keyof Limits }) | undefined> = {
  gl_MaxVertexAttribs: { limit: 'maxVertexAttribs' },
  gl_MaxVertexUniformVectors: { limit: 'maxVertexUniformVectors' },
  gl_MaxFragmentUniformVectors: { limit: 'maxFragmentUniformVectors' },
  gl_MaxVaryingVectors: { version: 100, limit: 'maxVaryingVectors' },
  gl_MaxVertexOutputVectors: { version: 300, limit: 'maxVaryingVectors' },
  gl_MaxFragmentInputVectors: { version: 300, limit: 'maxVaryingVectors' },
  gl_MaxVertexTextureImageUnits: { limit: 'maxVertexTextureImageUnits' },
  gl_MaxCombinedTextureImageUnits: { limit: 'maxCombinedTextureImageUnits' },
  gl_MaxTextureImageUnits: { limit: 'maxTextureImageUnits' },
  gl_MaxDrawBuffers: { limit: 'maxDrawBuffers' },
  gl_MinProgramTexelOffset: { version: 300, limit: 'minProgramTexelOffset' },
  gl_MaxProgramTexelOffset: { version: 300, limit: 'maxProgramTexelOffset' },
  gl_MaxDualSourceDrawBuffersEXT: { ...dualSource, limit: 'maxDualSourceDrawBuffers' },
  gl_MaxClipDistances: { ...distances, limit: 'maxClipDistances' },
  gl_MaxCullDistances: { ...distances, limit: 'maxCullDistances' },
  gl_MaxCombinedClipAndCullDistances: { ...distances, limit: 'maxCombinedClipAndCullDistances' },
  gl_MaxSamples: { extension: 'OES_sample_variables', limit: 'maxSamples' },
};

/** Makes the built-in variable or constant whose name starts with `gl_`, if this shader has it. */
export function createBuiltinVariable(p: Parser, name: string): Variable | null {
  const constant = CONSTANTS[name];
  if (constant && isAvailable(p, constant)) {
    return { ...newVariable(name, INT, 'global', true), readOnly: true, value: [p.limits[constant.limit]] };
  }
  const row = VARIABLES[name];
  if (!row || !isAvailable(p, row)) return null;
  const varyingStorage = p.stage === 'vertex' ? 'out' : 'in';
  const type = row.length ? arrayOf(row.type, row.length(p.limits)) : row.type;
  return newVariable(name, type, row.storage === 'varying' ? varyingStorage : row.storage, true);
}

/** Such an array is as long as its redeclaration says or, without one, as its highest index needs. */
export function isDistanceArray(name: string): boolean {
  return name === 'gl_ClipDistance' || name === 'gl_CullDistance';
}

export function extensionOfBuiltinVariable(name: string): ShaderExtension | undefined {
  return name.startsWith('gl_') ? (VARIABLES[name] ?? CONSTANTS[name])?.extension : undefined;
}
