import assert from 'node:assert/strict';
import { test } from 'node:test';
import { DEFAULTS } from '../../src/pipe.js';
import { BLUE, fragmentShader, GREEN, RED, rectangle, Scene, vertexShader } from './harness.js';

const FLOATS = [0, 'r32g32b32a32_float', Float32Array];

test('each logic operation follows its formula', () => {
  const [s, d] = [0b1100_0011, 0b1010_0101];
  const formulas = {
    clear: 0,
    nor: ~(s | d),
    and_inverted: ~s & d,
    copy_inverted: ~s,
    and_reverse: s & ~d,
    invert: ~d,
    xor: s ^ d,
    nand: ~(s & d),
    and: s & d,
    equiv: ~(s ^ d),
    noop: d,
    or_inverted: ~s | d,
    copy: s,
    or_reverse: s | ~d,
    or: s | d,
    set: -1,
  };
  const scene = new Scene();
  for (const [logicOp, result] of Object.entries(formulas)) {
    scene.blend({}).fill([d / 255, 0, 0, 0]);
    scene.blend({ logicOp }, { blendEnable: true, rgbSrcFactor: 'zero', colorMask: 1 }).fill([s / 255, 1, 1, 1]);
    assert.deepEqual(scene.pixel(3, 3), [result & 255, 0, 0, 0], logicOp);
  }
});

test('the alpha test follows each function', () => {
  const pictures = {
    never: '...',
    less: 'R..',
    equal: '.R.',
    lequal: 'RR.',
    greater: '..R',
    notequal: 'R.R',
    gequal: '.RR',
    always: 'RRR',
  };
  for (const [func, picture] of Object.entries(pictures)) {
    const scene = new Scene().depthStencil({ alpha: { func, ref: 0.5 } });
    scene.draw(
      'points',
      [0.25, 0.5, 0.75].map((alpha, x) => [x + 0.5, 0.5, [1, 0, 0, alpha]]),
    );
    assert.equal(scene.picture()[0] ?? '........', `${picture}.....`, func);
  }
});

test('alpha becomes coverage before it becomes one', () => {
  const scene = new Scene({ samples: 4 }).blend({ alphaToCoverage: true, alphaToOne: true }).fill([1, 0, 0, 0.25]);
  assert.deepEqual(scene.pixel(2, 5), [64, 0, 0, 64]);
});

test('colours are clamped at either stage only on request', () => {
  const draw = (state, body) =>
    new Scene({ format: 'r32g32b32a32_float' })
      .rasterizer(state)
      .shader(fragmentShader(undefined, body))
      .fill([2, -1, 0.25, 1])
      .pixel(0, 0, ...FLOATS);
  const doubled = 'ADD OUT[0], IN[0], IN[0]';
  assert.deepEqual(draw({}, doubled), [4, -2, 0.5, 2]);
  assert.deepEqual(draw({ clampVertexColor: true }, doubled), [2, 0, 0.5, 2]);
  assert.deepEqual(draw({ clampFragmentColor: true }, doubled), [1, 0, 0.5, 1]);
});

test('two-sided lighting gives a back face its back colour', () => {
  const scene = new Scene().rasterizer({ lightTwoside: true, frontCcw: true });
  scene.shader(vertexShader('DCL OUT[2], BCOLOR', 'MOV OUT[2], IN[1].yxzw'));
  scene.draw('quads', [...rectangle(0, 0, 2, 1), ...rectangle(2, 0, 4, 1).reverse()]);
  assert.deepEqual(scene.picture(), ['GGRR....']);
});

test('clip planes apply unless the shader writes distances', () => {
  const scene = new Scene().rasterizer({ clipPlaneEnable: 0b110 });
  scene.pipe.setClipPlanes([
    [0, 0, 0, -1],
    [1, 0, 0, 0.5],
    [0, -1, 0, -0.75],
  ]);
  assert.deepEqual(scene.fill(RED).picture(), ['..RRRRRR']);
  scene.shader(vertexShader('DCL OUT[2].y, CLIPDIST', 'MOV OUT[2].y, -IN[0].xxxx'));
  assert.deepEqual(scene.draw('quads', rectangle(0, 0, 8, 2, GREEN)).picture(), ['GGGGRRRR', 'GGGG....']);
});

test('a polygon stipple is fixed to the window, and leaves lines alone', () => {
  const scene = new Scene().rasterizer({ polyStipple: true });
  scene.pipe.setPolygonStipple([0xa0000000, 0x0f000000, ...Array(30).fill(0)]);
  scene.fill(RED).draw('lines', [
    [0, 2.5, BLUE],
    [3, 2.5, BLUE],
  ]);
  assert.deepEqual(scene.picture(), ['R.R.....', '....RRRR', 'BBB.....']);
});

test('sprite coordinates replace the chosen inputs, from either corner', () => {
  for (const [spriteCoordUpperLeft, t] of [
    [true, 0.125],
    [false, 0.875],
  ]) {
    const scene = new Scene({ format: 'r32g32b32a32_float' }).shader(
      fragmentShader('DCL IN[0], TEXCOORD[2], PERSPECTIVE'),
    );
    scene.rasterizer({ pointSize: 4, spriteCoordEnable: 0b100, spriteCoordUpperLeft }).draw('points', [[2, 2]]);
    assert.deepEqual(scene.pixel(1, 0, ...FLOATS), [0.375, t, 0, 1]);
  }
});

test('the pixel centre and the edge rule decide who owns a sample on an edge', () => {
  const draw = (state, ...sides) =>
    new Scene()
      .rasterizer(state)
      .draw('quads', rectangle(...sides))
      .picture();
  assert.deepEqual(draw({}, 0.5, 0.5, 2.5, 1.5), ['RR......']);
  assert.deepEqual(draw({ bottomEdgeRule: true }, 0.5, 0.5, 2.5, 1.5), ['........', 'RR......']);
  assert.deepEqual(draw({ integerPixelCenter: true }, 0.25, 0, 2.25, 0.25), ['.RR.....']);
});

test('with singleSample, a pixel is covered whole or not at all', () => {
  const draw = (singleSample) =>
    new Scene({ samples: 4 })
      .rasterizer({ singleSample })
      .draw('quads', rectangle(0, 0, 1.6, 1))
      .picture();
  assert.deepEqual([draw(false), draw(true)], [['R?......'], ['RR......']]);
});

test('with a minimum number of samples, inputs are evaluated at each', () => {
  const draw = (count) => {
    const scene = new Scene({ samples: 4 });
    scene.shader(
      fragmentShader('DCL IN[0], COLOR, PERSPECTIVE\nIMM[0] FLT32 {0.5, 0, 0, 0}', 'SGE OUT[0], IN[0], IMM[0].xxxx'),
    );
    scene.pipe.setMinSamples(count);
    const [black, red] = [
      [0, 0, 0, 0],
      [1.125, 0, 0, 0],
    ];
    return scene
      .draw('quads', [
        [0, 0, black],
        [1, 0, red],
        [1, 1, red],
        [0, 1, black],
      ])
      .pixel(0, 0)[0];
  };
  assert.deepEqual([draw(1), draw(4)], [255, 128]);
});

test('a window-space position skips the viewport and the clipper', () => {
  const scene = new Scene().shader(`VERT
PROPERTY VS_WINDOW_SPACE_POSITION 1
DCL IN[0]
DCL IN[1]
DCL OUT[0], POSITION
DCL OUT[1], COLOR
IMM[0] FLT32 {4, 4, 1, 1}
IMM[1] FLT32 {4, 4, 7, 0}
MAD OUT[0], IN[0], IMM[0], IMM[1]
MOV OUT[1], IN[1]
END`);
  scene.pipe.setViewport({ scale: [1, 1, 1], translate: [0, 0, 0] });
  assert.deepEqual(scene.draw('quads', rectangle(3, 0, 7, 1)).picture(), ['...RRRR.']);
});

test('a fragment shader can give the stencil reference', () => {
  const scene = new Scene({ depth: 'z24_unorm_s8_uint' });
  const stencil = (func, zpassOp) => ({
    stencil: Array(2).fill({ func, failOp: 'keep', zfailOp: 'keep', zpassOp, valueMask: 255, writeMask: 255 }),
  });
  scene.shader(fragmentShader('DCL IN[0], POSITION, LINEAR\nDCL OUT[1], STENCIL', 'F2U OUT[1].y, IN[0].xxxx'));
  scene.depthStencil(stencil('always', 'replace')).draw('quads', rectangle(0, 0, 8, 1));
  scene.pipe.setStencilRef(5, 5);
  scene.shader(fragmentShader()).depthStencil(stencil('equal', 'keep'));
  assert.deepEqual(scene.fill(RED).picture(), ['.....R..']);
});

test('COLOR[1] is the second source when the blend state asks for one', () => {
  const scene = new Scene().shader(
    fragmentShader('DCL OUT[1], COLOR[1]\nDCL IN[0], COLOR, COLOR', 'MOV OUT[0], IN[0].wwww\nMOV OUT[1], IN[0]'),
  );
  assert.deepEqual(
    scene.blend({}, { blendEnable: true, rgbSrcFactor: 'src1_color' }).fill(BLUE).pixel(0, 0),
    [0, 0, 255, 255],
  );
});

test('SAMPLE pairs any view with any sampler', () => {
  const scene = new Scene().shader(
    fragmentShader(
      'DCL SAMP[0..1]\nDCL SVIEW[0], 2D, FLOAT\nIMM[0] FLT32 {1.25, 0.5, 0, 0}',
      'SAMPLE OUT[0], IMM[0], SVIEW[0], SAMP[1]',
    ),
  );
  const { pipe, screen } = scene;
  const format = 'r8g8b8a8_unorm';
  const texture = screen.createResource({ target: '2d', format, width: 2, height: 1, depth: 1, levels: 1, samples: 1 });
  const data = Uint8Array.of(255, 0, 0, 255, 0, 255, 0, 255);
  pipe.writeTexture(
    texture,
    0,
    { x: 0, y: 0, z: 0, width: 2, height: 1, depth: 1 },
    { format, data, rowStride: 8, imageStride: 8 },
  );
  pipe.bindTexture(
    'fragment',
    0,
    pipe.createSamplerView(texture, { format, firstLevel: 0, lastLevel: 0 }),
    pipe.createSamplerState(DEFAULTS.sampler),
  );
  pipe.bindTexture('fragment', 1, null, pipe.createSamplerState({ ...DEFAULTS.sampler, wrapS: 'clamp_to_edge' }));
  assert.deepEqual(scene.fill(RED).pixel(0, 0), [0, 255, 0, 255]);
});
