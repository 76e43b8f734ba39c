// What texImage2D and its kin accept in place of a browser's images.

import { convertPixels, type PixelRows } from '../formats/index.js';
import { canvasToDraw } from '../runtime/index.js';
import { ArgumentError, GLError, invalidValue } from './errors.js';
import { bytes, elementBytes, wrongType } from './idl.js';
import { ImageData } from './image-data.js';

export const CANVAS_PIXELS: unique symbol = Symbol('canvas pixels');

export interface SourcePixels {
  readonly width: number;
  readonly height: number;
  readonly rows: PixelRows & { readonly data: Uint8Array };
  readonly isBottomUp: boolean;
  readonly isPremultiplied: boolean;
  /** As an ImageBitmap does. */
  readonly ignoresUnpackFlags?: boolean;
}

interface Sized {
  readonly width: number;
  readonly height: number;
}

interface Bitmap extends Sized {
  /** RGBA bytes, top row first and not premultiplied. */
  readonly data: ArrayBufferView;
}

interface OwnCanvas {
  [CANVAS_PIXELS](): SourcePixels;
}

interface ForeignCanvas extends Sized {
  getContext(type: '2d'): { getImageData(x: number, y: number, width: number, height: number): Bitmap } | null;
}

/** An image of node-canvas, of @napi-rs/canvas or of a browser. */
interface ForeignImage extends Sized {
  readonly naturalWidth?: number;
  readonly naturalHeight?: number;
  readonly videoWidth?: number;
  readonly videoHeight?: number;
}

export type TexImageSource = OwnCanvas | Bitmap | ForeignCanvas | ForeignImage;

const ACCEPTED =
  "a softbridge canvas, { width, height, data } with RGBA bytes, a canvas with getContext('2d'), or an image of node-canvas or @napi-rs/canvas";

function isImageSource(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (CANVAS_PIXELS in value) return true;
  const { width, height, data, getContext } = value as Bitmap & ForeignCanvas;
  if (!(Number.isInteger(width) && width >= 0 && Number.isInteger(height) && height >= 0)) return false;
  return (ArrayBuffer.isView(data) && elementBytes(data) === 1) || typeof getContext === 'function';
}

export function imageSource(value: TexImageSource): TexImageSource {
  const source = isImageSource(value) ? value : typeof value === 'object' && value !== null && drawImage(value);
  if (!source) throw wrongType(ACCEPTED, value);
  return source;
}

function drawImage(image: object): Bitmap | undefined {
  const { naturalWidth, naturalHeight, videoWidth, videoHeight } = image as ForeignImage;
  const width = naturalWidth ?? videoWidth ?? (image as Sized).width;
  const height = naturalHeight ?? videoHeight ?? (image as Sized).height;
  if (!(width >= 0 && height >= 0)) return undefined;
  const context = canvasToDraw(image, Math.max(width, 1), Math.max(height, 1))?.getContext('2d');
  if (!context) return undefined;
  if (width * height === 0) return new ImageData(0, 0);
  context.drawImage(image, 0, 0, width, height);
  return { width, height, data: context.getImageData(0, 0, width, height).data };
}

function readCanvas(canvas: ForeignCanvas): Bitmap {
  const { width, height } = canvas;
  if (width * height === 0) return { width, height, data: new Uint8Array(0) };
  const context = canvas.getContext('2d');
  if (!context?.getImageData) throw new ArgumentError(`the canvas has no 2D context to read; expected ${ACCEPTED}`);
  return context.getImageData(0, 0, width, height);
}

export function readImageSource(source: TexImageSource): SourcePixels {
  if (CANVAS_PIXELS in source) return source[CANVAS_PIXELS]();
  const bitmap = ArrayBuffer.isView((source as Bitmap).data) ? (source as Bitmap) : readCanvas(source as ForeignCanvas);
  const { width, height } = bitmap;
  const data = bytes(bitmap.data);
  if (data.length < 4 * width * height) {
    throw invalidValue(`the image holds ${data.length} bytes, but ${width}x${height} RGBA needs ${4 * width * height}`);
  }
  const rows = { format: 'r8g8b8a8_unorm', data, stride: 4 * width } as const;
  return { width, height, rows, isBottomUp: false, isPremultiplied: false };
}

export function toImageData({ width, height, rows, isBottomUp, isPremultiplied }: SourcePixels): ImageData {
  const image = new ImageData(width, height);
  const into = { format: 'r8g8b8a8_unorm', data: new Uint8Array(image.data.buffer), stride: 4 * width } as const;
  convertPixels(rows, into, width, height, { flipY: isBottomUp, alpha: isPremultiplied ? 'unpremultiply' : 'keep' });
  return image;
}

/** For callers that are not methods of a context, and so must make their own errors. */
export function readPixelsFor(caller: string, source: unknown): SourcePixels {
  try {
    return readImageSource(imageSource(source as TexImageSource));
  } catch (error) {
    throw error instanceof ArgumentError || error instanceof GLError
      ? new TypeError(`${caller}: ${error.reason}`)
      : error;
  }
}
