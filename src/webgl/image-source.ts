// What texImage2D and its kin accept in place of a browser's images.

import type { PixelRows } from '../formats/index.js';
import { ArgumentError, invalidValue } from './errors.js';
import { bytes, elementBytes, wrongType } from './idl.js';

export const CANVAS_PIXELS: unique symbol = Symbol('canvas pixels');

export interface SourcePixels {
  readonly width: number;
  readonly height: number;
  readonly rows: PixelRows & { readonly data: Uint8Array };
  readonly isBottomUp: boolean;
  readonly isPremultiplied: boolean;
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

export type TexImageSource = OwnCanvas | Bitmap | ForeignCanvas;

const ACCEPTED = "a softbridge canvas, { width, height, data } with RGBA bytes, or a canvas with getContext('2d')";

function isImageSource(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (CANVAS_PIXELS in value) return true;
  const { width, height, data, getContext } = value as Bitmap & ForeignCanvas;
  if (!(Number.isInteger(width) && width >= 0 && Number.isInteger(height) && height >= 0)) return false;
  return (ArrayBuffer.isView(data) && elementBytes(data) === 1) || typeof getContext === 'function';
}

export function imageSource(value: TexImageSource): TexImageSource {
  if (!isImageSource(value)) throw wrongType(ACCEPTED, value);
  return value;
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
