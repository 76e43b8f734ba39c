// Moves bytes between the caller's arrays and resources, on the calling thread.

import { decodeBlocks } from '../../../formats/compressed/index.js';
import { convertPixels, FORMATS, isFloat, type PixelRows, rowBytes } from '../../../formats/index.js';
import type { Box, ClientImage, Resource } from '../../../pipe/index.js';
import { heap } from '../../../runtime/index.js';
import { checkBox, checkRange } from './bounds.js';
import { blit } from './copies.js';
import { live, SoftResource } from './resource.js';

/** Below this, even a bytewise copy is quicker than going through `convertPixels` to align it. */
const WORTH_ALIGNING_BYTES = 4096;

function isSlowToCopy(array: Uint8Array, address: number): boolean {
  return array.length >= WORTH_ALIGNING_BYTES && ((array.byteOffset ^ address) & 7) !== 0;
}

const byteRow = (data: Uint8Array | number): PixelRows => ({ format: 'r8_uint', data, stride: 0 });

export function writeBuffer(resource: Resource, offset: number, data: Uint8Array): void {
  const buffer = live(resource);
  checkRange(buffer, offset, data.length);
  if (data.length === 0) return;
  buffer.storage.prepareToWrite(data.length === buffer.width);
  buffer.version++;
  const address = buffer.storage.address + offset;
  if (isSlowToCopy(data, address)) convertPixels(byteRow(data), byteRow(address), data.length, 1);
  else heap.u8.set(data, address);
}

export function readBuffer(resource: Resource, offset: number, into: Uint8Array): void {
  const buffer = live(resource);
  checkRange(buffer, offset, into.length);
  buffer.storage.prepareToRead();
  const address = buffer.storage.address + offset;
  if (isSlowToCopy(into, address)) convertPixels(byteRow(address), byteRow(into), into.length, 1);
  else into.set(heap.u8.subarray(address, address + into.length));
}

const isEmpty = ({ width, height, depth }: Box): boolean => width === 0 || height === 0 || depth === 0;

function clientRows({ format, data, rowStride, imageStride }: ClientImage, layer: number) {
  return { format, data: data.subarray(layer * imageStride), stride: rowStride };
}

function decodedRows(image: ClientImage, layer: number, { width, height }: Box): PixelRows {
  const { format, data, stride } = clientRows(image, layer);
  const { decodesTo, blockHeight } = FORMATS[format];
  const tight = rowBytes(format, width);
  let blocks = data;
  if (stride !== tight) {
    const rows = Math.ceil(height / blockHeight);
    blocks = new Uint8Array(rows * tight);
    for (let row = 0; row < rows; row++) blocks.set(data.subarray(row * stride, row * stride + tight), row * tight);
  }
  return { format: decodesTo, data: decodeBlocks(format, blocks, width, height), stride: rowBytes(decodesTo, width) };
}

export function writeTexture(resource: Resource, level: number, box: Box, from: ClientImage): void {
  const texture = live(resource);
  checkBox(texture, level, box);
  if (isEmpty(box)) return;
  const { width, height, depth } = box;
  const fillsLevel = width === texture.width && height === texture.height && depth === texture.depth;
  texture.rendered.expandSamples();
  texture.storage.prepareToWrite(fillsLevel && texture.levels === 1);
  texture.version++;
  const format = texture.storedFormat;
  const clampDepth = FORMATS[format].depthBits > 0 && isFloat(format);
  const { address, pitch, layerStride } = texture.imagesAt(level, box.x, box.y, box.z);
  for (let layer = 0; layer < depth; layer++) {
    const source = FORMATS[from.format].compressed ? decodedRows(from, layer, box) : clientRows(from, layer);
    for (let sample = 0; sample < texture.samples; sample++) {
      const data = address + (layer + sample / texture.samples) * layerStride;
      convertPixels(source, { format, data, stride: pitch }, width, height, { clampDepth });
    }
  }
}

function readResolved(texture: SoftResource, level: number, box: Box, into: ClientImage): void {
  const { format } = texture;
  const { width, height, depth } = box;
  const whole = { x: 0, y: 0, z: 0, width, height, depth };
  const resolved = new SoftResource({ target: '2d_array', format, width, height, depth, levels: 1, samples: 1 });
  const [src, dst] = [
    { resource: texture, format, level, box },
    { resource: resolved, format, level: 0, box: whole },
  ];
  blit({ src, dst, color: true, depth: true, stencil: true, filter: 'nearest', scissor: null });
  readTexture(resolved, 0, whole, into);
  resolved.destroy();
}

export function readTexture(resource: Resource, level: number, box: Box, into: ClientImage): void {
  const texture = live(resource);
  checkBox(texture, level, box);
  if (isEmpty(box)) return;
  if (FORMATS[into.format].compressed) throw new TypeError(`reading a texture as ${into.format} is not implemented`);
  if (texture.samples > 1) {
    readResolved(texture, level, box, into);
    return;
  }
  texture.storage.prepareToRead();
  const { address, pitch, layerStride } = texture.imagesAt(level, box.x, box.y, box.z);
  for (let layer = 0; layer < box.depth; layer++) {
    const source = { format: texture.storedFormat, data: address + layer * layerStride, stride: pitch };
    convertPixels(source, clientRows(into, layer), box.width, box.height);
  }
}
