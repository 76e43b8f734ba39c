/** The fixed-function state that changes generated code. */
import type { PlainFormatName } from '../formats/index.js';
import type { Comparison } from './sampler/key.js';

export type { Comparison };
export type BlendFunc = 'add' | 'subtract' | 'reverse_subtract' | 'min' | 'max';
type BlendSource = `${'src' | 'dst' | 'const' | 'src1'}_${'color' | 'alpha'}`;
export type BlendFactor = 'zero' | 'one' | 'src_alpha_saturate' | BlendSource | `inv_${BlendSource}`;
export type StencilOp = 'keep' | 'zero' | 'replace' | 'incr' | 'decr' | 'incr_wrap' | 'decr_wrap' | 'invert';

export type Shape = 'point' | 'line' | 'triangle';
export const CORNERS: Record<Shape, number> = { point: 1, line: 2, triangle: 3 };

/** `advance` is how many elements lie between one primitive and the next. */
export const TOPOLOGIES = {
  points: { shape: 'point', advance: 1 },
  lines: { shape: 'line', advance: 2 },
  line_strip: { shape: 'line', advance: 1 },
  line_loop: { shape: 'line', advance: 1 },
  triangles: { shape: 'triangle', advance: 3 },
  triangle_strip: { shape: 'triangle', advance: 1 },
  triangle_fan: { shape: 'triangle', advance: 1 },
} as const satisfies Record<string, { shape: Shape; advance: number }>;
export type Topology = keyof typeof TOPOLOGIES;

export function primitiveCount(topology: Topology, elements: number): number {
  const { shape, advance } = TOPOLOGIES[topology];
  if (elements < CORNERS[shape]) return 0;
  return topology === 'line_loop' ? elements : Math.floor((elements - CORNERS[shape]) / advance) + 1;
}

export interface EdgeRules {
  /** A sample on a horizontal edge is inside if the triangle lies on the side of lower y, not higher. */
  readonly bottomEdgeRule?: boolean;
  /** A pixel's centre decides the coverage of all its samples. */
  readonly singleSample?: boolean;
}

export interface BlendEquation {
  readonly func: BlendFunc;
  readonly source: BlendFactor;
  readonly destination: BlendFactor;
}

export interface TargetKey {
  /** Null without blending; otherwise for the colour, then for alpha. */
  readonly blend: readonly [BlendEquation, BlendEquation] | null;
  readonly colorMask: number;
  /** In place of blending: bit `2 * source + destination` is the result for those two bits. */
  readonly logicOp?: number;
}

export interface StencilKey {
  readonly func: Comparison;
  readonly failOp: StencilOp;
  readonly zfailOp: StencilOp;
  readonly zpassOp: StencilOp;
}

export interface DepthStencilKey {
  /** 'always' when the test is off. */
  readonly depthFunc: Comparison;
  readonly depthWrite: boolean;
  /** Front, then back. */
  readonly stencil: readonly [StencilKey, StencilKey] | null;
}

export interface FramebufferKey {
  readonly colors: readonly (PlainFormatName | null)[];
  readonly depthStencil: PlainFormatName | null;
  readonly samples: 1 | 4;
}

/** From the pixel's centre, in subpixels: the standard pattern. */
export const SAMPLE_OFFSETS = {
  1: [[0, 0]],
  4: [
    [-32, -96],
    [96, -32],
    [-96, 32],
    [32, 96],
  ],
} as const;

export const sampleReach = (samples: 1 | 4): number => Math.max(...SAMPLE_OFFSETS[samples].flat());
