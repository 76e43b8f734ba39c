import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ENGINES, floats, vertexShader } from './harness.js';

const append = (digit) => `UMAD OUT[0].x, OUT[0].x, IMM[1].x, IMM[0].${'xyzw'[digit]}`;

// A row is a program, the x of IN[0] in each lane, and what each must leave in OUT[0].x.
const PROGRAMS = {
  'IF tests a float and UIF its bits': [
    `IF IN[0]\n${append(1)}\nELSE\n${append(2)}\nENDIF\nUIF IN[0]\n${append(3)}\nENDIF\nNOP`,
    floats(0, -0, 1),
    [2, 23, 13],
  ],
  'BGNLOOP repeats until BRK or BREAKC, and CONT starts again': [
    `BGNLOOP
       UADD TEMP[0].x, TEMP[0], IMM[0].y
       USEQ TEMP[1], TEMP[0].x, IMM[0]
       UIF TEMP[1].z\nCONT\nENDIF
       USLT TEMP[2].x, IN[0], TEMP[0]
       BREAKC TEMP[2].x
       ${append(1)}
       UIF TEMP[1].w\nBRK\nENDIF
     ENDLOOP`,
    [0, 1, 2, 9],
    [0, 1, 1, 11],
  ],
  'SWITCH falls through, also from a DEFAULT in the middle': [
    `SWITCH IN[0].x\nCASE IMM[0].x\n${append(1)}\nDEFAULT\n${append(2)}\nCASE IMM[0].y\n${append(3)}\nBRK\nCASE IMM[0].z\n${append(1)}\nENDSWITCH`,
    [0, 1, 2, 7],
    [123, 3, 1, 23],
  ],
  'CAL and CALLNZ run a subroutine, which RET leaves': [
    `CAL :4\nCALLNZ IN[0].x :4\nRET\nEND\nBGNSUB\n${append(1)}\nUIF IN[0].x\nRET\nENDIF\n${append(2)}\nENDSUB`,
    [0, 5],
    [12, 11],
  ],
  'PUSHA and POPA are a stack': [
    'PUSHA IN[0].x\nPUSHA IMM[0]\nPOPA ADDR[0]\nPOPA TEMP[0]\nUMAD OUT[0].x, ADDR[0].w, IMM[1].x, TEMP[0].y',
    [4, 5],
    [34, 35],
  ],
  'an array of temporaries is indexed within its declaration': [
    'UARL ADDR[0].x, IN[0]\nMOV TEMP[5], IMM[0].y\nMOV TEMP[ADDR[0].x+4](1).x, IMM[0].w\nUMAD OUT[0].x, TEMP[4], IMM[1].x, TEMP[5]',
    [0, 1, 2, 1000],
    [31, 3, 1, 1],
  ],
  'immediates can be indexed': ['UARL ADDR[0].x, IN[0]\nMOV OUT[0].x, IMM[ADDR[0].x-1]', [1, 2], [0, 10]],
  'a destination can be its own source': [
    'MOV TEMP[0], IMM[0]\nMOV TEMP[0], TEMP[0].wzyx\nUMAD OUT[0].x, TEMP[0].x, IMM[1].x, TEMP[0].z',
    [0],
    [31],
  ],
};

for (const [name, [body, inputs, expected]] of Object.entries(PROGRAMS)) {
  for (const [engine, run] of Object.entries(ENGINES)) {
    test(`${engine}: ${name}`, () => {
      const text = vertexShader(body, 'IMM[1] INT32 {10}\nDCL TEMP[4..6], ARRAY(1), LOCAL');
      const lanes = inputs.map((x) => [x]);
      assert.deepEqual(run(text, lanes, 1).flat(), expected);
    });
  }
}
