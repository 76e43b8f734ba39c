/** The back of the pipeline. The render core draws the finished vertices, and runs the PS's kernel on their pixels. */
import { MAX_CLIP_DISTANCES, VARYING_SLOT } from '../../../compiler/ir/index.js';
import { MAX_SURFACE_SIZE } from '../../../core/index.js';
import { SoftContext } from '../../../drivers/soft/context.js';
import { createBuffer } from '../../../drivers/soft/emulation/indices.js';
import { createSoftScreen } from '../../../drivers/soft/index.js';
import type { SoftQuery } from '../../../drivers/soft/queries.js';
import { copyBytes, heap } from '../../../runtime/index.js';
import { alignUp } from '../../../wasm/index.js';
import type { Engine } from '../streamer/engine.js';
import { InstructionError } from '../streamer/problems.js';
import { componentsOf, HEADER_WORD, passThroughShader, standInShader, varyingsOf } from './attributes.js';
import {
  blendState,
  checkOutDepthStencil,
  colorCalcState,
  depthStencilState,
  renderTargetState,
  surfaceOf,
} from './output-merger.js';
import { distancesOf, provokesFirst, rasterizerState, setViewports } from './setup.js';
import { addToCounter, stateOf } from './state.js';
import { type Consumer, listed, type Primitives, ROW_BYTES, SLOT_BYTES, type Urb } from './urb.js';
import { PixelShader } from './windower.js';

const LISTS = ['points', 'lines', 'triangles'] as const;
const MIN_VERTEX_BYTES = 1 << 14;

/** A context that lasts from a draw until the surfaces are next flushed. */
class Session {
  readonly context = new SoftContext(createSoftScreen());
  private readonly queries: SoftQuery<'occlusion_counter'>[] = [];
  private isCounting = false;
  private hasHung = false;

  constructor(private readonly engine: Engine) {
    this.context.setResetCallback(() => {
      this.hasHung = true;
    });
    engine.hardware.surfaces.whenFlushed(() => this.end());
  }

  countSamples(wanted: boolean): void {
    if (wanted === this.isCounting) return;
    this.isCounting = wanted;
    if (wanted) this.queries.push(this.context.createQuery('occlusion_counter'));
    this.context[wanted ? 'beginQuery' : 'endQuery'](this.queries[this.queries.length - 1]);
  }

  private end(): void {
    sessions.delete(this.engine);
    const samples = this.queries.reduce((sum, query) => sum + query.result(), 0);
    addToCounter(this.engine, 'PS_DEPTH_COUNT', samples);
    addToCounter(this.engine, 'PS_INVOCATION_COUNT', samples);
    if (this.hasHung) throw new InstructionError("the PS's kernel does not end");
  }
}

const sessions = new WeakMap<Engine, Session>();

/** Adds each one's fourth corner, opposite its second. */
function completeRectangles(urb: Urb, { vertices, ids }: Primitives, bytes: number): Primitives {
  const triangles = [...ids].flatMap((_, i) => {
    const [a, b, c] = vertices.slice(3 * i, 3 * i + 3);
    const d = urb.clone(a, bytes);
    const [first, second, third, fourth] = [a, b, c, d].map((offset) => urb.word(offset));
    for (let word = HEADER_WORD.position; word < bytes / 4; word++) {
      if (heap.i32[second + word] !== heap.i32[third + word])
        heap.f32[fourth + word] = heap.f32[first + word] - heap.f32[second + word] + heap.f32[third + word];
    }
    return [a, b, c, a, c, d];
  });
  return listed(
    3,
    triangles,
    [...ids].flatMap((id) => [id, id]),
  );
}

/** Gives each primitive a provoking vertex of its own, which holds its number. */
function numberPrimitives(
  urb: Urb,
  { corners, vertices, ids }: Primitives,
  bytes: number,
  provoking: number,
): Primitives {
  const numbered = vertices.map((offset, i) => {
    if (i % corners !== provoking) return offset;
    const copy = urb.clone(offset, bytes);
    heap.i32[urb.word(copy) + HEADER_WORD.primitiveId] = ids[Math.floor(i / corners)];
    return copy;
  });
  return { corners, vertices: numbered, ids };
}

/** The words of a vertex's header that the fixed functions read. */
function headerCopies(engine: Engine, isLayered: boolean): { slot: number; word: number }[] {
  const { clipped, culled } = distancesOf(engine);
  const words = (slot: number, word: number, bits: number) =>
    Array.from({ length: MAX_CLIP_DISTANCES }, (_, i) => ({ slot: slot + i, word: word + i })).filter(
      (_, i) => (bits >> i) & 1,
    );
  return [
    ...words(VARYING_SLOT.position, HEADER_WORD.position, 15),
    ...words(VARYING_SLOT.pointSize, HEADER_WORD.pointSize, 1),
    ...words(VARYING_SLOT.layer, HEADER_WORD.layer, +isLayered),
    ...words(
      VARYING_SLOT.viewportIndex,
      HEADER_WORD.viewport,
      Math.sign(stateOf(engine, '3DSTATE_CLIP').maximumVpIndex),
    ),
    ...words(VARYING_SLOT.clipDistance, HEADER_WORD.clipDistance, clipped),
    ...words(VARYING_SLOT.cullDistance, HEADER_WORD.clipDistance, culled),
  ];
}

/** Binds the surfaces and what tests and writes them. Returns how many layers they have. */
function bindOutputs(engine: Engine, context: SoftContext, shader: PixelShader | null): number {
  const tests = depthStencilState(engine);
  const states = shader?.targets.map((index) => renderTargetState(engine, index)) ?? [];
  const colors = states.map((state) => state && engine.hardware.surfaces.renderTarget(engine.processSpace(), state));
  const depthStencil = checkOutDepthStencil(engine, tests.depthEnabled, tests.stencil !== null);
  const surfaces = [...colors, depthStencil].filter((surface) => surface !== null);
  const resources = surfaces.map(({ resource }) => resource);
  if (resources.some(({ samples }) => samples !== resources[0].samples))
    throw new InstructionError('the surfaces differ in their samples');
  const unwritable = colors.find((color) => color && !context.screen.isFormatSupported(color.format, 'render_target'));
  if (unwritable) throw new InstructionError(`a render target cannot have the format ${unwritable.format}`);
  for (const surface of surfaces) surface.markWritten();
  const drawing = stateOf(engine, '3DSTATE_DRAWING_RECTANGLE');
  const unbacked = {
    width: Math.min(drawing.clippedDrawingRectangleXMax + 1, MAX_SURFACE_SIZE),
    height: Math.min(drawing.clippedDrawingRectangleYMax + 1, MAX_SURFACE_SIZE),
    depth: 1,
  };
  const extents = resources.length > 0 ? resources : [unbacked];
  const [width, height, layers] = (['width', 'height', 'depth'] as const).map((size) =>
    Math.min(...extents.map((each) => each[size])),
  );
  const colorBuffers = colors.map((color) => color && surfaceOf(color));
  context.setFramebufferState({ width, height, colorBuffers, depthStencil: depthStencil && surfaceOf(depthStencil) });
  context.bindDepthStencilAlphaState(context.createDepthStencilAlphaState(tests));
  context.bindBlendState(context.createBlendState(blendState(engine, shader?.blendEntries ?? [])));
  const { red, green, blue, alpha, stencilRef, backStencilRef } = colorCalcState(engine);
  context.setBlendColor([red, green, blue, alpha]);
  context.setStencilRef(stencilRef, tests.stencil?.[0] === tests.stencil?.[1] ? stencilRef : backStencilRef);
  context.setSampleMask(stateOf(engine, '3DSTATE_SAMPLE_MASK').sampleMask);
  return layers;
}

/** Binds all the state, and returns what draws with it. */
function bind(engine: Engine, urb: Urb, corners: number, drawsRectangles: boolean): Consumer {
  const session = sessions.get(engine) ?? new Session(engine);
  const { context } = session;
  sessions.set(engine, session);
  const { threadDispatch, statistics } = stateOf(engine, '3DSTATE_WM');
  const shader = threadDispatch ? new PixelShader(engine) : null;
  const layers = bindOutputs(engine, context, shader);
  const isLayered = layers > 1 && !stateOf(engine, '3DSTATE_CLIP').forceZeroRtaIndex;
  const components = shader ? componentsOf(engine, corners === 1) : [];
  const varyings = varyingsOf(components);
  const copies = [...headerCopies(engine, isLayered), ...varyings];
  const vertexBytes = alignUp(4 * Math.max(...copies.map(({ word }) => word + 1)), ROW_BYTES);
  const isWindowSpace = !stateOf(engine, '3DSTATE_SF').viewportTransform;
  session.countSamples(statistics === 1);
  setViewports(engine, context);
  context.bindRasterizerState(context.createRasterizerState(rasterizerState(engine, corners, drawsRectangles)));
  context.bindShader('fragment', standInShader(varyings));
  context.bindFragmentKernel(shader?.kernelFor(corners, components, isLayered) ?? null);

  return (input) => {
    const mark = urb.used;
    let primitives = drawsRectangles ? completeRectangles(urb, input, vertexBytes) : input;
    if (varyings.some(({ word }) => word === HEADER_WORD.primitiveId))
      primitives = numberPrimitives(urb, primitives, vertexBytes, provokesFirst(engine) ? 0 : corners - 1);
    const { vertices } = primitives;
    const start = vertices.reduce((a, b) => Math.min(a, b));
    const bytes = urb.used + vertexBytes - start;
    // Few sizes, since each needs its own code.
    const size = MIN_VERTEX_BYTES * 4 ** Math.max(Math.ceil(Math.log2(bytes / MIN_VERTEX_BYTES) / 2), 0);
    const buffer = createBuffer(size);
    copyBytes(buffer.storage.address, urb.address + start, bytes);
    urb.used = mark;
    const indexBuffer = createBuffer(4 * vertices.length);
    context.writeBuffer(indexBuffer, 0, new Uint8Array(vertices.map((offset) => (offset - start) / SLOT_BYTES).buffer));
    context.bindShader('vertex', passThroughShader(copies, size, isWindowSpace));
    context.setConstantBuffer('vertex', 0, { buffer, offset: 0, size });
    const indexed = { indexSize: 4, indexBuffer, indexBias: 0, primitiveRestart: false } as const;
    context.draw({
      ...indexed,
      mode: LISTS[corners - 1],
      start: 0,
      count: vertices.length,
      startInstance: 0,
      instanceCount: 1,
    });
    indexBuffer.destroy();
    buffer.destroy();
  };
}

export function rasterizerStage(engine: Engine, urb: Urb, drawsRectangles: boolean): Consumer {
  let draw: Consumer | null = null;
  return (primitives) => {
    draw ??= bind(engine, urb, primitives.corners, drawsRectangles);
    draw(primitives);
  };
}
