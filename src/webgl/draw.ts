import type { DrawInfo, Primitive } from '../pipe/index.js';
import { GL } from './constants.js';
import type { Context } from './context.js';
import { checkViews } from './draw-checks.js';
import { sendUniforms, updateDriver } from './draw-state.js';
import { command } from './entry.js';
import { invalidEnum, invalidOperation, invalidValue, requireNonNegative } from './errors.js';
import type { Executable } from './executable.js';
import { int, int64, uint } from './idl.js';
import { checkFeedbackBindings } from './transform-feedback.js';

/** In the order of GL's modes. */
const PRIMITIVES: readonly Primitive[] = [
  'points',
  'lines',
  'line_loop',
  'line_strip',
  'triangles',
  'triangle_strip',
  'triangle_fan',
];

/**
 * WebGL lets a draw that overruns its buffers either fail or read zeros. A small overrun reads zeros, as in most
 * browsers; one beyond this many vertices or instances fails, rather than take minutes to draw nothing.
 */
const TOLERATED_OVERRUN = 1 << 12;

const info: DrawInfo = {
  mode: 'points',
  start: 0,
  count: 0,
  indexSize: 0,
  indexBuffer: null,
  indexBias: 0,
  primitiveRestart: false,
  startInstance: 0,
  instanceCount: 1,
};

export function requireMode(mode: number): void {
  if (mode >= PRIMITIVES.length) throw invalidEnum('primitive mode', mode);
}

export function indexSizeOf(c: Context, type: number): 1 | 2 | 4 {
  if (type === GL.UNSIGNED_SHORT) return 2;
  if (type === GL.UNSIGNED_BYTE) return 1;
  if (type === GL.UNSIGNED_INT && (c.version === 2 || c.features.has('OES_element_index_uint'))) return 4;
  throw invalidEnum('index type', type);
}

/** Checks the state that every draw needs, and gives it to the driver. */
export function prepareDraw(c: Context): Executable {
  const { executable } = c;
  if (executable === null) throw invalidOperation('no linked program is in use');
  c.announceDraw();
  if (c.dirty !== 0) updateDriver(c, executable);
  if (c.driver.views > 1 || executable.linked.viewCount > 1) checkViews(c, executable, c.drawFramebuffer.layout);
  if (c.version === 2) checkFeedbackBindings(c, executable);
  return executable;
}

function requireAvailable(what: string, needed: number, held: number, tolerance = TOLERATED_OVERRUN): void {
  if (needed > 2 ** 31) throw invalidOperation(`the draw reaches ${needed} ${what}, more than can be numbered`);
  if (needed > held + tolerance) {
    throw invalidOperation(`the draw needs ${needed} ${what}, but the attributes' buffers hold ${held}`);
  }
}

function requireInstances(c: Context, instances: number): void {
  const { instanceLimit, hasOnlyInstanceArrays } = c.driver.vertexInput;
  // ANGLE_instanced_arrays is stricter than WebGL 2 in both of these.
  requireAvailable('instances', instances, instanceLimit, c.version === 1 ? 0 : TOLERATED_OVERRUN);
  if (c.version === 1 && hasOnlyInstanceArrays)
    throw invalidOperation('at least one attribute must have a divisor of 0');
}

export function requireArrayArguments(first: number, count: number, instances: number): void {
  requireNonNegative('the first vertex', first);
  requireNonNegative('the count', count);
  requireNonNegative('the number of instances', instances);
}

export function requireElementArguments(size: number, count: number, offset: number, instances: number): void {
  requireNonNegative('the count', count);
  requireNonNegative('the offset', offset);
  requireNonNegative('the number of instances', instances);
  if (offset % size !== 0) throw invalidOperation(`the offset ${offset} is not a multiple of the index size, ${size}`);
}

export function checkArrayRange(c: Context, first: number, count: number, instances: number): void {
  if (count === 0 || instances === 0) return;
  requireAvailable('vertices', first + count, c.driver.vertexInput.vertexLimit);
  requireInstances(c, instances);
}

export function checkElementRange(c: Context, size: number, count: number, offset: number, instances: number): void {
  if (c.feedback.isCapturing) throw invalidOperation('transform feedback cannot capture an indexed draw');
  const buffer = c.vertexArray.indexBuffer;
  if (buffer === null) throw invalidOperation('no buffer is bound to ELEMENT_ARRAY_BUFFER');
  if (count === 0 || instances === 0) return;
  if (offset + count * size > buffer.size) {
    throw invalidOperation(`${count} indices at offset ${offset} do not fit in the buffer's ${buffer.size} bytes`);
  }
  requireInstances(c, instances);
}

/** Sets a value that the shader may read through a hidden uniform. */
export function setHidden(c: Context, executable: Executable, offset: number | undefined, value: number): void {
  if (offset === undefined || executable.ints[offset / 4] === value) return;
  executable.ints[offset / 4] = value;
  sendUniforms(c, executable);
}

/** `start` counts vertices, or indices if `indexSize` is not 0. */
export function submit(
  c: Context,
  mode: number,
  indexSize: 0 | 1 | 2 | 4,
  start: number,
  count: number,
  instances: number,
  baseVertex = 0,
  baseInstance = 0,
): void {
  if (count === 0 || instances === 0) return;
  info.mode = PRIMITIVES[mode];
  info.start = start;
  info.count = count;
  info.indexSize = indexSize;
  info.indexBuffer = indexSize === 0 ? null : (c.vertexArray.indexBuffer?.resource ?? null);
  info.indexBias = baseVertex;
  info.primitiveRestart = indexSize !== 0 && c.version === 2;
  info.startInstance = baseInstance;
  info.instanceCount = instances;
  const { driver, executable } = c;
  if (driver.views < 2 || executable === null) {
    c.pipe.draw(info);
    return;
  }
  // Backwards, to end on view 0, which the driver has between draws.
  for (let view = driver.views - 1; view >= 0; view--) {
    driver.setFramebuffer(c.drawFramebuffer.state(view));
    setHidden(c, executable, executable.linked.hiddenUniforms.viewId, view);
    c.pipe.draw(info);
  }
}

function drawArrays(c: Context, mode: number, first: number, count: number, instances = 1): void {
  requireMode(mode);
  requireArrayArguments(first, count, instances);
  prepareDraw(c);
  checkArrayRange(c, first, count, instances);
  if (c.feedback.isCapturing) c.feedback.reserve(mode, c.feedback.capturedVertices(count) * instances);
  submit(c, mode, 0, first, count, instances);
}

function drawElements(c: Context, mode: number, count: number, type: number, offset: number, instances = 1): void {
  requireMode(mode);
  const size = indexSizeOf(c, type);
  requireElementArguments(size, count, offset, instances);
  prepareDraw(c);
  checkElementRange(c, size, count, offset, instances);
  submit(c, mode, size, offset / size, count, instances);
}

export const drawMethods = {
  drawArrays: command([uint, int, int], drawArrays),
  drawElements: command([uint, int, uint, int64], drawElements),
};

export const drawMethods2 = {
  drawArraysInstanced: command([uint, int, int, int], drawArrays),
  drawElementsInstanced: command([uint, int, uint, int64, int], drawElements),

  drawRangeElements: command([uint, uint, uint, int, uint, int64], (c, mode, start, end, count, type, offset) => {
    if (end < start) throw invalidValue(`the range ends at ${end}, before its start at ${start}`);
    drawElements(c, mode, count, type, offset);
  }),
};
