/** Captures a draw's shaded vertices, runs them through the primitive stages, and draws what comes out. */
import { VARYING_SLOT } from '../../../compiler/ir/index.js';
import { depthScale, hasFloatDepth, type Shape } from '../../../core/index.js';
import { hasDepth } from '../../../formats/index.js';
import type { DrawInfo, RasterizerState } from '../../../pipe/index.js';
import type { DrawState } from '../draw.js';
import { readBuffer } from '../resources/index.js';
import type { SoftShader } from '../state-objects.js';
import { HIDDEN_SLOT } from './constants.js';
import { createBuffer, type PrimitiveList } from './indices.js';
import { PrimitiveStages } from './stages.js';
import { BATCH_WORDS, type Vertex, type VertexLayout } from './vertices.js';

const LISTS = ['points', 'lines', 'triangles'] as const;
const FLOAT_EPSILON = 2 ** -23;

/** What a redraw needs of the state that it is for. */
export interface Setting {
  readonly rasterizer: RasterizerState;
  readonly layout: VertexLayout;
  /** Writes `layout` to a stream. */
  readonly capturingShader: SoftShader;
  fragmentShader(shape: Shape): SoftShader;
  /** Binds these, and returns the viewport. An index that is out of range counts as 0. */
  selectViewport(index: number): PrimitiveStages['viewport'];
  selectLayer(index: number): void;
}

/** Vertices that wait to be drawn with the same state. */
class Batch {
  private readonly floats = new Float32Array(BATCH_WORDS);
  private readonly words = new Int32Array(this.floats.buffer);
  private count = 0;
  private shape: Shape = 'point';
  private corners = 0;

  constructor(
    private readonly bound: DrawState,
    private readonly setting: Setting,
  ) {}

  add(shape: Shape, vertices: readonly Vertex[], provoking: Vertex, isFront: boolean): void {
    const { layout } = this.setting;
    const stride = layout.slots.length;
    if (shape !== this.shape || vertices.length !== this.corners || (this.count + 3) * stride > BATCH_WORDS)
      this.flush();
    this.shape = shape;
    this.corners = vertices.length;
    for (const vertex of vertices) {
      const at = this.count++ * stride;
      this.floats.set(vertex, at);
      this.floats.set(provoking.subarray(layout.firstFlat), at + layout.firstFlat);
      this.words[at + layout.wordOf(HIDDEN_SLOT.isFront)] = -isFront;
    }
  }

  flush(): void {
    if (this.count === 0) return;
    const { bound, setting, shape } = this;
    const { rasterizer } = setting;
    bound.vertex.shader = setting.layout.passThrough;
    bound.fragment.shader = setting.fragmentShader(shape);
    const saved = bound.vertex.constantBuffers[0];
    bound.vertex.constantBuffers[0] = this.words;
    bound.constantCopies.forget();
    bound.fixed.setRasterizer({
      ...rasterizer,
      cullFace: 'none',
      offsetTri: shape === 'triangle' && rasterizer.offsetTri,
    });
    const plain = { start: 0, indexSize: 0, indexBuffer: null, indexBias: 0, primitiveRestart: false } as const;
    bound.draw({ ...plain, mode: LISTS[this.corners - 1], count: this.count, startInstance: 0, instanceCount: 1 });
    bound.vertex.constantBuffers[0] = saved;
    this.count = 0;
  }
}

function capture(bound: DrawState, setting: Setting, info: DrawInfo): Float32Array {
  const floats = new Float32Array(info.count * info.instanceCount * setting.layout.slots.length);
  const buffer = createBuffer(floats.byteLength);
  bound.vertex.shader = setting.capturingShader;
  bound.fixed.setRasterizer({ ...setting.rasterizer, rasterizerDiscard: true });
  bound.streamTargets = [{ buffer, offset: 0, size: buffer.width, filled: 0 }];
  bound.draw(info);
  bound.streamTargets = [];
  readBuffer(buffer, 0, new Uint8Array(floats.buffer));
  buffer.destroy();
  return floats;
}

function depthUnitOf({ framebuffer }: DrawState): (depth: number) => number {
  const format = framebuffer.key.depthStencil;
  if (format === null || !hasDepth(format)) return () => 0;
  if (hasFloatDepth(format)) return (depth) => 2 ** Math.floor(Math.log2(depth)) * FLOAT_EPSILON;
  return () => Math.max(1 / depthScale(format), FLOAT_EPSILON);
}

/** Returns how many primitives survived. It leaves the shaders, the rasteriser and the stream targets changed. */
export function redraw(bound: DrawState, setting: Setting, { info, ids, flags }: PrimitiveList): number {
  if (info.count * info.instanceCount === 0) return 0;
  const { layout, rasterizer } = setting;
  const floats = capture(bound, setting, info);
  const words = new Int32Array(floats.buffer);
  const stride = layout.slots.length;
  const corners = info.count / ids.length;
  const provokingAt = (primitive: number) =>
    (primitive * corners + (rasterizer.flatshadeFirst ? 0 : corners - 1)) * stride;
  const [layerAt, viewportAt, idAt] = [VARYING_SLOT.layer, VARYING_SLOT.viewportIndex, VARYING_SLOT.primitiveId].map(
    (slot) => layout.wordOf(slot),
  );

  const batch = new Batch(bound, setting);
  let provoking: Vertex = floats;
  const isMultisampled = bound.framebuffer.key.samples > 1 && !rasterizer.singleSample;
  const stages = new PrimitiveStages(
    rasterizer,
    layout,
    depthUnitOf(bound),
    isMultisampled,
    (shape, vertices, isFront) => batch.add(shape, vertices, provoking, isFront),
  );
  // Layers are independent, so each is drawn whole.
  const order = Array.from({ length: ids.length * info.instanceCount }, (_, primitive) => primitive);
  order.sort((a, b) => words[provokingAt(a) + layerAt] - words[provokingAt(b) + layerAt]);
  let [layer, viewport] = [Number.NaN, Number.NaN];
  for (const primitive of order) {
    const at = provokingAt(primitive);
    if (words[at + layerAt] !== layer || words[at + viewportAt] !== viewport) {
      batch.flush();
      if (words[at + layerAt] !== layer) setting.selectLayer(words[at + layerAt]);
      [layer, viewport] = [words[at + layerAt], words[at + viewportAt]];
      stages.viewport = setting.selectViewport(viewport);
    }
    if (!layout.written.includes(VARYING_SLOT.primitiveId)) words[at + idAt] = ids[primitive % ids.length];
    provoking = floats.subarray(at, at + stride);
    const vertexAt = (corner: number) => (primitive * corners + corner) * stride;
    const vertices = Array.from({ length: corners }, (_, i) => floats.subarray(vertexAt(i), vertexAt(i + 1)));
    stages.run(vertices, flags[primitive % ids.length]);
  }
  batch.flush();
  return stages.survivors;
}
