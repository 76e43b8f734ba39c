import type { PixelStore } from './client-pixels.js';
import { GL } from './constants.js';
import type { Context } from './context.js';
import { command } from './entry.js';
import { invalidEnum, invalidValue, requireNonNegative } from './errors.js';
import { int, uint } from './idl.js';

export const PIXEL_STORE_PARAMETERS = new Map<number, [store: 'pack' | 'unpack', field: keyof PixelStore]>([
  [GL.PACK_ALIGNMENT, ['pack', 'alignment']],
  [GL.PACK_ROW_LENGTH, ['pack', 'rowLength']],
  [GL.PACK_SKIP_PIXELS, ['pack', 'skipPixels']],
  [GL.PACK_SKIP_ROWS, ['pack', 'skipRows']],
  [GL.UNPACK_ALIGNMENT, ['unpack', 'alignment']],
  [GL.UNPACK_ROW_LENGTH, ['unpack', 'rowLength']],
  [GL.UNPACK_IMAGE_HEIGHT, ['unpack', 'imageHeight']],
  [GL.UNPACK_SKIP_PIXELS, ['unpack', 'skipPixels']],
  [GL.UNPACK_SKIP_ROWS, ['unpack', 'skipRows']],
  [GL.UNPACK_SKIP_IMAGES, ['unpack', 'skipImages']],
]);

function setLayout(c: Context, pname: number, value: number): void {
  const [store, field] = PIXEL_STORE_PARAMETERS.get(pname) ?? [];
  if (!store || !field || (c.version === 1 && field !== 'alignment'))
    throw invalidEnum('pixel storage parameter', pname);
  requireNonNegative('the value', value);
  if (field === 'alignment' && ![1, 2, 4, 8].includes(value)) {
    throw invalidValue(`the alignment is ${value}, but must be 1, 2, 4 or 8`);
  }
  c[store][field] = value;
}

export const pixelStorei = command([uint, int as (value: number | boolean) => number], (c, pname, value) => {
  if (pname === GL.UNPACK_FLIP_Y_WEBGL) {
    c.unpackFlipY = value !== 0;
  } else if (pname === GL.UNPACK_PREMULTIPLY_ALPHA_WEBGL) {
    c.unpackPremultiplyAlpha = value !== 0;
  } else if (pname === GL.UNPACK_COLORSPACE_CONVERSION_WEBGL) {
    if (value !== GL.NONE && value !== GL.BROWSER_DEFAULT_WEBGL) throw invalidEnum('colour space conversion', value);
    c.unpackColorspaceConversion = value;
  } else {
    setLayout(c, pname, value);
  }
});
