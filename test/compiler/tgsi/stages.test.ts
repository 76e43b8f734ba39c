// What lookups, semantics and the opcodes of one stage ask of the pipeline around a shader.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { interpret } from '../../../src/compiler/interpreter/index.js';
import {
  bitsToFloat,
  cornerSlot,
  FRAGMENT_SLOT,
  floatBits,
  instructionsOf,
  mapOperands,
  SYSTEM_VALUE,
  VARYING_SLOT,
} from '../../../src/compiler/ir/index.js';
import { TEXTURE_OPCODES } from '../../../src/compiler/tgsi/opcodes/texture.js';
import { floats, translate } from './harness.js';

const fragmentShader = (body, declarations = '') => `FRAG
${declarations}
DCL OUT[0], COLOR
DCL SAMP[0..1]
IMM[0] FLT32 {1, 2, 3, 4}
IMM[1] FLT32 {5, 6, 7, 8}
IMM[2] INT32 {1, 2, 3, -1}
${body}
END`;

const TEXELS = [20, 30, 40, 4];

// A row is the operands after the destination, the view's target, the lookup, and the result if it is not TEXELS.
const LOOKUPS = {
  TEX: [
    'IMM[0], SAMP[0], SHADOW1D_ARRAY',
    '',
    { kind: 'implicit', target: '1d_array', coords: [1, 2], compare: 3 },
    [20, 20, 20, 20],
  ],
  TEX2: [
    'IMM[0], IMM[1], SAMP[0], SHADOWCUBEARRAY',
    '',
    { target: 'cube_array', coords: [1, 2, 3, 4], compare: 5 },
    [20, 20, 20, 20],
  ],
  TXP: ['IMM[0], SAMP[0], SHADOWRECT', '', { target: 'rect', coords: [0.25, 0.5], compare: 0.75 }, [20, 20, 20, 20]],
  TXB: ['IMM[0], SAMP[1], 2D, IMM[2].wyx', '', { kind: 'bias', unit: 1, coords: [1, 2], lod: 4, offset: [-1, 2] }],
  TXB2: ['IMM[0], IMM[1].y, SAMP[0], CUBEARRAY', '', { kind: 'bias', coords: [1, 2, 3, 4], lod: 6 }],
  TXL: ['IMM[0], SAMP[0], 3D', '', { kind: 'lod', target: '3d', coords: [1, 2, 3], lod: 4 }],
  TXL2: ['IMM[0], IMM[1], SAMP[0], CUBEARRAY', '', { kind: 'lod', lod: 5 }],
  TXD: [
    'IMM[0], IMM[1], IMM[1].zw, SAMP[0], 2D_ARRAY',
    '',
    { kind: 'grad', coords: [1, 2, 3], ddx: [5, 6], ddy: [7, 8] },
  ],
  TG4: ['IMM[0], IMM[2].y, SAMP[0], CUBE', '', { kind: 'gather', component: 2, coords: [1, 2, 3] }],
  TXF: ['IMM[2].wyxz, SAMP[0], 2D', '', { kind: 'fetch', coords: [-1, 2], lod: 3 }],
  TXQ: ['IMM[2].y, SAMP[0], 3D', '', { kind: 'size', lod: 2 }],
  LODQ: ['IMM[0], SAMP[0], 2D', '', { kind: 'queryLod', coords: [1, 2] }],
  SAMPLE: [
    'IMM[0], SVIEW[0].wzyx, SAMP[1]',
    '1DArray',
    { unit: 32, target: '1d_array', coords: [1, 2] },
    [4, 40, 30, 20],
  ],
  SAMPLE_B: ['IMM[0], SVIEW[0], SAMP[0], IMM[1].x', '2D', { kind: 'bias', unit: 0, lod: 5 }],
  SAMPLE_L: ['IMM[0], SVIEW[0], SAMP[0], IMM[1].y', '2D', { kind: 'lod', lod: 6 }],
  SAMPLE_D: ['IMM[0], SVIEW[0], SAMP[0], IMM[1], IMM[1].w', '1D', { kind: 'grad', ddx: [5], ddy: [8] }],
  SAMPLE_C: ['IMM[0], SVIEW[0].r, SAMP[0], IMM[1].x', '2D', { kind: 'implicit', compare: 5 }, [20, 20, 20, 20]],
  SAMPLE_C_LZ: ['IMM[0], SVIEW[0].r, SAMP[0], IMM[1].x', '2D', { kind: 'lod', lod: 0, compare: 5 }, [20, 20, 20, 20]],
  SAMPLE_I: ['IMM[2].xywz, SVIEW[0]', '2DArray', { kind: 'fetch', coords: [1, 2, -1], lod: 3 }],
  SAMPLE_I_MS: ['IMM[2], SVIEW[0], IMM[2].z', '2D_MSAA', { kind: 'fetch', target: '2d_ms', coords: [1, 2], lod: 3 }],
  GATHER4: ['IMM[0], SVIEW[0], SAMP[0]', '2D', { kind: 'gather', component: 0 }],
  SVIEWINFO: ['IMM[2].x, SVIEW[0]', '1DArray', { kind: 'size', lod: 1 }, [20, 30, 0, 4]],
  SAMPLE_POS: ['SVIEW[0], IMM[2].x', '2D_MSAA', { kind: 'size' }, floats(0.875, 0.375, 0, 0)],
  SAMPLE_INFO: ['SVIEW[0]', '2D_MSAA', { kind: 'size' }, [4, 0, 0, 0]],
};

test('every lookup has a row here', () => assert.deepEqual(Object.keys(LOOKUPS), Object.keys(TEXTURE_OPCODES)));

for (const [name, [operands, view, expected, result = TEXELS]] of Object.entries(LOOKUPS)) {
  test(name, () => {
    const { ir } = translate(fragmentShader(`${name} OUT[0], ${operands}`, view && `DCL SVIEW[0], ${view}, FLOAT`));
    const texture = (op, values) => {
      const asked = { ...mapOperands(values, /fetch|size/.test(op.kind) ? Number : bitsToFloat), ...op };
      for (const key in expected) assert.deepEqual(asked[key], expected[key], key);
      return TEXELS;
    };
    assert.deepEqual([...interpret(ir, { texture }).outputs.values()], result);
  });
}

test('a view that is used with another sampler gets a unit of its own', () => {
  const { textures } = translate(fragmentShader('SAMPLE OUT[0], IMM[0], SVIEW[0], SAMP[1]', 'DCL SVIEW[0], 2D, FLOAT'));
  assert.deepEqual([...textures], [[32, { view: 0, sampler: 1 }]]);
});

test('KILL discards, and KILL_IF does if any component is negative', () => {
  const discards = (body) => interpret(translate(fragmentShader(body)).ir).discarded;
  assert.deepEqual(['KILL', 'KILL_IF IMM[0]', 'KILL_IF -IMM[0].w'].map(discards), [true, false, true]);
});

test('derivatives and the INTERP opcodes become their instructions', () => {
  const OPS = {
    'DDX OUT[0].x, IN[0]': 'ddx',
    'DDX_FINE OUT[0].x, IN[0]': 'ddx',
    'DDY OUT[0].x, IN[0]': 'ddy',
    'DDY_FINE OUT[0].x, IN[0]': 'ddy',
    'INTERP_CENTROID OUT[0].x, IN[0]': 'inputAtCentroid',
    'INTERP_SAMPLE OUT[0].x, IN[0], IMM[2].y': 'inputAtSample 2',
    'INTERP_OFFSET OUT[0].x, IN[0], IMM[2].zx': 'inputAtOffset 3 1',
  };
  for (const [body, expected] of Object.entries(OPS)) {
    const { ir } = translate(fragmentShader(body, 'DCL IN[0], GENERIC[0], LINEAR'));
    const [{ op, args }] = [...instructionsOf(ir)].find((instr) => instr.op === 'output').args;
    assert.equal([op, ...args.filter((arg) => !arg.block).map(({ imm }) => imm)].join(' '), expected);
  }
});

test('the position follows the origin and pixel centre that the properties give', () => {
  const properties = 'PROPERTY FS_COORD_ORIGIN LOWER_LEFT\nPROPERTY FS_COORD_PIXEL_CENTER INTEGER\nDCL CONST[0][0]';
  const declarations = `${properties}\nDCL IN[0], POSITION, LINEAR\nDCL IN[1], FACE`;
  const { ir, driverBuffer } = translate(fragmentShader('MOV OUT[0], IN[0]\nMOV OUT[0].w, IN[1].x', declarations));
  const system = (value) => (value === SYSTEM_VALUE.frontFacing ? 0 : floatBits(2.5));
  const { outputs } = interpret(ir, { system, constantBuffers: [null, Int32Array.from(floats(10))] });
  assert.deepEqual([driverBuffer, ...outputs.values()], [1, ...floats(2, 7, 2.5, -1)]);
});

test('colours follow the options for flat shading and dual-source blending', () => {
  const text = fragmentShader('MOV OUT[1].x, IN[0]', 'DCL IN[0], COLOR[1], COLOR, CENTROID\nDCL OUT[1], COLOR[1]');
  const describe = (options) => {
    const { ir } = translate(text, options);
    return [ir.interpolation.get(VARYING_SLOT.color + 4), ...interpret(ir, { input: () => 0 }).outputs.keys()];
  };
  assert.deepEqual(describe({}), [{ mode: 'perspective', location: 'centroid' }, 4]);
  assert.deepEqual(describe({ flatShade: true, dualSource: true }), [
    { mode: 'flat', location: 'centroid' },
    FRAGMENT_SLOT.secondaryColor,
  ]);
});

test('EMIT and ENDPRIM give the outputs as they are then, to their stream', () => {
  const { ir } = translate(`GEOM
    PROPERTY GS_INPUT_PRIMITIVE LINES
    PROPERTY GS_OUTPUT_PRIMITIVE POINTS
    PROPERTY GS_MAX_OUTPUT_VERTICES 2
    DCL IN[][0], GENERIC[1]
    DCL OUT[0].x, LAYER
    IMM[0] UINT32 {0, 1}
    MOV OUT[0].x, IN[1][0].y
    EMIT IMM[0].x
    MOV OUT[0].x, IMM[0].y
    EMIT IMM[0].y
    ENDPRIM IMM[0].y
    END`);
  const events = [];
  interpret(ir, {
    input: (slot) => slot,
    emit: (stream, vertex) => events.push([stream, vertex?.get(VARYING_SLOT.layer)]),
  });
  assert.deepEqual(events, [
    [0, cornerSlot(1, VARYING_SLOT.generic + 5)],
    [1, 1],
    [1, undefined],
  ]);
});
