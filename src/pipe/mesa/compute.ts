/** Kernels in a trace. Members that are marked "ours" carry what Mesa's trace leaves out. */
import type { GridInfo, ShaderBuffer, ShaderImage } from '../compute.js';
import type { Context, ShaderState } from '../context.js';
import { shaderFromTgsi } from '../tgsi.js';
import { bytes, convert, lenient, list, nullable, struct, text, uint, ValueError, type ValueOf } from './codec.js';
import { format } from './states.js';
import { resource, stage, stateWith } from './structs.js';

/** How many buffers, and how many images, a kernel can name. */
export const UNITS = 32;

const shaderBuffer = convert(
  struct('pipe_shader_buffer', {
    buffer: ['buffer', nullable(resource)],
    offset: ['buffer_offset', uint],
    size: ['buffer_size', uint],
  }),
  ({ buffer, ...range }): ShaderBuffer | null => buffer && { buffer, ...range },
  (bound) => {
    const { buffer = null, offset = 0, size = (buffer?.width ?? 0) - offset } = bound ?? {};
    return { buffer, offset, size };
  },
);

const layers = struct('', {
  firstLayer: ['first_layer', uint],
  lastLayer: ['last_layer', uint],
  level: ['level', uint],
});
const range = struct('', { offset: ['offset', uint] });

const imageView = convert(
  struct('pipe_image_view', {
    resource: ['resource', resource],
    format: ['format', format],
    part: ['u', struct('', { tex: ['tex', nullable(layers)], buf: ['buf', nullable(range)] })],
  }),
  ({ part, ...image }): ShaderImage => {
    if (part.buf?.offset) throw new ValueError('an image that starts inside its buffer cannot be replayed');
    return { ...image, ...part.tex };
  },
  ({ resource: seen, format: name = seen.format, level = 0, firstLayer = 0, lastLayer }) => {
    const depth = seen.target === '3d' ? Math.max(seen.depth >> level, 1) : seen.depth;
    return {
      resource: seen,
      format: name,
      part: { tex: { level, firstLayer, lastLayer: lastLayer ?? depth - 1 }, buf: null },
    };
  },
);

const inThree = ([x = 1, y = 1, z = 1]: readonly number[]): number[] => [x, y, z];

// Ours: the input's bytes, the size of the shared memory, and a null block for the kernel's own.
const gridInfo = convert(
  struct('pipe_grid_info', {
    input: ['input', lenient(bytes)],
    block: ['block', list(uint)],
    grid: ['grid', list(uint, 3)],
    buffer: ['indirect', nullable(resource)],
    offset: ['indirect_offset', uint],
    sharedBytes: ['shared_mem', nullable(uint)],
  }),
  ({ input, block, grid, buffer, offset, sharedBytes }): GridInfo => ({
    grid: buffer ? { buffer, offset } : grid,
    block: block.length > 0 ? block : undefined,
    input: input ?? undefined,
    sharedBytes: sharedBytes ?? undefined,
  }),
  ({ input = null, block, grid, sharedBytes = null }) => ({
    input,
    sharedBytes,
    block: block ? inThree(block) : [],
    ...('buffer' in grid ? { grid: [0, 0, 0], ...grid } : { grid: inThree(grid), buffer: null, offset: 0 }),
  }),
);

export const COMPUTE_CALLS = {
  create_compute_state: { state: struct('pipe_compute_state', { tgsi: ['prog', lenient(text)] }) },
  bind_compute_state: { state: nullable(stateWith<ShaderState>('a shader', 'ir')) },
  set_shader_images: { shader: stage, start: uint, images: list(nullable(imageView)) },
  set_shader_buffers: { shader: stage, start: uint, buffers: list(nullable(shaderBuffer)) },
  // Ours: Mesa's set_global_binding has handles in place of one buffer.
  set_global_buffer: { binding: shaderBuffer },
  launch_grid: { info: gridInfo },
};

type Handlers = {
  [Name in keyof typeof COMPUTE_CALLS]: (
    args: { [Arg in keyof (typeof COMPUTE_CALLS)[Name]]: ValueOf<(typeof COMPUTE_CALLS)[Name][Arg]> },
  ) => unknown;
};

/** Replaces some of the units. Those of other stages matter only to shaders that a driver would refuse. */
function rebind<T>(units: (T | null)[], shader: string, start: number, items: readonly (T | null)[]): (T | null)[] {
  if (start + items.length > 2 * UNITS) throw new ValueError(`there is no unit ${start + items.length - 1}`);
  if (shader === 'compute') for (const [i, item] of items.entries()) units[start + i] = item;
  return Array.from(units, (unit) => unit ?? null);
}

export function computeHandlers(pipe: Context): Handlers {
  const buffers: (ShaderBuffer | null)[] = [];
  const images: (ShaderImage | null)[] = [];
  return {
    create_compute_state({ state: { tgsi } }) {
      if (tgsi === null) throw new ValueError('the shader is NIR, not TGSI: record with SOFTPIPE_DEBUG=use_tgsi');
      return pipe.createShader(shaderFromTgsi(tgsi));
    },
    bind_compute_state: ({ state }) => pipe.bindShader('compute', state),
    set_shader_images: ({ shader, start, images: given }) => pipe.setShaderImages(rebind(images, shader, start, given)),
    set_shader_buffers: ({ shader, start, buffers: given }) =>
      pipe.setShaderBuffers(rebind(buffers, shader, start, given)),
    set_global_buffer: ({ binding }) => pipe.setGlobalBinding(binding),
    launch_grid: ({ info }) => pipe.launchGrid(info),
  };
}
