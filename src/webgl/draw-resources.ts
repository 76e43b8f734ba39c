// Checks and binds the textures and uniform buffers that a program reads.

import type { SamplerInfo } from '../compiler/glsl/index.js';
import type { SamplerState, SamplerView, StateObject } from '../pipe/index.js';
import { enumName } from './constants.js';
import type { Context } from './context.js';
import { invalidOperation } from './errors.js';
import type { Executable } from './executable.js';
import type { Image } from './image.js';
import type { SamplerSettings } from './sampler.js';
import type { Texture } from './texture.js';
import { textureAt } from './texture-binding.js';
import { baseType } from './value-types.js';

function checkFormat(info: SamplerInfo, { structure }: Texture, sampling: SamplerSettings): void {
  if (structure.sampled === null) return;
  const { depthBits, sampleType } = structure.sampled;
  const compares = depthBits > 0 && sampling.compares;
  if (baseType(info.result) !== baseType(sampleType) || info.shadow !== compares) {
    const { format } = structure.base as Image;
    const mode = depthBits > 0 ? ` with comparison ${compares ? 'on' : 'off'}` : '';
    throw invalidOperation(`the type of the sampler ${info.name} does not suit ${enumName(format.id)}${mode}`);
  }
}

function checkFeedbackLoop(c: Context, info: SamplerInfo, texture: Texture, sampling: SamplerSettings): void {
  const { firstLevel } = texture;
  const lastLevel = sampling.usesMipmaps ? texture.structure.lastLevel : firstLevel;
  for (const attachment of c.drawFramebuffer.attachments) {
    if (attachment?.object === texture && attachment.level >= firstLevel && attachment.level <= lastLevel) {
      throw invalidOperation(`feedback loop: the sampler ${info.name} reads an image that the framebuffer holds`);
    }
  }
}

export function updateTextures(c: Context, executable: Executable): void {
  const { samplerUnits, samplerKinds, linked } = executable;
  const conflict = executable.samplerConflict();
  if (conflict !== null) throw invalidOperation(conflict);
  const { pipe, imageEpoch } = c;
  for (let index = 0; index < samplerUnits.length; index++) {
    const info = linked.samplers[index];
    const unit = samplerUnits[index];
    const texture = textureAt(c, unit, samplerKinds[index]);
    let view: SamplerView | null = null;
    let state: StateObject<SamplerState> | null = null;
    if (texture !== null) {
      const { sampling } = c.samplers[unit] ?? texture;
      checkFormat(info, texture, sampling);
      view = texture.view(sampling);
      if (view !== null) {
        if (!c.drawFramebuffer.isDefault) checkFeedbackLoop(c, info, texture, sampling);
        state = sampling.stateObject(c, info.shadow);
      }
    }
    if (info.inVertex) pipe.bindTexture('vertex', index, view, state);
    if (info.inFragment) pipe.bindTexture('fragment', index, view, state);
  }
  // A texture moved, and an earlier sampler may have been given its old place.
  if (c.imageEpoch !== imageEpoch) updateTextures(c, executable);
}

export function updateUniformBlocks(c: Context, { linked, blockBindings }: Executable): void {
  for (let index = 0; index < blockBindings.length; index++) {
    const { name, byteSize, inVertex, inFragment } = linked.uniformBlocks[index];
    const { buffer, offset, available } = c.uniformBuffers[blockBindings[index]];
    if (buffer === null) throw invalidOperation(`no buffer is bound for the uniform block ${name}`);
    if (available < byteSize || buffer.resource === null) {
      throw invalidOperation(`the uniform block ${name} needs ${byteSize} bytes, but its binding has ${available}`);
    }
    const range = { buffer: buffer.resource, offset, size: byteSize };
    if (inVertex) c.pipe.setConstantBuffer('vertex', index + 1, range);
    if (inFragment) c.pipe.setConstantBuffer('fragment', index + 1, range);
  }
}
