import { createScreen, shaderFromTgsi } from '../../src/pipe.js';

export const screen = createScreen();

const bytesOf = (array) => new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

export function createResource(template) {
  return screen.createResource({ height: 1, depth: 1, levels: 1, samples: 1, ...template });
}

export function createBuffer(pipe, words) {
  const buffer = createResource({ target: 'buffer', format: 'r8_uint', width: 4 * words.length });
  pipe.writeBuffer(buffer, 0, bytesOf(Int32Array.from(words)));
  return buffer;
}

export function readWords(pipe, buffer) {
  const words = new Int32Array(buffer.width / 4);
  pipe.readBuffer(buffer, 0, bytesOf(words));
  return [...words];
}

/** TEMP[0].x starts as four times the thread's x. */
export function bindKernel(pipe, body, declarations = '') {
  const text = `COMP
    DCL SV[0], THREAD_ID
    DCL SV[1], BLOCK_ID
    DCL SV[2], BLOCK_SIZE
    DCL SV[3], GRID_SIZE
    DCL BUFFER[0..1]
    DCL MEMORY[0], SHARED
    DCL TEMP[0..15]
    DCL ADDR[0]
    IMM[0] INT32 {0, 1, 2, 4}
    ${declarations}
    UMUL TEMP[0].x, SV[0].x, IMM[0].w
    ${body}
    END`;
  pipe.bindShader('compute', pipe.createShader(shaderFromTgsi(text)));
}

/** Gives the words of the buffers afterwards. */
export function launch(body, contents, info, declarations = '') {
  const pipe = screen.createContext();
  const buffers = contents.map((words) => createBuffer(pipe, words));
  bindKernel(pipe, body, declarations);
  pipe.setShaderBuffers(buffers.map((buffer) => ({ buffer })));
  pipe.launchGrid({ grid: [1], ...info });
  return buffers.map((buffer) => readWords(pipe, buffer));
}

export const sequence = (length, rule = (i) => i) => Array.from({ length }, (_, i) => rule(i));
