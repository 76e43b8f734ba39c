import type { Availability } from './parse/builtin-variables.js';
import type { SamplerKind } from './reflection.js';

/** The arguments are the sampler, the coordinate, those of `level`, the offset, and an optional bias. */
export interface TextureFunction extends Availability {
  readonly level: 'implicit' | 'lod' | 'grad' | 'fetch';
  readonly projective?: boolean;
  readonly offset?: boolean;
  /** Matches the names of the sampler types that it takes. */
  readonly samplers: RegExp;
}

const flat = { version: 100, samplers: /^sampler2D$/ } as const;
const cube = { version: 100, samplers: /^samplerCube$/ } as const;
const vertexLod = { stage: 'vertex', level: 'lod' } as const;
const extensionLod = { stage: 'fragment', extension: 'EXT_shader_texture_lod', level: 'lod' } as const;
const extensionGrad = { extension: 'EXT_shader_texture_lod', level: 'grad' } as const;
const projective = { version: 300, projective: true, samplers: /(2D|3D|2DShadow)$/ } as const;

export const TEXTURE_FUNCTIONS: ReadonlyMap<string, TextureFunction> = new Map(
  Object.entries<TextureFunction>({
    texture2D: { ...flat, level: 'implicit' },
    texture2DProj: { ...flat, level: 'implicit', projective: true },
    textureCube: { ...cube, level: 'implicit' },
    texture2DLod: { ...flat, ...vertexLod },
    texture2DProjLod: { ...flat, ...vertexLod, projective: true },
    textureCubeLod: { ...cube, ...vertexLod },
    texture2DLodEXT: { ...flat, ...extensionLod },
    texture2DProjLodEXT: { ...flat, ...extensionLod, projective: true },
    textureCubeLodEXT: { ...cube, ...extensionLod },
    texture2DGradEXT: { ...flat, ...extensionGrad },
    texture2DProjGradEXT: { ...flat, ...extensionGrad, projective: true },
    textureCubeGradEXT: { ...cube, ...extensionGrad },
    texture: { version: 300, level: 'implicit', samplers: /./ },
    textureOffset: { version: 300, level: 'implicit', offset: true, samplers: /(2D|3D|Array|2DShadow)$/ },
    textureLod: { version: 300, level: 'lod', samplers: /(2D|3D|Cube|Array|2DShadow)$/ },
    textureLodOffset: { version: 300, level: 'lod', offset: true, samplers: /(2D|3D|Array|2DShadow)$/ },
    textureGrad: { version: 300, level: 'grad', samplers: /./ },
    textureGradOffset: { version: 300, level: 'grad', offset: true, samplers: /2D|3D/ },
    textureProj: { ...projective, level: 'implicit' },
    textureProjOffset: { ...projective, level: 'implicit', offset: true },
    textureProjLod: { ...projective, level: 'lod' },
    textureProjLodOffset: { ...projective, level: 'lod', offset: true },
    textureProjGrad: { ...projective, level: 'grad' },
    textureProjGradOffset: { ...projective, level: 'grad', offset: true },
    texelFetch: { version: 300, level: 'fetch', samplers: /(2D|3D|Array)$/ },
    texelFetchOffset: { version: 300, level: 'fetch', offset: true, samplers: /(2D|3D|Array)$/ },
  }),
);

/** How many arguments lie between the coordinate and the offset. */
export const LEVEL_ARGUMENTS = { implicit: 0, lod: 1, fetch: 1, grad: 2 } as const;

/** With the layer, without the depth reference. */
export function coordinateCount({ target }: SamplerKind): number {
  return target === '2d' ? 2 : 3;
}
