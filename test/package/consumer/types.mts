import { createCanvas, type WebGLTexture } from 'softbridge';

const canvas = createCanvas(4, 4);
const gl = canvas.getContext('webgl2', { antialias: false });
gl?.clear(gl.COLOR_BUFFER_BIT);
export const texture: WebGLTexture | null | undefined = gl?.createTexture();
export const png: Uint8Array = canvas.toBuffer('image/png');
