// Times the same shaders as Ivy Bridge kernels and through WebGL, on layers of blended triangles. Build first.

import { createCanvas } from '../dist/index.js';
import { assemble, createDevice, encode } from '../dist/intel.js';

const [SIZE, TEXELS, LAYERS] = [1024, 256, 16];
const [STATE, KERNELS, TEXTURE, TARGET, VERTICES] = [0x1000, 0x2000, 0x40000, 0x100000, 0x500000];
const MEMORY_BYTES = 64 << 20;
const RGBA8 = 0xc7;
const texels = Uint8Array.from({ length: 4 * TEXELS ** 2 }, (_, i) => (i * 2654435761) >>> 24);

/** Both forms of each take `uv`, in g10 and g12, to `color`, in g120 to g126. */
const eachChannel = (instruction) => [120, 122, 124, 126].map(instruction);
const SAMPLE = 'send(16) g120<1>UW g10<8,8,1>UD 0x08840001 sampler MsgDesc:';
const SHADERS = {
  gradient: ['color = uv.xyxy;', eachChannel((to, i) => `mov(16) g${to}<1>F g${10 + 2 * (i % 2)}<8,8,1>F`)],
  texture: ['color = texture(image, uv);', [SAMPLE]],
  arithmetic: [
    `color = texture(image, uv); ${'color = fract(color * color + uv.x) * sqrt(color);'.repeat(8)}`,
    [
      SAMPLE,
      ...Array.from({ length: 8 }, () =>
        eachChannel((g) => [
          `mul(16) g20<1>F g${g}<8,8,1>F g${g}<8,8,1>F`,
          'add(16) g20<1>F g20<8,8,1>F g10<8,8,1>F',
          'frc(16) g20<1>F g20<8,8,1>F',
          `math sqrt(16) g22<1>F g${g}<8,8,1>F null<8,8,1>F`,
          `mul(16) g${g}<1>F g20<8,8,1>F g22<8,8,1>F`,
        ]),
      ).flat(2),
    ],
  ],
};

/** x and y of the corners of squares of `side` pixels. */
function mesh(side) {
  const across = SIZE / side;
  const corners = [0, 0, 1, 0, 0, 1, 0, 1, 1, 0, 1, 1];
  return Float32Array.from({ length: 12 * across ** 2 }, (_, i) => {
    const square = Math.floor(i / 12);
    return (2 * (corners[i % 12] + (i % 2 ? Math.floor(square / across) : square % across))) / across - 1;
  });
}

function throughWebGl(body, vertices) {
  const gl = createCanvas(SIZE, SIZE).getContext('webgl2', { antialias: false, depth: false });
  const program = gl.createProgram();
  for (const [type, source] of [
    [gl.VERTEX_SHADER, 'in vec4 position; out vec2 uv; void main() { gl_Position = position; uv = position.xy; }'],
    [gl.FRAGMENT_SHADER, `uniform sampler2D image; in vec2 uv; out vec4 color; void main() { ${body} }`],
  ]) {
    const shader = gl.createShader(type);
    gl.shaderSource(shader, `#version 300 es\nprecision highp float; ${source}`);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  gl.useProgram(program);
  gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
  gl.bufferData(gl.ARRAY_BUFFER, vertices, gl.STATIC_DRAW);
  gl.vertexAttribPointer(0, 2, gl.FLOAT, false, 0, 0);
  gl.enableVertexAttribArray(0);
  gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, TEXELS, TEXELS, 0, gl.RGBA, gl.UNSIGNED_BYTE, texels);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR);
  gl.enable(gl.BLEND);
  gl.blendFunc(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA);
  const pixels = new Uint8Array(4 * SIZE ** 2);
  return () => {
    gl.drawArraysInstanced(gl.TRIANGLES, 0, vertices.length / 2, LAYERS);
    gl.readPixels(0, 0, SIZE, SIZE, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
    return pixels;
  };
}

const gpu = createDevice({ chip: 'ivb', memoryBytes: MEMORY_BYTES });
for (let page = 0; page < MEMORY_BYTES / 4096; page++) gpu.write(gpu.gttOffset + 4 * page, 4096 * page + 1);
gpu.write('RCS_CTL', 1);

const VERTEX_KERNEL = `mov(8) g114<1>UD 0x0UD { align16 1Q };
  mov(8) g115<1>F g1<4>F { align16 1Q };
  mov(8) g116<1>F g1<4>F { align16 1Q };
  mov(8) g113<1>UD g0<4>UD { align16 WE_all 1Q };
  or(1) g113.5<1>UD g0.5<0,1,0>UD 0x0000ff00UD { align1 WE_all 1N };
  send(8) null<1>F g113<4>F 0x8a08c000 urb MsgDesc: { align16 1Q EOT };`;

function asKernel(instructions, vertices) {
  const interpolation = ['g10<1>F g6', 'g12<1>F g6.4'].map((operands) => `pln(16) ${operands}<0,1,0>F g2<8,8,1>F`);
  const source = [...interpolation, ...instructions].map((line) => `${line} { align1 1H };`);
  const end = 'sendc(16) null<1>UW g120<8,8,1>UD 0x90031000 render MsgDesc: { align1 1H EOT };';
  const surface = (address, size) => [
    (1 << 29) | (RGBA8 << 18),
    address,
    (size - 1) * 0x10001,
    4 * size - 1,
    0,
    0,
    0,
    0,
  ];
  const [bindingTable, bilinear, overBlend] = [[0x40, 0x60], [0x24000], [0x80000000 | (3 << 5) | 0x13]];
  const surfaces = [...surface(TARGET, SIZE), ...surface(TEXTURE, TEXELS)];
  for (const [offset, dwords] of Object.entries({ 0: bindingTable, 64: surfaces, 128: bilinear, 192: overBlend }))
    gpu.writeMemory(STATE + Number(offset), new Uint8Array(Uint32Array.from(dwords).buffer));
  gpu.writeMemory(STATE + 256, new Uint8Array(Float32Array.of(SIZE / 2, SIZE / 2, 1, SIZE / 2, SIZE / 2).buffer));
  gpu.writeMemory(KERNELS, assemble(VERTEX_KERNEL));
  gpu.writeMemory(KERNELS + 256, assemble([...source, end].join('\n')));
  gpu.writeMemory(TEXTURE, texels);
  gpu.writeMemory(TARGET, new Uint8Array(4 * SIZE ** 2));
  gpu.writeMemory(VERTICES, new Uint8Array(vertices.buffer));
  const state = {
    SAMPLER_STATE_POINTERS_PS: { pointerToPsSamplerState: 128 },
    BLEND_STATE_POINTERS: { blendStatePointer: 192 },
    VIEWPORT_STATE_POINTERS_SF_CLIP: { sfClipViewportPointer: 256 },
    DEPTH_STENCIL_STATE_POINTERS: { pointerToDepthStencilState: 320 },
    DRAWING_RECTANGLE: { clippedDrawingRectangleXMax: SIZE - 1, clippedDrawingRectangleYMax: SIZE - 1 },
    VERTEX_BUFFERS: {
      bufferPitch: 8,
      addressModify: 1,
      bufferStartingAddress: VERTICES,
      endAddress: MEMORY_BYTES - 1,
      instanceDataStepRate: 0,
    },
    VERTEX_ELEMENTS: {
      valid: 1,
      sourceElementFormat: 0x85,
      component0Control: 1,
      component1Control: 1,
      component2Control: 2,
      component3Control: 3,
    },
    VS: { enable: 1, vertexUrbEntryReadLength: 1, dispatchGrfStartRegisterForUrbData: 1 },
    SF: { viewportTransform: 1, cullMode: 1 },
    SBE: { vertexUrbEntryReadOffset: 1, vertexUrbEntryReadLength: 1, numberOfSfOutputAttributes: 1 },
    WM: { threadDispatch: 1, statistics: 1, barycentricInterpolationMode: 1 },
    PS: { kernelStartPointer0: 256, '16PixelDispatch': 1, dispatchGrfStartRegisterForConstantSetupData0: 6 },
  };
  const bases = Object.entries({ surfaceState: STATE, dynamicState: STATE, instruction: KERNELS }).flatMap(
    ([name, address]) => [
      [`${name}BaseAddress`, address],
      [`${name}BaseAddressModify`, 1],
    ],
  );
  const ring = [
    encode('ivb', 'STATE_BASE_ADDRESS', Object.fromEntries(bases)),
    ...Object.entries(state).map(([name, fields]) => encode('ivb', `3DSTATE_${name}`, fields)),
    encode('ivb', '3DPRIMITIVE', {
      primitiveTopologyType: 4,
      vertexCountPerInstance: vertices.length / 2,
      instanceCount: LAYERS,
    }),
  ].flat();
  gpu.writeAperture(0, Uint32Array.from([...ring, 0]));
  gpu.write('RCS_CTL', 0);
  gpu.write('RCS_TAIL', 8 * Math.ceil(ring.length / 2));
  return () => {
    gpu.write('RCS_HEAD', 0);
    gpu.write('RCS_CTL', 1);
    if (gpu.problems.length > 0) throw new Error(gpu.problems[0].message);
    return gpu.readMemory(TARGET, 4 * SIZE ** 2);
  };
}

function time(work) {
  const start = performance.now();
  work();
  return performance.now() - start;
}

for (const [name, side] of [...Object.keys(SHADERS).map((name) => [name, SIZE]), ['texture', 16]]) {
  const vertices = mesh(side);
  const [webGl, kernel] = [throughWebGl(SHADERS[name][0], vertices), asKernel(SHADERS[name][1], vertices)];
  const [ours, theirs] = [webGl(), kernel()];
  const differing = ours.filter((byte, i) => Math.abs(byte - theirs[i]) > 8).length / ours.length;
  const times = Array.from({ length: 7 }, () => [time(webGl), time(kernel)]);
  const [first, second] = [0, 1].map((i) => Math.min(...times.map((pair) => pair[i])));
  const rates = [first, second].map((milliseconds) => Math.round((LAYERS * SIZE ** 2) / milliseconds / 1000));
  console.log(
    `${name}, squares of ${side}: WebGL ${rates[0]} and Gen7 ${rates[1]} Mpixel/s, ${(second / first).toFixed(1)} times as long; ` +
      `${(100 * differing).toFixed(2)}% of bytes differ`,
  );
}
