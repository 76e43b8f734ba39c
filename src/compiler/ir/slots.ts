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
  clipDistance: 8,
  cullDistance: 16,
  /** The first of any number of consecutive components. The core packs those that are used. */
  generic: 32,
} as const;

/** A fragment shader's outputs. */
export const FRAGMENT_SLOT = {
  /** Four components for each target. */
  color: 0,
  /** The second source of dual-source blending. */
  secondaryColor: 32,
  depth: 36,
  sampleMask: 37,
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
} as const;

export type SystemValue = keyof typeof SYSTEM_VALUE;

export interface Interpolation {
  readonly mode: 'perspective' | 'linear' | 'flat';
  readonly location: 'center' | 'centroid' | 'sample';
}
