/** Layered surfaces. The core draws to one layer at a time. */
import { isDepthOrStencil } from '../../formats/index.js';
import type { ClearInfo, FramebufferState, Surface } from '../../pipe/index.js';
import { SoftFramebuffer } from './framebuffer.js';

const layersOf = (surface: Surface | null): number =>
  surface ? (surface.lastLayer ?? surface.layer) - surface.layer + 1 : Number.POSITIVE_INFINITY;

export class Layers {
  count = 1;
  private state: FramebufferState = { width: 0, height: 0, colorBuffers: [], depthStencil: null };

  set(state: FramebufferState): void {
    this.state = state;
    let count = layersOf(state.depthStencil);
    for (const surface of state.colorBuffers) count = Math.min(count, layersOf(surface));
    this.count = Number.isFinite(count) ? count : 1;
  }

  framebuffer(layer: number): SoftFramebuffer {
    const shift = (surface: Surface | null) => surface && { ...surface, layer: surface.layer + layer };
    const { colorBuffers, depthStencil } = this.state;
    return new SoftFramebuffer({
      ...this.state,
      colorBuffers: colorBuffers.map(shift),
      depthStencil: shift(depthStencil),
    });
  }
}

export function clearSurface(surface: Surface, info: ClearInfo): void {
  const [width, height] = [surface.resource.width, surface.resource.height].map((size) =>
    Math.max(size >> surface.level, 1),
  );
  const isColor = !isDepthOrStencil(surface.format);
  const layers = new Layers();
  layers.set({ width, height, colorBuffers: isColor ? [surface] : [], depthStencil: isColor ? null : surface });
  for (let layer = 0; layer < layers.count; layer++) layers.framebuffer(layer).clear(info);
}
