/** The primitive stages, which reduce outlines and special lines to what the core can rasterise. They run in JavaScript. */
import type { Shape } from '../../../core/index.js';
import type { RasterizerState, Viewport } from '../../../pipe/index.js';
import { moved, type Point, toWindow, type Vertex, type VertexLayout } from './vertices.js';

/** Takes a primitive of one to three vertices. `shape` is what it stands for: a wide line is drawn as triangles. */
export type Sink = (shape: Shape, vertices: readonly Vertex[], isFront: boolean) => void;

/** Vertices are kept this far in front of the eye, so that they have a place in the window. The core clips the rest. */
const MIN_W = 2 ** -20;
/** A thin smooth triangle would otherwise grow long spikes. */
const MAX_GROWTH = 8;

interface Corner {
  readonly vertex: Vertex;
  readonly startsEdge: boolean;
}

/** Twice the area: positive if it is clockwise with row 0 at the top. */
function areaOf(points: readonly Point[]): number {
  return points.reduce(
    (sum, [x, y], i) => sum + x * points[(i + 1) % points.length][1] - y * points[(i + 1) % points.length][0],
    0,
  );
}

export class PrimitiveStages {
  viewport: Viewport = { scale: [1, 1, 1], translate: [0, 0, 0] };
  /** How many primitives were neither culled nor wholly outside. */
  survivors = 0;
  private stipplePosition = 0;

  constructor(
    private readonly state: RasterizerState,
    private readonly layout: VertexLayout,
    /** The least change of depth that the buffer can hold near this one. */
    private readonly depthUnit: (depth: number) => number,
    private readonly isMultisampled: boolean,
    private readonly sink: Sink,
  ) {}

  /** `flags` are those of a `PrimitiveList`. */
  run(vertices: readonly Vertex[], flags: number): void {
    if (vertices.length === 3) {
      this.triangle(vertices, flags);
      return;
    }
    if (!this.isOutside(vertices)) this.survivors++;
    if (vertices.length === 1) {
      this.sink('point', vertices, true);
      return;
    }
    if (flags) this.stipplePosition = 0;
    const [from, to] = this.clip(
      vertices.map((vertex) => ({ vertex, startsEdge: true })),
      false,
    );
    if (to) this.line(from.vertex, to.vertex, true);
  }

  private isOutside(vertices: readonly Vertex[]): boolean {
    const { depthClip, clipHalfZ } = this.state;
    return [0, 1, 2].slice(0, depthClip ? 3 : 2).some((axis) => {
      const low = axis === 2 && clipHalfZ ? 0 : -1;
      return vertices.every((v) => v[axis] > v[3]) || vertices.every((v) => v[axis] < low * v[3]);
    });
  }

  private clip(corners: Corner[], isClosed: boolean): Corner[] {
    const { depthClip, clipHalfZ } = this.state;
    const planes = [(v: Vertex) => (depthClip ? v[2] + (clipHalfZ ? 0 : v[3]) : 0), (v: Vertex) => v[3] - MIN_W];
    return planes.reduce(
      (kept, distance) =>
        kept.flatMap((corner, i) => {
          const next = kept[(i + 1) % kept.length].vertex;
          const [here, there] = [distance(corner.vertex), distance(next)];
          const own = here >= 0 ? [corner] : [];
          if (here >= 0 === there >= 0 || (!isClosed && i > 0)) return own;
          const vertex = this.layout.between(corner.vertex, next, here / (here - there));
          return [...own, { vertex, startsEdge: here < 0 && corner.startsEdge }];
        }),
      corners,
    );
  }

  private triangle(vertices: readonly Vertex[], edges: number): void {
    const { state, layout, viewport } = this;
    const flagged = vertices.map((vertex, i) => ({
      vertex,
      startsEdge: ((edges >> i) & 1) === 1 && layout.startsEdge(vertex),
    }));
    const corners = this.clip(flagged, true);
    const points = corners.map(({ vertex }) => toWindow(vertex, viewport));
    const area = areaOf(points);
    const isFront = area < 0 === state.frontCcw;
    const isCulled = state.cullFace !== 'none' && state.cullFace !== (isFront ? 'back' : 'front');
    if (corners.length < 3 || !Number.isFinite(area) || isCulled || this.isOutside(vertices)) return;
    this.survivors++;

    const mode = (isFront ? state.fillFront : state.fillBack) ?? 'fill';
    if (mode === 'fill' && !(state.polySmooth && !this.isMultisampled)) {
      this.sink('triangle', vertices, isFront);
    } else if (mode === 'fill') {
      for (let i = 2; i < corners.length; i++) {
        const isEdge = [
          i === 2 && corners[0].startsEdge,
          corners[i - 1].startsEdge,
          i === corners.length - 1 && corners[i].startsEdge,
        ];
        this.smoothTriangle(
          [0, i - 1, i].map((corner) => corners[corner].vertex),
          isEdge,
          isFront,
        );
      }
    } else {
      const offset = (mode === 'line' ? state.offsetLine : state.offsetPoint) ? this.polygonOffset(points) : 0;
      const shifted = corners.map(({ vertex }) => moved(vertex, viewport, [0, 0, offset]));
      this.stipplePosition = 0;
      corners.forEach(({ vertex, startsEdge }, i) => {
        if (startsEdge && mode === 'line') this.line(shifted[i], shifted[(i + 1) % corners.length], isFront);
        else if (startsEdge && vertices.includes(vertex)) this.sink('point', [shifted[i]], isFront);
      });
    }
  }

  private polygonOffset(points: readonly Point[]): number {
    const { offsetScale, offsetUnits, offsetClamp } = this.state;
    const areaIn = (first: number, second: number) =>
      Math.abs(areaOf(points.map((p): Point => [p[first], p[second], 0])));
    const slope = Math.max(areaIn(2, 1), areaIn(0, 2)) / areaIn(0, 1);
    const unit = this.depthUnit(Math.max(...points.map(([, , z]) => Math.abs(z))));
    const offset = (Number.isFinite(slope) ? slope * offsetScale : 0) + offsetUnits * unit;
    return offsetClamp > 0 ? Math.min(offset, offsetClamp) : offsetClamp < 0 ? Math.max(offset, offsetClamp) : offset;
  }

  /** Moves each of the polygon's own edges out by half a pixel. Those that only divide it stay sharp. */
  private smoothTriangle(vertices: readonly Vertex[], isEdge: readonly boolean[], isFront: boolean): void {
    const points = vertices.map((vertex) => toWindow(vertex, this.viewport));
    const sides = points.map((from, i) => [0, 1].map((axis) => points[(i + 1) % 3][axis] - from[axis]));
    const heights = sides.map(([x, y]) => Math.abs(areaOf(points)) / Math.hypot(x, y));
    if (!heights.every((height) => height > 0)) return;
    const growth = heights.map((height, edge) => (isEdge[edge] ? Math.min(0.5 / height, MAX_GROWTH) : 0));
    const grown = vertices.map((vertex, i) => {
      const [before, opposite] = [(i + 2) % 3, (i + 1) % 3];
      const [x, y] = [0, 1].map((axis) => growth[i] * sides[before][axis] - growth[before] * sides[i][axis]);
      const distances = heights.map((height, edge) =>
        !isEdge[edge] ? 1 : height * (edge === opposite ? 1 + growth[i] + growth[before] : -growth[edge]),
      );
      return this.layout.withEdgeDistances(moved(vertex, this.viewport, [x, y, 0]), distances);
    });
    this.sink('triangle', grown, isFront);
  }

  private line(from: Vertex, end: Vertex, isFront: boolean): void {
    const { layout, viewport } = this;
    const { lineStipple, lineLastPixel } = this.state;
    const [start, stop] = [toWindow(from, viewport), toWindow(end, viewport)];
    const [dx, dy] = [stop[0] - start[0], stop[1] - start[1]];
    let length = Math.max(Math.abs(dx), Math.abs(dy));
    if (!(length > 0 && Number.isFinite(length))) return;
    const to = lineLastPixel ? moved(end, viewport, [dx / length, dy / length, 0]) : end;
    if (lineLastPixel) length++;
    if (!lineStipple) {
      this.widen(from, to, isFront);
      return;
    }
    const { pattern, repeat } = lineStipple;
    const isOn = (pixel: number) => (pattern >> (Math.floor((this.stipplePosition + pixel) / repeat) & 15)) & 1;
    const [first, last] = this.visibleRange(start, [dx, dy, 0], length);
    for (let pixel = first; pixel < last; pixel++) {
      const dashStart = pixel;
      while (pixel < last && isOn(pixel)) pixel++;
      const [a, b] = [dashStart, Math.min(pixel, length)].map((at) => at / length);
      if (b > a) this.widen(layout.betweenOnScreen(from, to, a), layout.betweenOnScreen(from, to, b), isFront);
    }
    this.stipplePosition += Math.round(length);
  }

  /** The pixels of a line that lie within the viewport along its major axis. */
  private visibleRange(start: Point, delta: Point, length: number): [number, number] {
    const axis = Math.abs(delta[0]) >= Math.abs(delta[1]) ? 0 : 1;
    const centre = (this.viewport.translate[axis] - start[axis]) * Math.sign(delta[axis]);
    const reach = Math.abs(this.viewport.scale[axis]) + (this.state.lineWidth ?? 1);
    return [Math.max(Math.floor(centre - reach), 0), Math.min(centre + reach, length, 2 ** 31)];
  }

  private widen(from: Vertex, to: Vertex, isFront: boolean): void {
    const { viewport, layout, isMultisampled } = this;
    const isSmooth = this.state.lineSmooth === true && !isMultisampled;
    const isRectangle = isSmooth || isMultisampled;
    const { lineWidth = 1 } = this.state;
    const width = isRectangle ? lineWidth : Math.max(Math.round(lineWidth), 1);
    if (width === 1 && !isSmooth) {
      this.sink('line', [from, to], isFront);
      return;
    }
    const [start, stop] = [toWindow(from, viewport), toWindow(to, viewport)];
    const [dx, dy] = [stop[0] - start[0], stop[1] - start[1]];
    const length = Math.hypot(dx, dy);
    const across = isRectangle ? [-dy / length, dx / length] : Math.abs(dx) >= Math.abs(dy) ? [0, 1] : [1, 0];
    const fringe = isSmooth ? 0.5 : 0;
    const corner = (end: number, side: number): Vertex => {
      const [along, aside] = [(end * fringe) / length, side * (width / 2 + fringe)];
      const vertex = moved(end < 0 ? from : to, viewport, [
        along * dx + aside * across[0],
        along * dy + aside * across[1],
        0,
      ]);
      const fromStart = end < 0 ? -fringe : length + fringe;
      return layout.withEdgeDistances(vertex, [aside + width / 2, fromStart, length - fromStart]);
    };
    const [a, b, c, d] = [corner(-1, -1), corner(1, -1), corner(1, 1), corner(-1, 1)];
    this.sink('line', [a, b, c], isFront);
    this.sink('line', [a, c, d], isFront);
  }
}
