import assert from 'node:assert/strict';
import { test } from 'node:test';
import { BLUE, fragmentShader, GREEN, RED, rectangle, Scene, vertexShader } from './harness.js';

const WHITE = [1, 1, 1, 1];
const colored = (corners) => corners.map(([x, y], i) => [x, y, [RED, GREEN, BLUE, WHITE][i]]);

test('each kind of polygon takes its flat colour from the vertex that the manual names', () => {
  const [a, b, c, d] = rectangle(0, 0, 2, 2);
  const cases = [
    ['quads', [a, b, c, d], false, 'W'],
    ['quads', [a, b, c, d], true, 'R'],
    ['quad_strip', [a, b, d, c], false, 'W'],
    ['quad_strip', [a, b, d, c], true, 'R'],
    ['polygon', [a, b, c, d], false, 'R'],
    ['polygon', [a, b, c, d], true, 'R'],
  ];
  for (const [mode, corners, flatshadeFirst, letter] of cases) {
    const scene = new Scene()
      .rasterizer({ flatshade: true, flatshadeFirst, cullFace: 'back' })
      .draw(mode, colored(corners));
    assert.deepEqual(scene.picture(), Array(2).fill(`${letter}${letter}......`), `${mode} ${flatshadeFirst}`);
  }
});

test('without a geometry shader, adjacent vertices are dropped', () => {
  const far = [100, -100];
  const [a, b, c, d] = rectangle(0, 0, 2, 1);
  assert.deepEqual(
    new Scene().draw('triangles_adjacency', [a, far, b, far, c, far, a, far, c, far, d, far]).picture(),
    ['RR......'],
  );
  assert.deepEqual(new Scene().draw('triangle_strip_adjacency', [a, far, b, far, d, far, c, far]).picture(), [
    'RR......',
  ]);
  assert.deepEqual(new Scene().draw('line_strip_adjacency', [far, [0, 0.5], [2, 0.5], [3, 0.5], far]).picture(), [
    'RRR.....',
  ]);
  assert.deepEqual(new Scene().draw('lines_adjacency', [far, [1, 0.5], [3, 0.5], far]).picture(), ['.RR.....']);
});

test('any index can restart a strip, and is compared before the bias is added', () => {
  const scene = new Scene();
  const indices = { indexSize: 2, indexBuffer: scene.buffer(Uint16Array.of(0, 1, 7, 2, 3)), indexBias: 1, count: 5 };
  scene.draw(
    'line_strip',
    [
      [0, 7],
      [0, 0.5],
      [2, 0.5],
      [5, 0.5],
      [8, 0.5],
    ],
    { ...indices, primitiveRestart: true, restartIndex: 7 },
  );
  assert.deepEqual(scene.picture(), ['RR...RRR']);
});

test('indirect draws take their ranges from a buffer, and are numbered', () => {
  const scene = new Scene();
  scene.shader(vertexShader('DCL SV[0], DRAWID', 'U2F OUT[1].y, SV[0].xxxx\nMOV OUT[1].x, IN[1].yyyy'));
  const buffer = scene.buffer(Uint32Array.of(99, 1, 1, 0, 0, 2, 1, 2, 0));
  const points = [0, 1, 2, 3].map((x) => [x + 0.5, 0.5, [0, 1 - Math.sign(x), 0, 1]]);
  scene.draw('points', points, { count: 0, indirect: { buffer, offset: 4, drawCount: 2 } });
  assert.deepEqual(scene.picture(), ['R.GG....']);
});

test("a quad's outline has no diagonal, and each face has its own fill mode", () => {
  const scene = new Scene().rasterizer({ fillFront: 'line', fillBack: 'point' });
  scene.draw('quads', [...rectangle(0.5, 0.5, 3.5, 3.5), ...rectangle(5.5, 0.5, 7.5, 2.5, GREEN).reverse()]);
  assert.deepEqual(scene.picture(), ['RRRR.G.G', 'R..R....', 'R..R.G.G', 'RRRR....']);
});

test('an edge flag hides the edge that starts at its vertex, and culling applies to outlines', () => {
  const scene = new Scene().rasterizer({ fillFront: 'line', fillBack: 'line', cullFace: 'back' });
  scene.shader(vertexShader('DCL OUT[2], EDGEFLAG', 'MOV OUT[2].x, IN[1].wwww'));
  const corners = rectangle(0.5, 0.5, 3.5, 2.5);
  corners[0].push([1, 0, 0, 0]);
  scene.draw('quads', [...corners, ...rectangle(5.5, 0.5, 7.5, 2.5).reverse()]);
  assert.deepEqual(scene.picture(), ['...R....', 'R..R....', 'RRRR....']);
});

test('an outline is cut where its triangle passes behind the eye', () => {
  const scene = new Scene().rasterizer({ fillFront: 'line', fillBack: 'line' });
  scene.draw('triangles', [
    [0.5, 0.5],
    [7.5, 0.5],
    [4, -8, RED, -3, -1],
  ]);
  // The sides end on the near plane at y = 3.33, two thirds of a pixel outside the window.
  assert.deepEqual(scene.picture(), ['RRRRRRRR', 'R......R']);
});

test('outlines take the polygon offset only with offsetLine', () => {
  for (const offsetLine of [false, true]) {
    const scene = new Scene({ depth: 'z32_unorm' }).depthStencil({
      depthEnabled: true,
      depthWrite: true,
      depthFunc: 'less',
    });
    scene.pipe.clearDepthStencil(scene.depthSurface, 0.5, null);
    scene.pipe.flush().finish(true);
    scene
      .rasterizer({ fillFront: 'line', offsetTri: true, offsetLine, offsetUnits: -4 })
      .draw('quads', rectangle(0.5, 0.5, 1.5, 1.5));
    assert.deepEqual(scene.picture(), offsetLine ? ['RR......', 'RR......'] : []);
  }
});

test('a wide line is widened along its minor axis', () => {
  const scene = new Scene().rasterizer({ lineWidth: 3 }).draw('lines', [
    [0, 1.5],
    [3, 1.5],
    [6.5, 0, GREEN],
    [6.5, 2, GREEN],
  ]);
  assert.deepEqual(scene.picture(), ['RRR..GGG', 'RRR..GGG', 'RRR.....']);
});

test('a stipple runs on along a strip, and starts again for each separate line', () => {
  const lineStipple = { pattern: 0b1101, repeat: 2 };
  const [a, b, c] = [0, 3, 8].map((x) => [x, 0.5]);
  assert.deepEqual(new Scene().rasterizer({ lineStipple }).draw('line_strip', [a, b, c]).picture(), ['RR..RRRR']);
  assert.deepEqual(new Scene().rasterizer({ lineStipple }).draw('lines', [a, b, b, c]).picture(), ['RR.RR..R']);
});

test('a line has its last pixel only on request', () => {
  const line = [
    [0.5, 0.5],
    [3.5, 0.5],
  ];
  assert.deepEqual(new Scene().draw('lines', line).picture(), ['RRR.....']);
  assert.deepEqual(new Scene().rasterizer({ lineLastPixel: true }).draw('lines', line).picture(), ['RRRR....']);
});

test('smooth primitives put their coverage in alpha', () => {
  const alphas = (scene, x, rows) => rows.map((y) => Math.round(scene.pixel(x, y)[3] / 2.55));
  const line = new Scene().rasterizer({ lineSmooth: true, lineWidth: 1.5 }).draw('lines', [
    [0, 2],
    [8, 2],
  ]);
  assert.deepEqual(alphas(line, 4, [0, 1, 2, 3]), [0, 75, 75, 0]);
  const quad = new Scene().rasterizer({ polySmooth: true }).draw('quads', rectangle(0, 1.25, 8, 6.25));
  assert.deepEqual(alphas(quad, 4, [0, 1, 2, 3, 4, 5, 6, 7]), [0, 75, 100, 100, 100, 100, 25, 0]);
  const point = new Scene().rasterizer({ pointSmooth: true, pointSize: 4.5 }).draw('points', [[3.5, 3.5]]);
  assert.deepEqual(alphas(point, 3, [0, 1, 2, 3]), [0, 75, 100, 100]);
  assert.equal(point.pixel(1, 1)[3], 0);
});

test('a primitive chooses its layer and its viewport, and a clear reaches every layer', () => {
  const scene = new Scene({ layers: 2 });
  scene.pipe.setViewport({ scale: [4, 4, 0.5], translate: [8, 4, 0.5] }, 1);
  scene.shader(
    vertexShader('DCL OUT[2], LAYER\nDCL OUT[3], VIEWPORT_INDEX', 'F2I OUT[2].x, IN[1].yyyy\nF2I OUT[3].x, IN[1].zzzz'),
  );
  scene.draw('points', [
    [0.5, 0.5, GREEN],
    [1.5, 0.5, RED],
    [2.5, 0.5, BLUE],
    [3.5, 0.5, WHITE],
  ]);
  assert.deepEqual([scene.picture(0), scene.picture(1)], [['.R....B.'], ['G......W']]);
  scene.pipe.clear({ colorBuffers: 1, color: [0, 0, 0, 0], depth: null, stencil: null, scissor: null });
  assert.deepEqual([scene.picture(0), scene.picture(1)], [[], []]);
});

test("a fragment knows its primitive's number, and a quad counts once", () => {
  const scene = new Scene().shader(fragmentShader('DCL SV[0], PRIMID', 'U2F OUT[0].y, SV[0].xxxx'));
  scene.draw('quads', [...rectangle(0, 0, 2, 2), ...rectangle(2, 0, 4, 2)]);
  assert.deepEqual(scene.picture(), ['..GG....', '..GG....']);
});
