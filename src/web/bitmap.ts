import { convertPixels } from '../formats/index.js';
import { CANVAS_PIXELS, readPixelsFor, type SourcePixels, type TexImageSource } from '../webgl/image-source.js';
import { loadImage } from './load-image.js';

export interface ImageBitmapOptions {
  imageOrientation?: 'from-image' | 'none' | 'flipY';
  premultiplyAlpha?: 'default' | 'none' | 'premultiply';
  colorSpaceConversion?: 'default' | 'none';
  resizeWidth?: number;
  resizeHeight?: number;
}

type Rectangle = [x: number, y: number, width: number, height: number];

/** Pixels that were flipped and premultiplied when they were made, so that an upload leaves them as they are. */
export class ImageBitmap {
  #pixels: SourcePixels | null;

  constructor(pixels: SourcePixels) {
    this.#pixels = pixels;
  }

  get width(): number {
    return this.#pixels?.width ?? 0;
  }

  get height(): number {
    return this.#pixels?.height ?? 0;
  }

  close(): void {
    this.#pixels = null;
  }

  [CANVAS_PIXELS](): SourcePixels {
    if (!this.#pixels) throw new TypeError('the ImageBitmap has been closed');
    return this.#pixels;
  }
}

/** What lies outside the source is transparent. */
function copyRectangle(
  source: SourcePixels,
  [x, y, width, height]: Rectangle,
  options: ImageBitmapOptions,
): SourcePixels {
  const flipY = options.imageOrientation === 'flipY';
  const isPremultiplied = options.premultiplyAlpha !== 'none';
  const rows = { format: 'r8g8b8a8_unorm', data: new Uint8Array(4 * width * height), stride: 4 * width } as const;
  const [left, right] = [Math.max(x, 0), Math.min(x + width, source.width)];
  const [top, bottom] = [Math.max(y, 0), Math.min(y + height, source.height)];
  const from = (source.isBottomUp ? source.height - bottom : top) * source.rows.stride + 4 * left;
  const to = (flipY ? y + height - bottom : top - y) * rows.stride + 4 * (left - x);
  const change = isPremultiplied ? 'premultiply' : 'unpremultiply';
  convertPixels(
    { ...source.rows, data: source.rows.data.subarray(from) },
    { ...rows, data: rows.data.subarray(to) },
    right - left,
    bottom - top,
    { flipY: flipY !== source.isBottomUp, alpha: isPremultiplied === source.isPremultiplied ? 'keep' : change },
  );
  return { width, height, rows, isBottomUp: false, isPremultiplied, ignoresUnpackFlags: true };
}

export async function createImageBitmap(
  source: TexImageSource | { arrayBuffer(): Promise<ArrayBuffer> },
  ...rest: [options?: ImageBitmapOptions] | [...Rectangle, options?: ImageBitmapOptions]
): Promise<ImageBitmap> {
  const pixels = readPixelsFor('createImageBitmap', 'arrayBuffer' in source ? await loadImage(source) : source);
  const [x, y, across, down] =
    rest.length >= 4 ? rest.map((value) => Number(value) | 0) : [0, 0, pixels.width, pixels.height];
  const options = (rest[rest.length >= 4 ? 4 : 0] ?? {}) as ImageBitmapOptions;
  const [width, height] = [Math.abs(across), Math.abs(down)];
  if (width * height === 0) throw new RangeError('createImageBitmap: the image has no pixels');
  if ((options.resizeWidth ?? width) !== width || (options.resizeHeight ?? height) !== height) {
    throw new RangeError('createImageBitmap: resizeWidth and resizeHeight are not implemented');
  }
  return new ImageBitmap(
    copyRectangle(pixels, [Math.min(x, x + across), Math.min(y, y + down), width, height], options),
  );
}
