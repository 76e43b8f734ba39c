/** Gallium's state objects as Mesa 22.3 traces them. */
import { type FormatName, isFormatName } from '../../formats/index.js';
import { DEFAULTS } from '../defaults.js';
import {
  type BlendState,
  COMPARE_FUNCS,
  type DepthStencilAlphaState,
  LOGIC_OPS,
  type RasterizerState,
  type SamplerState,
  type StencilState,
  type TargetBlend,
  type VertexElement,
} from '../state.js';
import {
  bool,
  type Codec,
  convert,
  enumeration,
  float,
  lenient,
  list,
  orElse,
  struct,
  text,
  uint,
  ValueError,
} from './codec.js';

const FORMAT_PREFIX = 'PIPE_FORMAT_';

function checkFormat(name: string): FormatName {
  if (!isFormatName(name)) throw new ValueError(`the format ${name} is not supported`);
  return name;
}

export const format: Codec<FormatName> = {
  read: (value, objects) => checkFormat(text.read(value, objects).replace(FORMAT_PREFIX, '').toLowerCase()),
  write: (name) =>
    `<enum>${FORMAT_PREFIX}${checkFormat(name)
      .toUpperCase()
      .replace(/^(ASTC_\d+)X/, '$1x')}</enum>`,
};

const func = enumeration('PIPE_FUNC_', COMPARE_FUNCS);
const flag = orElse(bool, false);
const inverted = convert<boolean, boolean | undefined>(
  bool,
  (value) => !value,
  (value) => !value,
);

const blendFunc = enumeration('PIPE_BLEND_', ['add', 'subtract', 'reverse_subtract', 'min', 'max']);
// biome-ignore format: the second row starts at 0x11
const factor = enumeration('PIPE_BLENDFACTOR_', [
  null, 'one', 'src_color', 'src_alpha', 'dst_alpha', 'dst_color', 'src_alpha_saturate', 'const_color', 'const_alpha',
  'src1_color', 'src1_alpha', null, null, null, null, null, null,
  'zero', 'inv_src_color', 'inv_src_alpha', 'inv_dst_alpha', 'inv_dst_color', null, 'inv_const_color',
  'inv_const_alpha', 'inv_src1_color', 'inv_src1_alpha',
]);

const targetSwitches = struct('pipe_rt_blend_state', {
  blendEnable: ['blend_enable', bool],
  colorMask: ['colormask', uint],
});
const wholeTarget = struct('pipe_rt_blend_state', {
  blendEnable: ['blend_enable', bool],
  rgbFunc: ['rgb_func', blendFunc],
  rgbSrcFactor: ['rgb_src_factor', factor],
  rgbDstFactor: ['rgb_dst_factor', factor],
  alphaFunc: ['alpha_func', blendFunc],
  alphaSrcFactor: ['alpha_src_factor', factor],
  alphaDstFactor: ['alpha_dst_factor', factor],
  colorMask: ['colormask', uint],
});

/** The factors of a target that does not blend are zeros, which name none. */
const targetBlend: Codec<TargetBlend> = {
  write: wholeTarget.write,
  read(value, objects) {
    const switches = targetSwitches.read(value, objects);
    return switches.blendEnable ? wholeTarget.read(value, objects) : { ...DEFAULTS.targetBlend, ...switches };
  },
};

export const blendState: Codec<BlendState> = convert(
  struct('pipe_blend_state', {
    isIndependent: ['independent_blend_enable', bool],
    hasLogicOp: ['logicop_enable', bool],
    logicOp: ['logicop_func', orElse(enumeration('PIPE_LOGICOP_', LOGIC_OPS), 'clear')],
    alphaToCoverage: ['alpha_to_coverage', bool],
    alphaToOne: ['alpha_to_one', flag],
    targets: ['rt', list(targetBlend)],
  }),
  ({ isIndependent, hasLogicOp, logicOp, targets, ...rest }): BlendState => ({
    ...rest,
    targets: isIndependent ? targets : targets.slice(0, 1),
    logicOp: hasLogicOp ? logicOp : undefined,
  }),
  (state) => ({
    logicOp: undefined,
    alphaToOne: false,
    ...state,
    isIndependent: state.targets?.length > 1,
    hasLogicOp: !!state.logicOp,
  }),
);

const stencilOp = enumeration('PIPE_STENCIL_OP_', [
  'keep',
  'zero',
  'replace',
  'incr',
  'decr',
  'incr_wrap',
  'decr_wrap',
  'invert',
]);
const NO_STENCIL: StencilState = {
  func: 'always',
  failOp: 'keep',
  zpassOp: 'keep',
  zfailOp: 'keep',
  valueMask: 0,
  writeMask: 0,
};

const stencilState = struct('pipe_stencil_state', {
  isEnabled: ['enabled', bool],
  func: ['func', func],
  failOp: ['fail_op', stencilOp],
  zpassOp: ['zpass_op', stencilOp],
  zfailOp: ['zfail_op', stencilOp],
  valueMask: ['valuemask', uint],
  writeMask: ['writemask', uint],
});

export const depthStencilAlphaState: Codec<DepthStencilAlphaState> = convert(
  struct('pipe_depth_stencil_alpha_state', {
    depthEnabled: ['depth_enabled', bool],
    depthWrite: ['depth_writemask', bool],
    depthFunc: ['depth_func', func],
    stencil: ['stencil', list(stencilState, 2)],
    hasAlpha: ['alpha_enabled', bool],
    alphaFunc: ['alpha_func', func],
    alphaRef: ['alpha_ref_value', float],
  }),
  ({ stencil: [front, back], hasAlpha, alphaFunc, alphaRef, ...depth }): DepthStencilAlphaState => ({
    ...depth,
    stencil: front.isEnabled ? [front, back.isEnabled ? back : front] : null,
    alpha: hasAlpha ? { func: alphaFunc, ref: alphaRef } : undefined,
  }),
  ({ stencil, alpha, ...depth }) => ({
    ...depth,
    stencil: (stencil ?? [NO_STENCIL, NO_STENCIL]).map((face) => ({ ...face, isEnabled: !!stencil })),
    hasAlpha: alpha !== undefined,
    alphaFunc: alpha?.func ?? 'always',
    alphaRef: alpha?.ref ?? 0,
  }),
);

const fillMode = orElse(enumeration('PIPE_POLYGON_MODE_', ['fill', 'line', 'point']), 'fill');

const rasterizerMembers = struct('pipe_rasterizer_state', {
  flatshade: ['flatshade', flag],
  lightTwoside: ['light_twoside', flag],
  clampVertexColor: ['clamp_vertex_color', flag],
  clampFragmentColor: ['clamp_fragment_color', flag],
  frontCcw: ['front_ccw', bool],
  cullFace: ['cull_face', enumeration('PIPE_FACE_', ['none', 'front', 'back', 'front_and_back'])],
  fillFront: ['fill_front', fillMode],
  fillBack: ['fill_back', fillMode],
  offsetPoint: ['offset_point', flag],
  offsetLine: ['offset_line', flag],
  offsetTri: ['offset_tri', bool],
  scissor: ['scissor', bool],
  polySmooth: ['poly_smooth', flag],
  polyStipple: ['poly_stipple_enable', flag],
  pointSmooth: ['point_smooth', flag],
  spriteCoordUpperLeft: ['sprite_coord_mode', inverted],
  hasVertexPointSize: ['point_size_per_vertex', bool],
  singleSample: ['multisample', inverted],
  lineSmooth: ['line_smooth', flag],
  hasLineStipple: ['line_stipple_enable', bool],
  lineLastPixel: ['line_last_pixel', flag],
  flatshadeFirst: ['flatshade_first', bool],
  integerPixelCenter: ['half_pixel_center', inverted],
  bottomEdgeRule: ['bottom_edge_rule', flag],
  rasterizerDiscard: ['rasterizer_discard', bool],
  depthClip: ['depth_clip_near', bool],
  clipHalfZ: ['clip_halfz', bool],
  clipPlaneEnable: ['clip_plane_enable', uint],
  stippleFactor: ['line_stipple_factor', uint],
  stipplePattern: ['line_stipple_pattern', uint],
  spriteCoordEnable: ['sprite_coord_enable', orElse(uint, 0)],
  lineWidth: ['line_width', orElse(float, 1)],
  pointSize: ['point_size', orElse(float, 1)],
  offsetUnits: ['offset_units', float],
  offsetScale: ['offset_scale', float],
  offsetClamp: ['offset_clamp', float],
});

export const rasterizerState: Codec<RasterizerState> = convert(
  rasterizerMembers,
  ({ hasVertexPointSize, hasLineStipple, stippleFactor, stipplePattern, ...same }): RasterizerState => ({
    ...same,
    pointSize: hasVertexPointSize ? undefined : same.pointSize,
    lineStipple: hasLineStipple ? { pattern: stipplePattern, repeat: stippleFactor + 1 } : undefined,
  }),
  (state) => ({
    ...(state as Required<RasterizerState>),
    hasVertexPointSize: state.pointSize === undefined,
    hasLineStipple: state.lineStipple !== undefined,
    stippleFactor: (state.lineStipple?.repeat ?? 1) - 1,
    stipplePattern: state.lineStipple?.pattern ?? 0xffff,
  }),
);

// biome-ignore format: the plain modes, then the mirrored ones
const wrap = enumeration('PIPE_TEX_WRAP_', [
  'repeat', 'clamp', 'clamp_to_edge', 'clamp_to_border',
  'mirror_repeat', 'mirror_clamp', 'mirror_clamp_to_edge', 'mirror_clamp_to_border',
]);
export const filter = enumeration('PIPE_TEX_FILTER_', ['nearest', 'linear']);

/** Mesa writes a border of integers as if its bits were floats, and names its format. */
function readBorder(floats: readonly number[], borderFormat: FormatName | null): number[] {
  const { buffer } = Float32Array.from(floats);
  if (borderFormat?.endsWith('uint')) return [...new Uint32Array(buffer)];
  return borderFormat?.endsWith('sint') ? [...new Int32Array(buffer)] : [...floats];
}

export const samplerState: Codec<SamplerState> = convert(
  struct('pipe_sampler_state', {
    wrapS: ['wrap_s', wrap],
    wrapT: ['wrap_t', wrap],
    wrapR: ['wrap_r', wrap],
    minFilter: ['min_img_filter', filter],
    mipFilter: ['min_mip_filter', enumeration('PIPE_TEX_MIPFILTER_', ['nearest', 'linear', 'none'])],
    magFilter: ['mag_img_filter', filter],
    compares: ['compare_mode', bool],
    compareFunc: ['compare_func', func],
    isUnnormalized: ['unnormalized_coords', bool],
    maxAnisotropy: ['max_anisotropy', float],
    seamlessCubeMap: ['seamless_cube_map', bool],
    lodBias: ['lod_bias', float],
    minLod: ['min_lod', float],
    maxLod: ['max_lod', float],
    borderColor: ['border_color.f', list(float, 4)],
    borderFormat: ['border_color_format', lenient(format)],
  }),
  ({ compares, isUnnormalized, borderFormat, ...same }): SamplerState => ({
    ...same,
    compareFunc: compares ? same.compareFunc : null,
    normalizedCoords: !isUnnormalized,
    maxAnisotropy: Math.max(same.maxAnisotropy, 1),
    borderColor: readBorder(same.borderColor, borderFormat),
  }),
  (state) => ({
    ...state,
    compares: !!state.compareFunc,
    compareFunc: state.compareFunc ?? 'never',
    isUnnormalized: state.normalizedCoords === false,
    seamlessCubeMap: state.seamlessCubeMap ?? true,
    lodBias: state.lodBias ?? 0,
    borderColor: Array.from(state.borderColor ?? [0, 0, 0, 0]),
    borderFormat: null,
  }),
);

export const vertexElement: Codec<VertexElement> = struct('pipe_vertex_element', {
  srcOffset: ['src_offset', uint],
  bufferIndex: ['vertex_buffer_index', uint],
  instanceDivisor: ['instance_divisor', uint],
  format: ['src_format', format],
});
