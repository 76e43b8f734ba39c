export type ScalarKind = 'float' | 'int' | 'uint' | 'bool';
type Size = 2 | 3 | 4;
type SamplerPrefix = '' | 'i' | 'u';

/** Square matrices go by their short names. */
export type TypeName =
  | ScalarKind
  | `${'' | 'i' | 'u' | 'b'}vec${Size}`
  | `mat${Size | '2x3' | '2x4' | '3x2' | '3x4' | '4x2' | '4x3'}`
  | `${SamplerPrefix}sampler${'2D' | '3D' | 'Cube' | '2DArray'}`
  | `sampler${'2D' | 'Cube' | '2DArray'}Shadow`;

export interface SamplerKind {
  readonly target: '2d' | '3d' | 'cube' | '2d_array';
  readonly result: 'float' | 'int' | 'uint';
  readonly shadow: boolean;
}

/** A type that is neither a struct nor an array. A vector has one column; a sampler counts as one `int`. */
export interface ValueType {
  readonly name: TypeName;
  readonly scalar: ScalarKind;
  readonly columns: number;
  readonly rows: number;
  readonly sampler: SamplerKind | null;
}

export interface AttributeInfo {
  name: string;
  type: ValueType;
  /** A matrix takes one location a column. -1 for gl_VertexID and gl_InstanceID, which are listed when used. */
  location: number;
}

/** One entry of getActiveUniform. Structs, and arrays of them, are flattened to their leaves. */
export interface UniformInfo {
  /** Such as `lights[1].color`. An array's name ends in `[0]`. */
  name: string;
  type: ValueType;
  isArray: boolean;
  /** The number of elements: 1 unless it is an array. */
  size: number;
  /** Index into `uniformBlocks`, or -1 for the default block. */
  blockIndex: number;
  /** Bytes from the start of its block (constant buffer `blockIndex + 1`); -1 for a sampler. */
  offset: number;
  /** In bytes; 0 unless it is an array. The default block is tightly packed and column-major. */
  arrayStride: number;
  /** In bytes; 0 unless it is a matrix. */
  matrixStride: number;
  rowMajor: boolean;
  /** Index into `samplers` of element 0, which the other elements follow; -1 unless it is a sampler. */
  samplerIndex: number;
}

/** Each element of an array of blocks is a block of its own, named `Block[i]`. */
export interface UniformBlockInfo {
  name: string;
  byteSize: number;
  /** Indices into `uniforms`. */
  uniformIndices: number[];
  inVertex: boolean;
  inFragment: boolean;
}

/** The IR's texture and sampler number is the position in `samplers`, in both stages. */
export interface SamplerInfo extends SamplerKind {
  name: string;
  inVertex: boolean;
  inFragment: boolean;
}

export interface FragmentOutputInfo {
  /** Without `[0]`. Includes gl_FragColor, gl_FragData and their secondary forms. */
  name: string;
  type: ValueType;
  isArray: boolean;
  size: number;
  location: number;
  /** 1 for the second source of dual-source blending. */
  index: number;
}

export interface FeedbackVaryingInfo {
  name: string;
  type: ValueType;
  size: number;
  /** The vertex shader's output slot for each word to capture, in order. */
  slots: number[];
}

/** Byte offsets in the default block of the values that the API supplies. Absent when no stage reads one. */
export interface HiddenUniforms {
  /** Three floats: near, far, far − near. */
  depthRange?: number;
  /** The others are one integer each. */
  drawId?: number;
  viewId?: number;
  numSamples?: number;
}

export interface ProgramReflection {
  attributes: AttributeInfo[];
  uniforms: UniformInfo[];
  uniformBlocks: UniformBlockInfo[];
  samplers: SamplerInfo[];
  fragmentOutputs: FragmentOutputInfo[];
  /** gl_FragColor goes to every draw buffer, as it does under `#extension GL_EXT_draw_buffers`. */
  broadcastsColor: boolean;
  feedbackVaryings: FeedbackVaryingInfo[];
  /** The size of constant buffer 0. */
  defaultBlockBytes: number;
  /** What constant buffer 0 holds after linking: zeros, and the constant arrays that shaders index at run time. */
  initialDefaultBlock: Int32Array;
  hiddenUniforms: HiddenUniforms;
  /** From `layout(num_views = n)`; 0 without it. */
  viewCount: number;
  clipDistanceCount: number;
  cullDistanceCount: number;
  /** The built-in variables that either stage uses, such as `gl_PointSize`. */
  builtins: ReadonlySet<string>;
}
