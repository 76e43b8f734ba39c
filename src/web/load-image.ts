import { readFile } from '../runtime/index.js';
import { bytes } from '../webgl/idl.js';
import type { ImageData } from '../webgl/image-data.js';

/** A path, a URL, or the bytes of a file. */
export type ImageLocation =
  string | { href: string } | ArrayBuffer | ArrayBufferView | { arrayBuffer(): Promise<ArrayBuffer> };

async function readLocation(location: ImageLocation): Promise<Uint8Array> {
  if (typeof location === 'string') return readUrl(location);
  if (ArrayBuffer.isView(location)) return bytes(location);
  if ('href' in location) return readUrl(location.href);
  return new Uint8Array('arrayBuffer' in location ? await location.arrayBuffer() : location);
}

async function readUrl(url: string): Promise<Uint8Array> {
  // Jest's jsdom environment has no fetch.
  const header = /^data:[^,]*;base64,/i.exec(url)?.[0];
  if (header) return Uint8Array.from(atob(url.slice(header.length)), (character) => character.charCodeAt(0));
  if (readFile && !/^(data|blob|https?):/i.test(url)) return readFile(url);
  const response = await fetch(url);
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  return new Uint8Array(await response.arrayBuffer());
}

/** Reads a PNG, JPEG or WebP file as pixels, which are a texture source. */
export async function loadImage(location: ImageLocation): Promise<ImageData> {
  if (!location || (typeof location !== 'string' && typeof location !== 'object')) {
    throw new TypeError('loadImage: expected a path, a URL, a Blob or the bytes of a file');
  }
  try {
    const [file, { decodeImage }] = await Promise.all([readLocation(location), import('./decoders.js')]);
    return await decodeImage(file);
  } catch (cause) {
    const url = typeof location === 'string' ? location : 'href' in location ? location.href : 'the image';
    throw new Error(`cannot load ${url.startsWith('data:') ? 'a data URL' : url}: ${(cause as Error).message}`, {
      cause,
    });
  }
}
