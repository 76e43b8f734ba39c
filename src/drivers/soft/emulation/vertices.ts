/** Shaded vertices as the primitive stages see them. */
import { Builder, type Interpolation, VARYING_SLOT } from '../../../compiler/ir/index.js';
import type { StreamOutput, Viewport } from '../../../pipe/index.js';
import { SoftShader } from '../state-objects.js';
import { HIDDEN_SLOT } from './constants.js';

/** Its first four words are the position in clip space. */
export type Vertex = Float32Array;
export type Point = readonly [x: number, y: number, z: number];

/** What one redraw holds at most. */
export const BATCH_WORDS = 1 << 14;

const { position, edgeFlag, layer, viewportIndex, primitiveId } = VARYING_SLOT;
const POSITION = [0, 1, 2, 3].map((i) => position + i);
const EDGE_DISTANCES = [0, 1, 2].map((i) => HIDDEN_SLOT.edgeDistance + i);
const PER_PRIMITIVE: readonly number[] = [layer, viewportIndex, primitiveId, HIDDEN_SLOT.isFront];

/** Which slot each word holds: first those with perspective, then those without, then the flat ones. */
export class VertexLayout {
  readonly slots: readonly number[];
  readonly firstFlat: number;
  /** Captures what the vertex shader writes. */
  readonly streamOutput: StreamOutput;
  /** Draws vertices again, from constant buffer 0. */
  readonly passThrough: SoftShader;
  private readonly firstLinear: number;

  constructor(
    readonly written: readonly number[],
    interpolation: ReadonlyMap<number, Interpolation>,
  ) {
    const others = written.filter((slot) => !POSITION.includes(slot) && !PER_PRIMITIVE.includes(slot));
    const withMode = (mode: Interpolation['mode']) =>
      others.filter((slot) => (interpolation.get(slot)?.mode ?? 'perspective') === mode);
    const perspective = [...POSITION, ...withMode('perspective')];
    const linear = [...EDGE_DISTANCES, ...withMode('linear')];
    this.slots = [...perspective, ...linear, ...PER_PRIMITIVE, ...withMode('flat')];
    this.firstLinear = perspective.length;
    this.firstFlat = perspective.length + linear.length;
    const outputs = written.map((slot) => ({ slot, buffer: 0, word: this.wordOf(slot) }));
    this.streamOutput = { strides: [this.slots.length], outputs };

    const b = new Builder('vertex');
    const start = b.alu('imul', b.system('vertexId'), b.int(4 * this.slots.length));
    const values = this.slots.map((_, word) => b.uniform(0, b.alu('iadd', start, b.int(4 * word)), 4 * BATCH_WORDS));
    for (const [word, value] of values.entries()) b.output(this.slots[word], value);
    this.passThrough = new SoftShader({ ir: b.finish() });
  }

  wordOf(slot: number): number {
    return this.slots.indexOf(slot);
  }

  startsEdge(vertex: Vertex): boolean {
    return vertex[this.wordOf(edgeFlag)] !== 0;
  }

  /** `along` is measured in clip space. */
  between(a: Vertex, b: Vertex, along: number): Vertex {
    const vertex = a.slice();
    const onScreen = (along * b[3]) / (a[3] + along * (b[3] - a[3]));
    for (let i = 0; i < this.firstFlat; i++) vertex[i] += (i < this.firstLinear ? along : onScreen) * (b[i] - a[i]);
    return vertex;
  }

  /** `along` is measured on the screen. */
  betweenOnScreen(a: Vertex, b: Vertex, along: number): Vertex {
    return this.between(a, b, (along * a[3]) / (along * a[3] + (1 - along) * b[3]));
  }

  withEdgeDistances(vertex: Vertex, distances: readonly number[]): Vertex {
    vertex.set(distances, this.firstLinear);
    return vertex;
  }
}

export function toWindow([x, y, z, w]: Vertex, { scale, translate }: Viewport): Point {
  return [(x / w) * scale[0] + translate[0], (y / w) * scale[1] + translate[1], (z / w) * scale[2] + translate[2]];
}

/** A copy that lies so far away in window coordinates. */
export function moved(vertex: Vertex, { scale }: Viewport, by: Point): Vertex {
  const copy = vertex.slice();
  for (const [axis, distance] of by.entries())
    if (distance && scale[axis]) copy[axis] += (distance * vertex[3]) / scale[axis];
  return copy;
}
