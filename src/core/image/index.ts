/** Operations on whole images, as jobs. */
export { type Blit, type BlitKey, queueBlit, queueCopy } from './blit.js';
export { refreshBorders } from './borders.js';
export type { Extent, Images, Scaling } from './jobs.js';
export { queueDownsample } from './mipmap.js';
