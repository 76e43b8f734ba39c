// Sampler messages, on the core's sampler.

import type { TextureOperands, TextureTarget } from '../../../compiler/ir/index.js';
import { emitSample, type SamplerKey } from '../../../core/sampler/index.js';
import { createSamplerState, createSamplerView, textureBinding } from '../../../drivers/soft/resources/index.js';
import { emitConstantComponent, emitUnpack, FORMATS, type FormatName } from '../../../formats/index.js';
import { type I32, type I32x4, i32x4, type V128, variable, when } from '../../../wasm/index.js';
import type { Message, MessageInfo } from '../eu/host.js';
import { InstructionError, NotImplemented } from '../streamer/problems.js';
import { bindingTableEntry, type SurfaceState } from '../surfaces/index.js';
import { readSamplerState, UNFILTERED } from '../surfaces/sampler-state.js';
import { type BindContext, type Binding, bitsOf } from './binding.js';
import { openImage } from './image.js';
import { loadPixels, throughWindow, WINDOW } from './memory.js';
import { type Parameters, SamplerMessage } from './sampler-payload.js';

/** The MCS entry of a 4x pixel whose samples are each in their own plane, as ours always are. */
const IDENTITY_MCS = 0xe4;
const SHARES_CODE = 100;

/** What a comparison reads a colour format as. */
const AS_DEPTH: Partial<Record<FormatName, FormatName>> = { r32_float: 'z32_float', r16_unorm: 'z16_unorm' };

const COORDINATES: Partial<Record<TextureTarget, readonly string[]>> = {
  '1d': ['u'],
  '1d_array': ['u', 'v'],
  '2d': ['u', 'v'],
  '2d_ms': ['u', 'v'],
  cube_array: ['u', 'v', 'r', 'ai'],
};

function constant(form: SamplerMessage, values: readonly number[]): Binding {
  return {
    key: values.join(),
    data: 0,
    emit: (message) => form.emit(message, () => values.map((value) => i32x4(value))),
  };
}

function bindBufferTexture(context: BindContext, form: SamplerMessage, surface: SurfaceState): Binding {
  if (form.operation !== 'size' && form.name !== 'ld') throw new InstructionError(`${form.name} cannot read a buffer`);
  const { format, swizzle } = surface;
  const { key, data, pixelOffsets } = openImage(context, surface, false);
  const emit: Binding['emit'] = (message, record) =>
    form.emit(message, (parameter) => {
      if (form.operation === 'size') return [WINDOW.at(record).splatI32('width'), i32x4(0), i32x4(0), i32x4(0)];
      const { offsets, inside } = pixelOffsets(record, [parameter('u')]);
      const values = emitUnpack(format, loadPixels(throughWindow(record), offsets, inside, FORMATS[format].blockBytes));
      return [...swizzle].map(
        (letter) => values['xyzw'.indexOf(letter)] ?? emitConstantComponent(format, letter === '1' ? 1 : 0),
      );
    });
  return { key: `${key} ${swizzle}`, data, emit };
}

/** A signed field of the header, or of a parameter's low bits. */
const signed = (value: I32x4, low: number, bits: number): I32x4 => value.shl(32 - low - bits).shrS(32 - bits);

function operandsOf(
  form: SamplerMessage,
  target: TextureTarget,
  message: Message,
  parameter: Parameters,
): TextureOperands<V128> {
  const has = (name: string) => form.parameters.includes(name);
  const names = COORDINATES[target] ?? ['u', 'v', 'r'];
  const isCube = target.startsWith('cube');
  const axes = names.slice(0, target.startsWith('1d') ? 1 : target.startsWith('2d') ? 2 : 3);
  const slopes = (along: string) =>
    form.operation === 'grad' ? axes.map((axis) => parameter(`d${axis}d${along}`)) : undefined;
  const fromHeader = message.hasHeader
    ? axes.map((_, i) => signed(i32x4(message.payloadWord(0, 2)), 8 - 4 * i, 4))
    : undefined;
  const offset = has('offu') ? ['offu', 'offv'].map((name) => signed(parameter(name), 0, 6)) : fromHeader;
  if (form.operation === 'size') return { coords: [], lod: parameter('lod') };
  return {
    coords: names.map(parameter),
    compare: has('ref') ? parameter('ref') : undefined,
    lod: has('si') ? parameter('si') : has('lod') ? parameter('lod') : undefined,
    ddx: slopes('x'),
    ddy: slopes('y'),
    offset: isCube ? undefined : offset,
  };
}

function emitLookup(
  form: SamplerMessage,
  key: SamplerKey,
  message: Message,
  descriptor: I32,
  parameter: Parameters,
): V128[] {
  const { operation: kind } = form;
  const { target } = key;
  if (kind === 'mcs' || kind === 'sampleInfo') throw new Error(`${form.name} reads no texture`);
  const operands = operandsOf(form, target, message, parameter);
  const lookup = (component?: number) =>
    emitSample(key, descriptor, { op: { kind, target, component, lookupCount: SHARES_CODE }, operands, channels: 15 });
  if (kind === 'size') {
    const [width, height, layers, levels] = lookup().map((value) => value.asI32x4());
    const isMultisampled = target.startsWith('2d_ms');
    const exists = isMultisampled ? i32x4(-1) : parameter('lod').ltU(levels);
    const extents = [width, height, target === 'cube_array' ? layers.mul(6) : layers].map((size) => size.and(exists));
    return [...extents, isMultisampled ? i32x4(1) : levels];
  }
  if (kind !== 'gather' || !message.hasHeader) return lookup();
  const channel = message.payloadWord(0, 2).shrU(16).and(3);
  const results = [0, 1, 2, 3].map(() => variable<V128>(i32x4(0)));
  for (const component of [0, 1, 2, 3]) {
    when(channel.eq(component), () => {
      for (const [i, value] of lookup(component).entries()) results[i].set(value);
    });
  }
  return results.map((result) => result.get());
}

export function bindSampler(context: BindContext, info: MessageInfo): Binding {
  const { surfaces, space, pointers } = context;
  const form = new SamplerMessage(info);
  const surface = bindingTableEntry(space, pointers, info.descriptor & 0xff);
  if (!surface) return constant(form, [0, 0, 0, 0]);
  if (form.operation === 'mcs') return constant(form, [IDENTITY_MCS, 0, 0, 0]);
  if (form.operation === 'sampleInfo') return constant(form, [surface.samples, 0, 0, 1]);
  if (surface.type === 'buffer' || surface.type === 'structured') return bindBufferTexture(context, form, surface);
  if (surface.field.skipsLines) throw new NotImplemented('sampling one field of a surface');

  const isFiltered = form.operation !== 'fetch' && form.operation !== 'size';
  if (isFiltered && surface.samples > 1) throw new InstructionError(`${form.name} cannot read a multisampled surface`);
  const state = isFiltered ? readSamplerState(space, pointers, bitsOf(info.descriptor, 11, 8), surface) : UNFILTERED;
  if (!state) return constant(form, [0, 0, 0, 0]);
  const compares = form.parameters.includes('ref');
  const format = (compares && AS_DEPTH[surface.format]) || surface.format;
  if (compares && !FORMATS[format].depthBits) throw new InstructionError(`${form.name} cannot compare with ${format}`);

  const resource = surfaces.texture(space, surface);
  const { type, isArray, swizzle } = surface;
  const target =
    type === '3d'
      ? type
      : type === 'cube'
        ? resource.depth > 6
          ? 'cube_array'
          : type
        : isArray
          ? (`${type}_array` as const)
          : type;
  const view = createSamplerView(resource, { format, target, swizzle, firstLevel: 0, lastLevel: resource.levels - 1 });
  const binding = textureBinding(view, createSamplerState(compares ? state : { ...state, compareFunc: null }));
  binding.prepare();
  const { key } = binding;
  return {
    key: `texture ${binding.keyId}`,
    data: binding.placeDescriptor((bytes) => surfaces.allocate(bytes)),
    emit: (message, descriptor) =>
      form.emit(message, (parameter) => emitLookup(form, key, message, descriptor, parameter)),
  };
}
