// What the windower and the output merger do that no capture shows.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as structures from '../../src/devices/intel/render/structures.js';
import { FORMAT, floats, TYPE_BUFFER } from './messages.js';
import {
  BLEND,
  COLOR_CALC,
  COVER,
  interpolate,
  SIZE,
  SPARE,
  send,
  startPipeline,
  TARGET,
  TOPOLOGY,
  writeTarget,
} from './pipeline.js';

const fill = (first, ...values) =>
  values.map((value, i) => `mov(8) g${first + i}<1>UD 0x${floats(value)[0].toString(16)}UD { align1 1Q };`).join('\n');

test('attributes are interpolated, and the work is counted', () => {
  const { draw, pixel, device } = startPipeline();
  draw();
  assert.deepEqual(pixel(3, 10), [3.5, 10.5, 0, 1]);
  const counters = ['IA_VERTICES_COUNT', 'IA_PRIMITIVES_COUNT', 'CL_INVOCATION_COUNT', 'PS_DEPTH_COUNT'];
  assert.deepEqual(
    counters.map((name) => device.read(name)),
    [3, 1, 1, SIZE * SIZE],
  );
});

test('a predicated draw waits on the predicate', () => {
  const { draw, count, submit, command } = startPipeline();
  draw(COVER, { predicate: true });
  assert.equal(count(), 0);
  submit('RCS', command('MI_PREDICATE', { load: 2 }));
  draw(COVER, { predicate: true });
  assert.equal(count(), SIZE * SIZE);
});

test('a back face takes the next attribute, and overrides give constants and the primitive', () => {
  const { draw, pixel, set, pixelShader } = startPipeline();
  set('3DSTATE_SBE', { vertexUrbEntryReadOffset: 0, attributeSwizzle: true, sourceAttribute: [1], swizzleSelect: [1] });
  draw();
  const first = pixel(0, 0);
  set('3DSTATE_SF', { frontWinding: 1 });
  draw();
  assert.deepEqual(
    [first, pixel(0, 0)],
    [
      [-0.9375, -0.9375, 0, 1],
      [0.5, 0.5, 0, 1],
    ],
  );
  set('3DSTATE_SBE', { componentOverrideZ: [1], constantSource: [2] });
  draw();
  assert.deepEqual(pixel(0, 0), [0.5, 0.5, 1, 1]);
  set('3DSTATE_SBE', { componentOverrideX: [1], constantSource: [3] });
  pixelShader(`mov(8) g124<1>F g4.3<0,1,0>D { align1 1Q }; ${fill(125, 0, 0, 1)} ${writeTarget(124)}`);
  draw([...COVER, ...COVER, ...COVER]);
  assert.deepEqual(pixel(0, 0), [2, 0, 0, 1]);
});

test('the alpha test and the polygon stipple drop pixels', () => {
  const { draw, count, pixel, set, place } = startPipeline();
  place(BLEND, structures.BLEND_ENTRY, { testsAlpha: true, alphaTestFunc: 2 });
  place(COLOR_CALC, structures.COLOR_CALC, { hasFloatAlpha: true, floatAlphaRef: 0.5 });
  draw();
  assert.equal(count(), 0);
  place(COLOR_CALC, structures.COLOR_CALC, { hasFloatAlpha: true, floatAlphaRef: 2 });
  set('3DSTATE_WM', { polygonStipple: true });
  set('3DSTATE_POLY_STIPPLE_PATTERN', { patternRow: [0, 0, 0, 0, 0, 0x10000000] });
  set('3DSTATE_POLY_STIPPLE_OFFSET', { polygonStippleYOffset: 2 });
  draw();
  assert.deepEqual([count(), pixel(3, 3)[3]], [1, 1]);
});

test('a dual-source write blends with its second colour', () => {
  const { draw, pixel, place, pixelShader } = startPipeline();
  place(BLEND, structures.BLEND_ENTRY, { blends: true, source: 9, destination: 0x11 });
  pixelShader(fill(120, 1, 2, 3, 4, 0.5, 0.25, 0, 1) + writeTarget(120, 8, 2));
  draw();
  assert.deepEqual(pixel(5, 5), [0.5, 0.5, 0, 4]);
});

test('the pixel interpolator gives weights at an offset', () => {
  const { draw, pixel, pixelShader } = startPipeline();
  pixelShader(
    send('pixel_interp', 0, 1, 0xc4, { to: 'g10<1>F', response: 2 }) + interpolate(124, 10) + writeTarget(124),
  );
  draw();
  assert.deepEqual(pixel(3, 10), [3.75, 10.25, 0, 1]);
});

test('each sample can have its own thread', () => {
  const { draw, pixel, set, surface } = startPipeline();
  surface(0, { samplesLog2: 2, isCompact: true });
  set('3DSTATE_MULTISAMPLE', { numberOfMultisamples: 2 });
  set('3DSTATE_WM', { multisampleRasterizationMode: 3, multisampleDispatchMode: 0, barycentricInterpolationMode: 4 });
  draw();
  assert.deepEqual(
    [0, 1, 2, 3].map((sample) => pixel(2, 2, sample).slice(0, 2)),
    [
      [2.375, 2.125],
      [2.875, 2.375],
      [2.125, 2.625],
      [2.625, 2.875],
    ],
  );
});

test("a vertex's header chooses the layer", () => {
  const { draw, count, set, surface } = startPipeline();
  surface(0, { depth: 2, isArray: true, isCompact: true });
  set('3DSTATE_VERTEX_ELEMENTS', { component1Control: [6, 1, 1] });
  draw(COVER, { instanceCount: 2 });
  assert.deepEqual([0, 1, 2].map(count), [SIZE * SIZE, SIZE * SIZE, 0]);
});

test('wide lines and outlines', () => {
  const { draw, count, set } = startPipeline();
  set('3DSTATE_SF', { lineWidth: 3 });
  draw(
    [
      [-1, 1 / 16, 0, 1, 1, 1, 1, 1],
      [1, 1 / 16, 0, 1, 1, 1, 1, 1],
    ],
    { primitiveTopologyType: TOPOLOGY.lines },
  );
  assert.equal(count(), 3 * SIZE);
  set('3DSTATE_SF', { frontFaceFillMode: 1, backFaceFillMode: 1, lineWidth: 1 });
  draw(COVER.map(([x, y, ...rest]) => [2 * x, 2 * y, ...rest]));
  assert.equal(count(), 3 * SIZE);
});

test('a fast clear scales its rectangle up', () => {
  const { draw, peek, set, surface } = startPipeline();
  surface(0, { format: FORMAT.rgba8, width: 127, pitch: 511, isTiled: true, isYMajor: true, clearColor: 0b1001 });
  set('3DSTATE_PS', { renderTargetFastClear: true });
  draw(
    [
      [1, 1],
      [0, 1],
      [0, 0],
    ].map((corner) => [...corner, 0, 1, 0, 0, 0, 0]),
    { primitiveTopologyType: TOPOLOGY.rectangles },
  );
  assert.deepEqual(
    [0, 1, 2].map((tile) => peek(TARGET + 4096 * tile)[0]),
    [0xff0000ff, 0xff0000ff, 0],
  );
});

test('registers spill to the scratch space', () => {
  const { draw, pixel, set, pixelShader } = startPipeline();
  set('3DSTATE_PS', { scratchSpaceBasePointer: SPARE });
  pixelShader(`${interpolate(11)}
    mov(8) g10<1>UD g0<8,8,1>UD { align1 WE_all 1Q };
    ${send('data', 10, 5, 0xe3001)}
    ${send('data', 0, 1, 0xc3001, { to: 'g124<1>F', response: 4 })}
    ${writeTarget(124)}`);
  draw();
  assert.deepEqual(pixel(3, 10), [3.5, 10.5, 0, 1]);
});

test('a shader that writes memory runs without a render target', () => {
  const { draw, peek, surface, pixelShader } = startPipeline();
  surface(0, { type: 7 });
  surface(1, { type: TYPE_BUFFER, format: FORMAT.raw, address: SPARE, width: 15, height: 0, pitch: 0 });
  const increment = 0x98000 + 0x1500 + 1;
  pixelShader(`mov(8) g10<1>UD g1<8,8,1>UD { align1 WE_all 1Q };
    mov(8) g11<1>UD 0x0UD { align1 1Q };
    ${send('data', 10, 2, increment)} ${writeTarget(124)}`);
  draw([...COVER, ...COVER]);
  assert.deepEqual(peek(SPARE), [2 * SIZE * SIZE]);
});

test('a kernel that never ends is reported', () => {
  const { draw, pixelShader } = startPipeline();
  pixelShader(`LABEL0:\n${fill(124, 1).repeat(50)} while(8) JIP: LABEL0 { align1 1Q }; ${writeTarget(124)}`);
  assert.throws(draw, /the PS's kernel does not end/);
});
