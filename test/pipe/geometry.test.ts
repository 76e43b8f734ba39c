import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createScreen, DEFAULTS, shaderFromTgsi } from '../../src/pipe.js';

const SIZE = 8;
const screen = createScreen();
const template = { height: 1, depth: 1, levels: 1, samples: 1 };
const createBuffer = (bytes) =>
  screen.createResource({ ...template, target: 'buffer', format: 'r8_uint', width: bytes });

/** Its output's x is the vertex's number, and y the instance's. */
const NUMBERING = `VERT
  DCL SV[0], VERTEXID
  DCL SV[1], INSTANCEID
  DCL OUT[0], GENERIC[0]
  I2F OUT[0].x, SV[0].xxxx
  I2F OUT[0].y, SV[1].xxxx
  END`;

const header = (input, output, maxVertices, invocations = 1) => `GEOM
  PROPERTY GS_INPUT_PRIMITIVE ${input}
  PROPERTY GS_OUTPUT_PRIMITIVE ${output}
  PROPERTY GS_MAX_OUTPUT_VERTICES ${maxVertices}
  PROPERTY GS_INVOCATIONS ${invocations}
  DCL IN[][0], GENERIC[0]`;

function setUp(geometry, rasterizer = {}) {
  const pipe = screen.createContext();
  pipe.bindShader('vertex', pipe.createShader(shaderFromTgsi(NUMBERING)));
  pipe.bindShader('geometry', pipe.createShader(geometry));
  pipe.bindRasterizerState(pipe.createRasterizerState({ ...DEFAULTS.rasterizer, ...rasterizer }));
  return pipe;
}

/** The first `components` of OUT[0], for each corner of each primitive that the shader emits. */
function streamed(text, draw, components = 1, rasterizer = {}) {
  const outputs = [{ register: 0, firstComponent: 0, components, buffer: 0, word: 0 }];
  const pipe = setUp(shaderFromTgsi(text, { strides: [components], outputs }), {
    rasterizerDiscard: true,
    ...rasterizer,
  });
  const target = { buffer: createBuffer(1 << 20), offset: 0, size: 1 << 20, filled: 0 };
  pipe.setStreamOutputTargets([target]);
  const statistics = pipe.createQuery('pipeline_statistics');
  pipe.beginQuery(statistics);
  pipe.draw({ ...DEFAULTS.draw, ...draw });
  pipe.endQuery(statistics);
  const floats = new Float32Array(target.filled / 4);
  pipe.readBuffer(target.buffer, 0, new Uint8Array(floats.buffer));
  return { values: [...floats], statistics: pipe.getQueryResult(statistics, true) };
}

const echoing = (input, corners) => `${header(input, 'POINTS', corners)}
  DCL OUT[0], GENERIC[0]
  IMM[0] INT32 {0, 0, 0, 0}
  ${Array.from({ length: corners }, (_, i) => `MOV OUT[0], IN[${i}][0]\nEMIT IMM[0].xxxx`).join('\n')}
  END`;

for (const [mode, input, count, primitives] of [
  ['line_loop', 'LINES', 3, ['01', '12', '20']],
  ['triangle_strip', 'TRIANGLES', 4, ['012', '213']],
  ['line_strip_adjacency', 'LINES_ADJACENCY', 5, ['0123', '1234']],
  ['triangles_adjacency', 'TRIANGLES_ADJACENCY', 7, ['012345']],
  ['triangle_strip_adjacency', 'TRIANGLES_ADJACENCY', 6, ['012543']],
  ['triangle_strip_adjacency', 'TRIANGLES_ADJACENCY', 10, ['012643', '402568', '426987']],
]) {
  test(`a geometry shader sees the corners of ${count} vertices of ${mode}`, () => {
    const { values } = streamed(echoing(input, primitives[0].length), { mode, count });
    assert.equal(values.join(''), primitives.join(''));
  });
}

/** Primitive p emits 100p, 100p + 1, ... for p % 9 vertices, and cuts the strip after the fourth. */
const COUNTING = `${header('POINTS', 'TRIANGLE_STRIP', 7)}
  DCL OUT[0], GENERIC[0]
  DCL TEMP[0..1]
  IMM[0] FLT32 {0.0, 1.0, 100.0, 4.0}
  IMM[1] UINT32 {0, 9, 0, 0}
  F2U TEMP[0].y, IN[0][0].xxxx
  UMOD TEMP[0].y, TEMP[0].yyyy, IMM[1].yyyy
  U2F TEMP[0].y, TEMP[0].yyyy
  MOV TEMP[0].x, IMM[0].xxxx
  BGNLOOP
    FSGE TEMP[1].x, TEMP[0].xxxx, TEMP[0].yyyy
    UIF TEMP[1].xxxx
      BRK
    ENDIF
    MAD OUT[0].x, IN[0][0].xxxx, IMM[0].zzzz, TEMP[0].xxxx
    EMIT IMM[1].xxxx
    ADD TEMP[0].x, TEMP[0].xxxx, IMM[0].yyyy
    FSEQ TEMP[1].x, TEMP[0].xxxx, IMM[0].wwww
    UIF TEMP[1].xxxx
      ENDPRIM IMM[1].xxxx
    ENDIF
  ENDLOOP
  END`;

test('lanes emit different amounts, in order, with cuts and up to the declared limit', () => {
  const triangles = [
    [0, 1, 2],
    [2, 1, 3],
    [4, 5, 6],
  ];
  const expected = Array.from({ length: 1000 }, (_, p) =>
    triangles.filter((corners) => corners[2] < p % 9).map((corners) => corners.map((i) => 100 * p + i)),
  ).flat(2);
  const { values, statistics } = streamed(COUNTING, { mode: 'points', count: 1000 });
  assert.deepEqual(values, expected);
  assert.deepEqual(
    [statistics.iaPrimitives, statistics.gsInvocations, statistics.gsPrimitives],
    [1000, 1000, expected.length / 3],
  );
});

test('each invocation knows its number and its primitive, which starts again with each instance', () => {
  const text = `${header('LINES', 'POINTS', 1, 2)}
    DCL SV[0], INVOCATIONID
    DCL SV[1], PRIMID
    DCL OUT[0], GENERIC[0]
    IMM[0] INT32 {0, 0, 0, 0}
    MOV OUT[0].x, IN[0][0].yyyy
    I2F OUT[0].y, SV[1].xxxx
    I2F OUT[0].z, SV[0].xxxx
    EMIT IMM[0].xxxx
    END`;
  const { values } = streamed(text, { mode: 'lines', count: 4, instanceCount: 2 }, 3);
  assert.equal(values.join(''), '000 001 010 011 100 101 110 111'.replaceAll(' ', ''));
});

test('emitted triangles are drawn, in the layer that the shader chooses and with its constants', () => {
  const corner = (i) =>
    `MOV OUT[0], IMM[${i}]\nF2I OUT[1].x, IN[0][0].xxxx\nMUL OUT[2], CONST[0], IN[0][0].xxxx\nEMIT IMM[3].xxxx`;
  const pipe = setUp(
    shaderFromTgsi(`${header('POINTS', 'TRIANGLE_STRIP', 3)}
      DCL OUT[0], POSITION
      DCL OUT[1], LAYER
      DCL OUT[2], GENERIC[0]
      DCL CONST[0]
      IMM[0] FLT32 {-1.0, -1.0, 0.0, 1.0}
      IMM[1] FLT32 {3.0, -1.0, 0.0, 1.0}
      IMM[2] FLT32 {-1.0, 3.0, 0.0, 1.0}
      IMM[3] INT32 {0, 0, 0, 0}
      ${[0, 1, 2].map(corner).join('\n')}
      END`),
  );
  pipe.bindShader(
    'fragment',
    pipe.createShader(
      shaderFromTgsi('FRAG\nDCL IN[0], GENERIC[0], PERSPECTIVE\nDCL OUT[0], COLOR\nMOV OUT[0], IN[0]\nEND'),
    ),
  );
  const format = 'r8g8b8a8_unorm';
  const resource = screen.createResource({
    ...template,
    target: '2d_array',
    format,
    width: SIZE,
    height: SIZE,
    depth: 3,
  });
  pipe.setFramebufferState({
    width: SIZE,
    height: SIZE,
    colorBuffers: [{ resource, format, level: 0, layer: 0, lastLayer: 2 }],
    depthStencil: null,
  });
  pipe.setViewport({ scale: [4, 4, 0.5], translate: [4, 4, 0.5] });
  pipe.setConstantBuffer('geometry', 0, Float32Array.of(0.2, 0.4, 0, 1));
  pipe.draw({ ...DEFAULTS.draw, mode: 'points', start: 1, count: 2 });
  const data = new Uint8Array(12);
  pipe.readTexture(
    resource,
    0,
    { x: 5, y: 6, z: 0, width: 1, height: 1, depth: 3 },
    { format, data, rowStride: 4, imageStride: 4 },
  );
  assert.deepEqual([...data], [0, 0, 0, 0, 51, 102, 0, 255, 102, 204, 0, 255]);
});

test('a draw of the wrong primitive says what the shader takes', () => {
  assert.throws(
    () => streamed(echoing('LINES', 2), { mode: 'triangles', count: 3 }),
    /takes lines, but the draw has triangles/,
  );
});
