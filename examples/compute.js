// Two kernels on softbridge/pipe: the sum of an array, and the product of two matrices. `node examples/compute.js`

import { pathToFileURL } from 'node:url';
import { createScreen, shaderFromTgsi } from 'softbridge/pipe';

// A work group adds up 65,536 floats. Each thread takes every 16th, and then they halve their sums in shared memory.
const SUM = `COMP
PROPERTY CS_FIXED_BLOCK_WIDTH 16
DCL SV[0], THREAD_ID
DCL SV[1], BLOCK_ID
DCL BUFFER[0..1]
DCL MEMORY[0], SHARED
DCL TEMP[0..3]
IMM[0] UINT32 {0, 1, 4, 32}
IMM[1] UINT32 {256, 262144}
IMM[2] UINT32 {0, 64, 128, 192}
UMUL TEMP[0].x, SV[0].x, IMM[0].z                  # the thread's own offset
UMUL TEMP[0].y, SV[1].x, IMM[1].y                  # the group's
BGNLOOP
  UADD TEMP[1].x, TEMP[0].x, TEMP[0].y
  UADD TEMP[1], TEMP[1].x, IMM[2]
  LOAD TEMP[1].x, BUFFER[0].x, TEMP[1].x           # beyond the end, these read 0
  LOAD TEMP[1].y, BUFFER[0].x, TEMP[1].y
  LOAD TEMP[1].z, BUFFER[0].x, TEMP[1].z
  LOAD TEMP[1].w, BUFFER[0].x, TEMP[1].w
  ADD TEMP[1].xy, TEMP[1], TEMP[1].zwzw
  ADD TEMP[1].x, TEMP[1].x, TEMP[1].y
  ADD TEMP[2].x, TEMP[2].x, TEMP[1].x
  UADD TEMP[0].yz, TEMP[0], IMM[1].x
  USEQ TEMP[1].x, TEMP[0].z, IMM[1].y
  BREAKC TEMP[1].x
ENDLOOP
MOV TEMP[3].x, IMM[0].w                            # the distance to the other half
BGNLOOP
  STORE MEMORY[0].x, TEMP[0].x, TEMP[2].x
  BARRIER
  UADD TEMP[1].x, TEMP[0].x, TEMP[3].x
  LOAD TEMP[1].x, MEMORY[0], TEMP[1].x
  ADD TEMP[2].x, TEMP[2].x, TEMP[1].x
  USEQ TEMP[1].x, TEMP[3].x, IMM[0].z
  BREAKC TEMP[1].x
  USHR TEMP[3].x, TEMP[3].x, IMM[0].y
  BARRIER
ENDLOOP
USEQ TEMP[1].x, SV[0].x, IMM[0].x
UIF TEMP[1].x
  UMUL TEMP[1].x, SV[1].x, IMM[0].z
  STORE BUFFER[1].x, TEMP[1].x, TEMP[2].x
ENDIF
END`;
const FLOATS_PER_GROUP = 65536;

// A thread for each element of the product. CONST[0].x is the length of a row in bytes.
const PRODUCT = `COMP
PROPERTY CS_FIXED_BLOCK_WIDTH 16
PROPERTY CS_FIXED_BLOCK_HEIGHT 16
DCL SV[0], THREAD_ID
DCL SV[1], BLOCK_ID
DCL BUFFER[0..2]
DCL CONST[0]
DCL TEMP[0..3]
IMM[0] UINT32 {16, 4}
UMAD TEMP[0].xy, SV[1], IMM[0].x, SV[0]
UMUL TEMP[0].x, TEMP[0].x, IMM[0].y                # where the column starts
UMUL TEMP[0].y, TEMP[0].y, CONST[0].x              # and the row
UADD TEMP[0].z, TEMP[0].y, CONST[0].x
MOV TEMP[1], TEMP[0]
BGNLOOP
  LOAD TEMP[2].x, BUFFER[0], TEMP[1].y
  LOAD TEMP[2].y, BUFFER[1].x, TEMP[1].x
  MAD TEMP[3].x, TEMP[2].x, TEMP[2].y, TEMP[3].x
  UADD TEMP[1].x, TEMP[1].x, CONST[0].x
  UADD TEMP[1].y, TEMP[1].y, IMM[0].y
  USEQ TEMP[2].x, TEMP[1].y, TEMP[0].z
  BREAKC TEMP[2].x
ENDLOOP
USLT TEMP[2].x, TEMP[0].x, CONST[0].x
UIF TEMP[2].x
  UADD TEMP[2].x, TEMP[0].x, TEMP[0].y
  STORE BUFFER[2].x, TEMP[2].x, TEMP[3].x
ENDIF
END`;

const screen = createScreen();
const pipe = screen.createContext();
const [sumKernel, productKernel] = [SUM, PRODUCT].map((text) => pipe.createShader(shaderFromTgsi(text)));

function createBuffer(floats) {
  const shape = { width: 4 * floats, height: 1, depth: 1, levels: 1, samples: 1 };
  return screen.createResource({ target: 'buffer', format: 'r8_uint', ...shape });
}

export function upload(floats) {
  const buffer = createBuffer(floats.length);
  pipe.writeBuffer(buffer, 0, new Uint8Array(floats.buffer, floats.byteOffset, floats.byteLength));
  return buffer;
}

function download(buffer) {
  const bytes = new Uint8Array(buffer.width);
  pipe.readBuffer(buffer, 0, bytes);
  buffer.destroy();
  return new Float32Array(bytes.buffer);
}

export function sum(buffer) {
  const groups = Math.ceil(buffer.width / 4 / FLOATS_PER_GROUP);
  const sums = createBuffer(groups);
  pipe.bindShader('compute', sumKernel);
  pipe.setShaderBuffers([{ buffer }, { buffer: sums }]);
  pipe.launchGrid({ grid: [groups], sharedBytes: 128 });
  return download(sums).reduce((total, part) => total + part, 0);
}

/** The matrices are square, and stored row by row. */
export function multiply(left, right, size) {
  const product = createBuffer(size * size);
  pipe.bindShader('compute', productKernel);
  pipe.setConstantBuffer('compute', 0, Int32Array.of(4 * size));
  pipe.setShaderBuffers([{ buffer: left }, { buffer: right }, { buffer: product }]);
  pipe.launchGrid({ grid: [Math.ceil(size / 16), Math.ceil(size / 16)] });
  return download(product);
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) {
  console.log(sum(upload(new Float32Array(1e6).fill(0.5))));
  console.log(multiply(upload(Float32Array.of(1, 2, 3, 4)), upload(Float32Array.of(5, 6, 7, 8)), 2));
}
