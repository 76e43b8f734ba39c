import type { FormatName } from '../../formats/index.js';
import { queueBlit } from './blit.js';
import type { Extent, Images } from './jobs.js';

/** Queues the making of a level from the one before it: a box filter for even sizes, and bilinear for odd ones. */
export function queueDownsample(format: FormatName, from: Images & Extent, to: Images & Extent): void {
  const [stepX, stepY] = [from.width / to.width, from.height / to.height];
  const planes = to.depth < from.depth ? 2 : 1;
  queueBlit(
    { from: format, to: format, filter: stepX === 2 && stepY === 2 ? 'halve' : 'linear', planes, mask: 15 },
    {
      from: { address: from.address, pitch: from.pitch, layerStride: from.layerStride * planes },
      to,
      extent: to,
      planeStride: from.layerStride,
      scaling: { startX: stepX / 2, startY: stepY / 2, stepX, stepY, lastX: from.width - 1, lastY: from.height - 1 },
    },
  );
}
