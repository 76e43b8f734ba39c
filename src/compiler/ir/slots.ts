/** Numbers for what goes into and comes out of a stage. A slot is one 32-bit component. */

export const MAX_ATTRIBUTES = 16;
export const MAX_COLOR_TARGETS = 8;
export const MAX_CLIP_DISTANCES = 8;

/** A vertex shader's input. */
export const attributeSlot = (location: number, component: number): number => location * 4 + component;

/** A vertex shader's outputs. A fragment shader reads the distances and generics under the same numbers. */
export const VARYING_SLOT = {
  position: 0,
  pointSize: 4,
  layer: 5,
  viewportIndex: 6,
  edgeFlag: 7,
  clipDistance: 8,
  cullDistance: 16,
  clipVertex: 24,
  primitiveId: 28,
  /** Two colours for each face, and eight texture coordinates, of four components each. */
  color: 32,
  backColor: 40,
  fog: 48,
  normal: 52,
  texCoord: 64,
  /** The first of any number of consecutive components. The core packs those that are used. */
  generic: 96,
} as const;

/** Room for a triangle with its neighbours. */
export const MAX_CORNERS = 8;

/** A geometry shader's input: a varying slot of one of the primitive's vertices. */
export const cornerSlot = (vertex: number, slot: number): number => slot * MAX_CORNERS + vertex;

/** A fragment shader's outputs. */
export const FRAGMENT_SLOT = {
  /** Four components for each target. */
  color: 0,
  /** The second source of dual-source blending. */
  secondaryColor: 32,
  depth: 36,
  sampleMask: 37,
  stencil: 38,
} as const;

export const SYSTEM_VALUE = {
  vertexId: 0,
  instanceId: 1,
  /** Window coordinates, with y upwards and pixel centres at halves. */
  fragCoordX: 2,
  fragCoordY: 3,
  fragCoordZ: 4,
  fragCoordW: 5,
  frontFacing: 6,
  pointCoordX: 7,
  pointCoordY: 8,
  /** Reading any of these three makes the shader run once for each sample. */
  sampleId: 9,
  samplePositionX: 10,
  samplePositionY: 11,
  sampleMaskIn: 12,
  /** For geometry shaders. A fragment shader reads the primitive's number as a varying. */
  primitiveId: 13,
  invocationId: 14,
  /** The lane's place in its wave. Only kernels have it. */
  laneIndex: 15,
  /** For kernels: x, followed by y and z. */
  threadId: 16,
  blockId: 20,
  blockSize: 24,
  gridSize: 28,
} as const;

export type SystemValue = keyof typeof SYSTEM_VALUE;

export interface Interpolation {
  readonly mode: 'perspective' | 'linear' | 'flat';
  readonly location: 'center' | 'centroid' | 'sample';
}

/** The standard pattern of four samples, from the pixel's corner. */
export const SAMPLE_POSITIONS = [
  [0.375, 0.125],
  [0.875, 0.375],
  [0.125, 0.625],
  [0.625, 0.875],
] as const;
