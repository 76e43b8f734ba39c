import createGL, { createCanvas, type WebGLTexture } from 'softbridge';
import 'softbridge/register';

export { toMatchPicture } from 'softbridge/testing';

createGL(1, 1)?.getExtension('STACKGL_resize_drawingbuffer').resize(2, 2);
createGL(1, 1, { createWebGL2Context: true })?.createVertexArray();

const canvas = createCanvas(4, 4);
const gl = canvas.getContext('webgl2', { antialias: false });
gl?.clear(gl.COLOR_BUFFER_BIT);
export const texture: WebGLTexture | null | undefined = gl?.createTexture();
export const png: Uint8Array = canvas.toBuffer('image/png');
