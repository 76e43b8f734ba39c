import assert from 'node:assert/strict';
import { test } from 'node:test';
import { replayTrace, traceScreen } from '../../src/pipe.js';
import { bindKernel, screen } from './harness.js';

test('a trace of kernels replays to the picture that they wrote', () => {
  const chunks = [];
  const traced = traceScreen(screen, (text) => chunks.push(text));
  const pipe = traced.createContext();
  const shape = { height: 1, depth: 1, levels: 1, samples: 1 };
  const buffer = traced.createResource({ ...shape, target: 'buffer', format: 'r8_uint', width: 16 });
  const picture = traced.createResource({ ...shape, target: '2d', format: 'r8g8b8a8_unorm', width: 2 });

  bindKernel(pipe, 'LOAD TEMP[1].x, RES[32764], TEMP[0]\nSTORE RES[32767].x, TEMP[0], TEMP[1]');
  pipe.setGlobalBinding({ buffer, offset: 8 });
  pipe.launchGrid({ grid: [1], block: [2], input: Uint8Array.of(1, 2, 3, 255, 4, 5, 6, 255) });
  const declarations = 'PROPERTY CS_FIXED_BLOCK_WIDTH 2\nDCL IMAGE[1], 2D, PIPE_FORMAT_R32_UINT, WR';
  bindKernel(pipe, 'LOAD TEMP[1], BUFFER[1], TEMP[0]\nSTORE IMAGE[1], SV[0], TEMP[1], 2D', declarations);
  pipe.setShaderBuffers([null, { buffer, offset: 8 }]);
  pipe.setShaderImages([null, { resource: picture, format: 'r32_uint' }]);
  pipe.launchGrid({ grid: [1] });
  pipe.present(picture);

  assert.deepEqual([...replayTrace(screen, chunks).data], [1, 2, 3, 255, 4, 5, 6, 255]);
});
