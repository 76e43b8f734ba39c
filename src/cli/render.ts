// `softbridge render`: plays a scene module and writes one frame.

import { createCanvas, installGlobals, WebGL2RenderingContext, WebGLRenderingContext } from '../index.js';
import type { RenderCommand } from './arguments.js';
import { UserError } from './errors.js';
import { checkWritable, writeWhole } from './output.js';
import { loadScene, SCENE_SHAPE } from './scene.js';
import { watchShaders } from './shader-errors.js';

type Canvas = ReturnType<typeof createCanvas>;

interface DrawingBuffer {
  readonly drawingBufferWidth: number;
  readonly drawingBufferHeight: number;
  isContextLost(): boolean;
}

export async function render({ scene, output, width, height, seconds }: RenderCommand): Promise<void> {
  checkWritable(output);
  installGlobals();
  const shaderFailure = watchShaders([WebGLRenderingContext.prototype, WebGL2RenderingContext.prototype]);
  const canvas = createCanvas(width, height);
  const currentContext = watchContext(canvas);

  try {
    const setUp = await loadScene(scene);
    const draw = await setUp(canvas);
    if (typeof draw !== 'function') throw new UserError(`${scene} gave no function to draw with: use ${SCENE_SHAPE}`);
    await draw(seconds);
  } catch (error) {
    throw shaderFailure() ?? error;
  }

  const failure = shaderFailure();
  if (failure) throw failure;
  const context = currentContext();
  if (!context) throw new UserError(`${scene} drew nothing: it did not get a WebGL context from its canvas`);
  if (context.isContextLost()) throw new UserError(`the WebGL context was lost while ${scene} was drawing`);
  checkSize(canvas, context);

  writeWhole(output, canvas.toBuffer('image/png'));
  console.error(`Wrote ${output} (${canvas.width}x${canvas.height})`);
}

/** The scene picks the context's version and attributes; this notes which context it got. */
function watchContext(canvas: Canvas): () => DrawingBuffer | null {
  const getContext = canvas.getContext;
  let context: DrawingBuffer | null = null;
  Object.assign(canvas, {
    getContext(...args: unknown[]): DrawingBuffer | null {
      const result: DrawingBuffer | null = Reflect.apply(getContext, canvas, args);
      if (result) checkSize(canvas, result);
      context ??= result;
      return result;
    },
  });
  return () => context;
}

/** WebGL quietly shrinks a drawing buffer that is too large. */
function checkSize({ width, height }: Canvas, { drawingBufferWidth, drawingBufferHeight }: DrawingBuffer): void {
  if (drawingBufferWidth < width || drawingBufferHeight < height) {
    throw new UserError(
      `${width}x${height} is too large: there is room for ${drawingBufferWidth}x${drawingBufferHeight}`,
    );
  }
}
