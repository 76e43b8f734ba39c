// WebP, through libwebp as WebAssembly. This module loads on first use.

import createDecoder from '@jsquash/webp/codec/dec/webp_dec.js';
import wasmBinary from '@jsquash/webp/codec/dec/webp_dec.wasm';
import { ImageData } from '../webgl/image-data.js';

let loading: Promise<{ decode(file: Uint8Array): ImageData | null }> | undefined;

export async function decodeWebp(file: Uint8Array): Promise<ImageData> {
  loading ??= (createDecoder as unknown as (options: object) => NonNullable<typeof loading>)({
    wasmBinary,
    locateFile: () => '',
  });
  const decoder = await loading;
  // The decoder makes its result with the global class.
  const lacksClass = !('ImageData' in globalThis);
  if (lacksClass) Object.assign(globalThis, { ImageData });
  try {
    const image = decoder.decode(file);
    if (!image) throw new Error('the WebP data is damaged');
    return new ImageData(image.data, image.width, image.height);
  } finally {
    if (lacksClass) Reflect.deleteProperty(globalThis, 'ImageData');
  }
}
