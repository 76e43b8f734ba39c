// What getParameter and getIndexedParameter answer.

import { BLEND_PARAMETERS } from './blend.js';
import { BufferSlot, indexedRange } from './buffer.js';
import { findCapability } from './capabilities.js';
import { GL } from './constants.js';
import type { Context } from './context.js';
import { query } from './entry.js';
import { invalidEnum, invalidOperation, requireIndex } from './errors.js';
import type { Need } from './extensions/table.js';
import { type Framebuffer, Point } from './framebuffer.js';
import { uint } from './idl.js';
import { LIMITS, MAX_DRAW_BUFFERS } from './limits.js';
import type { WebGLObject } from './objects.js';
import { PIXEL_STORE_PARAMETERS } from './pixel-store.js';
import { TIMER_EXTENSIONS } from './query.js';
import { preferredRead } from './read-pixels.js';
import { channelSize } from './renderbuffer.js';
import { TEXTURE_KINDS, type TextureKind } from './texture.js';
import { textureAt } from './texture-binding.js';

type Value = number | boolean | string | null | boolean[] | Int32Array | Uint32Array | Float32Array | WebGLObject;
type Reader = (c: Context) => Value;

/** Parameters with their readers, or with their values if those are constant. */
type Rows = Record<number, Reader | number | string | boolean>;

const buffer = (slot: BufferSlot) => (c: Context) => c.buffers[slot]?.handle ?? null;
const texture = (kind: TextureKind['name']) => (c: Context) =>
  textureAt(c, c.activeUnit, TEXTURE_KINDS[kind])?.handle ?? null;
const framebufferHandle = ({ isDefault, handle }: Framebuffer) => (isDefault ? null : handle);

const bits =
  (point: number, channel: number): Reader =>
  ({ drawFramebuffer: { attachments } }) =>
    channelSize((attachments[point] ?? (point === 0 ? null : attachments[Point.DepthStencil]))?.image, channel);

const samples = ({ drawFramebuffer: framebuffer }: Context) =>
  framebuffer.status === GL.FRAMEBUFFER_COMPLETE && framebuffer.layout.samples > 1 ? framebuffer.layout.samples : 0;

const readPair =
  (index: number): Reader =>
  (c) => {
    const { status, readAttachment } = c.readFramebuffer;
    const image = readAttachment?.image;
    if (status !== GL.FRAMEBUFFER_COMPLETE || !image)
      throw invalidOperation('the read framebuffer has nothing to read');
    return preferredRead(c, image.format)[index];
  };

const webgl1Rows = (): Rows => ({
  [GL.VENDOR]: 'softbridge',
  [GL.RENDERER]: 'softbridge',
  [GL.VERSION]: (c) => `WebGL ${c.version}.0 (softbridge)`,
  [GL.SHADING_LANGUAGE_VERSION]: (c) => `WebGL GLSL ES ${c.version === 1 ? '1.0' : '3.00'} (softbridge)`,
  [GL.ALIASED_LINE_WIDTH_RANGE]: () => Float32Array.of(1, 1),
  [GL.ALIASED_POINT_SIZE_RANGE]: () => Float32Array.of(1, LIMITS.maxPointSize),
  [GL.MAX_COMBINED_TEXTURE_IMAGE_UNITS]: LIMITS.maxCombinedTextureImageUnits,
  [GL.MAX_CUBE_MAP_TEXTURE_SIZE]: LIMITS.maxCubeMapSize,
  [GL.MAX_FRAGMENT_UNIFORM_VECTORS]: LIMITS.maxFragmentUniformVectors,
  [GL.MAX_RENDERBUFFER_SIZE]: LIMITS.maxRenderbufferSize,
  [GL.MAX_TEXTURE_IMAGE_UNITS]: LIMITS.maxTextureImageUnits,
  [GL.MAX_TEXTURE_SIZE]: LIMITS.maxTextureSize,
  [GL.MAX_VARYING_VECTORS]: LIMITS.maxVaryingVectors,
  [GL.MAX_VERTEX_ATTRIBS]: LIMITS.maxVertexAttribs,
  [GL.MAX_VERTEX_TEXTURE_IMAGE_UNITS]: LIMITS.maxVertexTextureImageUnits,
  [GL.MAX_VERTEX_UNIFORM_VECTORS]: LIMITS.maxVertexUniformVectors,
  [GL.MAX_VIEWPORT_DIMS]: () => Int32Array.of(LIMITS.maxRenderbufferSize, LIMITS.maxRenderbufferSize),
  [GL.SUBPIXEL_BITS]: (c) => c.pipe.screen.capabilities.subpixelBits,
  [GL.COMPRESSED_TEXTURE_FORMATS]: (c) => Uint32Array.from(c.compressedFormats.keys()),

  [GL.ACTIVE_TEXTURE]: (c) => GL.TEXTURE0 + c.activeUnit,
  [GL.ARRAY_BUFFER_BINDING]: buffer(BufferSlot.Array),
  [GL.ELEMENT_ARRAY_BUFFER_BINDING]: (c) => c.vertexArray.indexBuffer?.handle ?? null,
  [GL.CURRENT_PROGRAM]: (c) => c.program?.handle ?? null,
  [GL.FRAMEBUFFER_BINDING]: (c) => framebufferHandle(c.drawFramebuffer),
  [GL.RENDERBUFFER_BINDING]: (c) => c.renderbuffer?.handle ?? null,
  [GL.TEXTURE_BINDING_2D]: texture('2d'),
  [GL.TEXTURE_BINDING_CUBE_MAP]: texture('cube'),

  [GL.RED_BITS]: bits(0, 0),
  [GL.GREEN_BITS]: bits(0, 1),
  [GL.BLUE_BITS]: bits(0, 2),
  [GL.ALPHA_BITS]: bits(0, 3),
  [GL.DEPTH_BITS]: bits(Point.Depth, 4),
  [GL.STENCIL_BITS]: bits(Point.Stencil, 5),
  [GL.SAMPLES]: samples,
  [GL.SAMPLE_BUFFERS]: (c) => Math.sign(samples(c)),
  [GL.IMPLEMENTATION_COLOR_READ_FORMAT]: readPair(0),
  [GL.IMPLEMENTATION_COLOR_READ_TYPE]: readPair(1),

  [GL.BLEND_COLOR]: (c) => c.blend.color.slice(),
  [GL.COLOR_CLEAR_VALUE]: (c) => c.clearColor.slice(),
  [GL.DEPTH_CLEAR_VALUE]: (c) => c.clearDepth,
  [GL.STENCIL_CLEAR_VALUE]: (c) => c.clearStencil,
  [GL.GENERATE_MIPMAP_HINT]: (c) => c.mipmapHint,
  [GL.UNPACK_FLIP_Y_WEBGL]: (c) => c.unpackFlipY,
  [GL.UNPACK_PREMULTIPLY_ALPHA_WEBGL]: (c) => c.unpackPremultiplyAlpha,
  [GL.UNPACK_COLORSPACE_CONVERSION_WEBGL]: (c) => c.unpackColorspaceConversion,

  [GL.CULL_FACE_MODE]: (c) => c.raster.cullMode.gl,
  [GL.DEPTH_RANGE]: (c) => c.raster.depthRange.slice(),
  [GL.FRONT_FACE]: (c) => c.raster.frontFace,
  [GL.LINE_WIDTH]: (c) => c.raster.lineWidth,
  [GL.POLYGON_OFFSET_FACTOR]: (c) => c.raster.offsetFactor,
  [GL.POLYGON_OFFSET_UNITS]: (c) => c.raster.offsetUnits,
  [GL.SAMPLE_COVERAGE_INVERT]: (c) => c.raster.coverageInvert,
  [GL.SAMPLE_COVERAGE_VALUE]: (c) => c.raster.coverageValue,
  [GL.SCISSOR_BOX]: (c) => c.raster.scissorBox.slice(),
  [GL.VIEWPORT]: (c) => c.raster.viewport.slice(),

  [GL.DEPTH_FUNC]: (c) => c.depthStencil.depthFunc.gl,
  [GL.DEPTH_WRITEMASK]: (c) => c.depthStencil.depthMask,
  [GL.STENCIL_FUNC]: (c) => c.depthStencil.front.func.gl,
  [GL.STENCIL_REF]: (c) => c.depthStencil.front.ref,
  [GL.STENCIL_VALUE_MASK]: (c) => c.depthStencil.front.valueMask,
  [GL.STENCIL_WRITEMASK]: (c) => c.depthStencil.front.writeMask,
  [GL.STENCIL_FAIL]: (c) => c.depthStencil.front.fail.gl,
  [GL.STENCIL_PASS_DEPTH_FAIL]: (c) => c.depthStencil.front.depthFail.gl,
  [GL.STENCIL_PASS_DEPTH_PASS]: (c) => c.depthStencil.front.pass.gl,
  [GL.STENCIL_BACK_FUNC]: (c) => c.depthStencil.back.func.gl,
  [GL.STENCIL_BACK_REF]: (c) => c.depthStencil.back.ref,
  [GL.STENCIL_BACK_VALUE_MASK]: (c) => c.depthStencil.back.valueMask,
  [GL.STENCIL_BACK_WRITEMASK]: (c) => c.depthStencil.back.writeMask,
  [GL.STENCIL_BACK_FAIL]: (c) => c.depthStencil.back.fail.gl,
  [GL.STENCIL_BACK_PASS_DEPTH_FAIL]: (c) => c.depthStencil.back.depthFail.gl,
  [GL.STENCIL_BACK_PASS_DEPTH_PASS]: (c) => c.depthStencil.back.pass.gl,
});

const combinedComponents = (blocks: number, vectors: number) => (blocks * LIMITS.maxUniformBlockSize) / 4 + 4 * vectors;

const webgl2Rows = (): Rows => ({
  [GL.MAX_3D_TEXTURE_SIZE]: LIMITS.max3dTextureSize,
  [GL.MAX_ARRAY_TEXTURE_LAYERS]: LIMITS.maxArrayLayers,
  [GL.MAX_CLIENT_WAIT_TIMEOUT_WEBGL]: 0,
  [GL.MAX_SERVER_WAIT_TIMEOUT]: 0,
  [GL.MAX_COMBINED_FRAGMENT_UNIFORM_COMPONENTS]: combinedComponents(
    LIMITS.maxFragmentUniformBlocks,
    LIMITS.maxFragmentUniformVectors,
  ),
  [GL.MAX_COMBINED_VERTEX_UNIFORM_COMPONENTS]: combinedComponents(
    LIMITS.maxVertexUniformBlocks,
    LIMITS.maxVertexUniformVectors,
  ),
  [GL.MAX_COMBINED_UNIFORM_BLOCKS]: LIMITS.maxCombinedUniformBlocks,
  [GL.MAX_ELEMENT_INDEX]: 2 ** 31 - 1,
  [GL.MAX_ELEMENTS_INDICES]: 2 ** 31 - 1,
  [GL.MAX_ELEMENTS_VERTICES]: 2 ** 31 - 1,
  [GL.MAX_FRAGMENT_INPUT_COMPONENTS]: 4 * LIMITS.maxVaryingVectors,
  [GL.MAX_FRAGMENT_UNIFORM_BLOCKS]: LIMITS.maxFragmentUniformBlocks,
  [GL.MAX_FRAGMENT_UNIFORM_COMPONENTS]: 4 * LIMITS.maxFragmentUniformVectors,
  [GL.MAX_PROGRAM_TEXEL_OFFSET]: LIMITS.maxProgramTexelOffset,
  [GL.MIN_PROGRAM_TEXEL_OFFSET]: LIMITS.minProgramTexelOffset,
  [GL.MAX_SAMPLES]: LIMITS.maxSamples,
  [GL.MAX_TEXTURE_LOD_BIAS]: LIMITS.maxLodBias,
  [GL.MAX_TRANSFORM_FEEDBACK_INTERLEAVED_COMPONENTS]: LIMITS.maxTransformFeedbackInterleavedComponents,
  [GL.MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS]: LIMITS.maxTransformFeedbackSeparateAttribs,
  [GL.MAX_TRANSFORM_FEEDBACK_SEPARATE_COMPONENTS]: LIMITS.maxTransformFeedbackSeparateComponents,
  [GL.MAX_UNIFORM_BLOCK_SIZE]: LIMITS.maxUniformBlockSize,
  [GL.MAX_UNIFORM_BUFFER_BINDINGS]: LIMITS.maxUniformBufferBindings,
  [GL.MAX_VARYING_COMPONENTS]: 4 * LIMITS.maxVaryingVectors,
  [GL.MAX_VERTEX_OUTPUT_COMPONENTS]: 4 * LIMITS.maxVaryingVectors,
  [GL.MAX_VERTEX_UNIFORM_BLOCKS]: LIMITS.maxVertexUniformBlocks,
  [GL.MAX_VERTEX_UNIFORM_COMPONENTS]: 4 * LIMITS.maxVertexUniformVectors,
  [GL.UNIFORM_BUFFER_OFFSET_ALIGNMENT]: LIMITS.uniformBufferAlignment,

  [GL.COPY_READ_BUFFER_BINDING]: buffer(BufferSlot.CopyRead),
  [GL.COPY_WRITE_BUFFER_BINDING]: buffer(BufferSlot.CopyWrite),
  [GL.PIXEL_PACK_BUFFER_BINDING]: buffer(BufferSlot.PixelPack),
  [GL.PIXEL_UNPACK_BUFFER_BINDING]: buffer(BufferSlot.PixelUnpack),
  [GL.TRANSFORM_FEEDBACK_BUFFER_BINDING]: buffer(BufferSlot.Feedback),
  [GL.UNIFORM_BUFFER_BINDING]: buffer(BufferSlot.Uniform),
  [GL.READ_BUFFER]: (c) => c.readFramebuffer.readBuffer,
  [GL.READ_FRAMEBUFFER_BINDING]: (c) => framebufferHandle(c.readFramebuffer),
  [GL.SAMPLER_BINDING]: (c) => c.samplers[c.activeUnit]?.handle ?? null,
  [GL.TEXTURE_BINDING_2D_ARRAY]: texture('2d_array'),
  [GL.TEXTURE_BINDING_3D]: texture('3d'),
  [GL.TRANSFORM_FEEDBACK_ACTIVE]: (c) => c.feedback.active,
  [GL.TRANSFORM_FEEDBACK_PAUSED]: (c) => c.feedback.paused,
  [GL.TRANSFORM_FEEDBACK_BINDING]: (c) => (c.feedback === c.defaultFeedback ? null : c.feedback.handle),
});

function drawBufferRows(): Rows {
  const rows: Rows = { [GL.MAX_DRAW_BUFFERS]: MAX_DRAW_BUFFERS, [GL.MAX_COLOR_ATTACHMENTS]: MAX_DRAW_BUFFERS };
  for (let i = 0; i < MAX_DRAW_BUFFERS; i++)
    rows[GL.DRAW_BUFFER0 + i] = (c) => c.drawFramebuffer.drawBuffers[i] ?? GL.NONE;
  return rows;
}

const groups = (): [Need, Rows][] => [
  [true, webgl1Rows()],
  [['webgl2'], webgl2Rows()],
  [['webgl2', 'WEBGL_draw_buffers'], drawBufferRows()],
  [['webgl2', 'OES_standard_derivatives'], { [GL.FRAGMENT_SHADER_DERIVATIVE_HINT]: (c) => c.derivativeHint }],
  [
    ['webgl2', 'OES_vertex_array_object'],
    { [GL.VERTEX_ARRAY_BINDING]: (c) => (c.vertexArray === c.defaultVertexArray ? null : c.vertexArray.handle) },
  ],
  [
    ['EXT_clip_control'],
    { [GL.CLIP_ORIGIN]: (c) => c.raster.clipOrigin, [GL.CLIP_DEPTH_MODE]: (c) => c.raster.clipDepthMode },
  ],
  [TIMER_EXTENSIONS, { [GL.TIMESTAMP]: (c) => c.pipe.screen.getTimestamp(), [GL.GPU_DISJOINT]: false }],
  [['EXT_polygon_offset_clamp'], { [GL.POLYGON_OFFSET_CLAMP]: (c) => c.raster.offsetClamp }],
  [['EXT_texture_filter_anisotropic'], { [GL.MAX_TEXTURE_MAX_ANISOTROPY]: LIMITS.maxAnisotropy }],
  [
    ['OES_shader_multisample_interpolation'],
    {
      [GL.MIN_FRAGMENT_INTERPOLATION_OFFSET]: -0.5,
      [GL.MAX_FRAGMENT_INTERPOLATION_OFFSET]: 0.5,
      [GL.FRAGMENT_INTERPOLATION_OFFSET_BITS]: 8,
    },
  ],
  [['OVR_multiview2'], { [GL.MAX_VIEWS]: LIMITS.maxViews }],
  [['WEBGL_blend_func_extended'], { [GL.MAX_DUAL_SOURCE_DRAW_BUFFERS]: LIMITS.maxDualSourceDrawBuffers }],
  [
    ['WEBGL_clip_cull_distance'],
    {
      [GL.MAX_CLIP_DISTANCES]: LIMITS.maxClipDistances,
      [GL.MAX_CULL_DISTANCES]: LIMITS.maxCullDistances,
      [GL.MAX_COMBINED_CLIP_AND_CULL_DISTANCES]: LIMITS.maxCombinedClipAndCullDistances,
    },
  ],
  [
    ['WEBGL_debug_renderer_info'],
    { [GL.UNMASKED_VENDOR]: 'softbridge', [GL.UNMASKED_RENDERER]: (c) => c.pipe.screen.capabilities.name },
  ],
  [['WEBGL_polygon_mode'], { [GL.POLYGON_MODE]: (c) => c.raster.polygonMode }],
  [['WEBGL_provoking_vertex'], { [GL.PROVOKING_VERTEX]: (c) => c.raster.provokingVertex }],
];

let table: Map<number, [Need, Rows[number]]> | undefined;

function getParameter(c: Context, pname: number): Value {
  table ??= new Map(
    groups().flatMap(([need, rows]) => Object.entries(rows).map(([name, row]) => [+name, [need, row]])),
  );
  const [need, row] = table.get(pname) ?? [[], 0];
  if (c.features.meets(need)) return typeof row === 'function' ? row(c) : row;
  const [store, field] = PIXEL_STORE_PARAMETERS.get(pname) ?? [];
  if (store && field && (c.version === 2 || field === 'alignment')) return c[store][field];
  const value = findCapability(c, pname)?.get(c) ?? BLEND_PARAMETERS.get(pname)?.(c.blend.targets[0]);
  if (value === undefined) throw invalidEnum('parameter', pname);
  return value;
}

const RANGE_PARAMETERS = new Map<number, [target: number, field: 'buffer' | 'offset' | 'size']>([
  [GL.UNIFORM_BUFFER_BINDING, [GL.UNIFORM_BUFFER, 'buffer']],
  [GL.UNIFORM_BUFFER_START, [GL.UNIFORM_BUFFER, 'offset']],
  [GL.UNIFORM_BUFFER_SIZE, [GL.UNIFORM_BUFFER, 'size']],
  [GL.TRANSFORM_FEEDBACK_BUFFER_BINDING, [GL.TRANSFORM_FEEDBACK_BUFFER, 'buffer']],
  [GL.TRANSFORM_FEEDBACK_BUFFER_START, [GL.TRANSFORM_FEEDBACK_BUFFER, 'offset']],
  [GL.TRANSFORM_FEEDBACK_BUFFER_SIZE, [GL.TRANSFORM_FEEDBACK_BUFFER, 'size']],
]);

function getIndexedParameter(c: Context, pname: number, index: number): Value {
  const [target, field] = RANGE_PARAMETERS.get(pname) ?? [];
  if (target && field) {
    const range = indexedRange(c, target, index);
    return field === 'buffer' ? (range.buffer?.handle ?? null) : range[field];
  }
  const read = c.features.has('OES_draw_buffers_indexed') && BLEND_PARAMETERS.get(pname);
  if (!read) throw invalidEnum('indexed parameter', pname);
  requireIndex('the draw buffer', index, MAX_DRAW_BUFFERS);
  return read(c.blend.targets[index]);
}

export const parameterMethods = { getParameter: query([uint], getParameter) };
export const parameterMethods2 = { getIndexedParameter: query([uint, uint], getIndexedParameter) };
