import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { lowerKernel } from '../../../src/compiler/kernel.js';
import { lowerToWaves, optimize } from '../../../src/compiler/pipeline.js';
import { parseTgsi, printTgsi } from '../../../src/compiler/tgsi/index.js';
import { buildStandaloneModule } from '../../../src/compiler/wasm/standalone.js';
import { translate } from './harness.js';

const PRINTED = `FRAG
PROPERTY FS_COORD_ORIGIN LOWER_LEFT
DCL IN[0].xy, GENERIC[0], PERSPECTIVE, CENTROID
DCL OUT[0], COLOR
DCL SAMP[0]
DCL SVIEW[0], 2D, FLOAT
DCL CONST[1][0..3]
DCL TEMP[0..3], ARRAY(1), LOCAL
DCL ADDR[0]
IMM[0] FLT32 {    1.5000,    -0.0000, 0x3eaaaaab, 0x7f800000}
IMM[1] INT32 {-1, 2, 0, 0}
IMM[2] FLT64 {0.25000000, -3.00000000}
  0: UIF CONST[1][ADDR[0].x-1].xxxx :2
  1:   MAD_SAT_PRECISE TEMP[ADDR[0].y+2](1).xw, -|IN[0].yxxx|, IMM[0], TEMP[0]
  2: ELSE :4
  3:   TEX OUT[0], IN[0], SAMP[0], 2D, IMM[1].xyx
  4: ENDIF
  5: END
`;

test("text in Mesa's form prints back as it was", () => assert.equal(printTgsi(parseTgsi(PRINTED)), PRINTED));

test('numbers, case, comments, line ends and short swizzles are free', () => {
  const text =
    '\uFEFFvert // café\r\ndcl out[0], position\r\nimm flt32 {1e0, 0.1} # two\r\nmov out[0], imm[0].xy\r\nend';
  assert.equal(
    printTgsi(parseTgsi(text)),
    'VERT\nDCL OUT[0], POSITION\nIMM[0] FLT32 {    1.0000,     0.1000}\n  0: MOV OUT[0], IMM[0].xyyy\n  1: END\n',
  );
});

// Each follows two lines that declare TEMP[0].
const ERRORS = {
  '  FROB TEMP[0]': '3:3 unknown opcode FROB',
  'ADD TEMP[0], TEMP[0]\nEND': '3:1 ADD takes 3 operands, not 2',
  'MOV TEMP[0], TEMP[0], TEMP[0]': '3:23 MOV takes only 2 operands',
  'MOV TEMP[0], TEMP[1]': '3:14 TEMP[1] is not declared',
  'MOV TEMP[0].yx, TEMP[0]': '3:13 a write mask must be in the order xyzw',
  'MOV TEMP[0], TEMP[ADDR[0].x]': '3:14 the index ADDR[0] is not a declared value',
  'UADD TEMP[0], |TEMP[0]|, TEMP[0]': '3:15 an integer source cannot have an absolute value',
  'DCL TEMP[0..1]': '3:1 line 2 declares some of these registers already',
  'DCL OUT[0], FACE': '3:1 OUT cannot be FACE in a vertex shader',
  'DCL TEMP[1..99999]': '3:1 TEMP has only 32768 registers',
  'IMM UINT32 {-1}': '3:13 -1 is not a number of type UINT32',
  'PROPERTY GS_INVOCATIONS many': '3:25 GS_INVOCATIONS cannot be MANY',
  KILL: '3:1 KILL is only for fragment shaders',
  BRK: '3:1 BRK must be inside BGNLOOP or SWITCH',
  'BGNLOOP\nENDIF': '4:1 expected ENDLOOP for line 3, but found ENDIF',
  'CAL :0\nEND': '3:1 CAL needs the number of a BGNSUB',
  'CAL :2\nEND\nBGNSUB\nCAL :2\nENDSUB': '6:1 a subroutine cannot call itself, even through others',
  NOP: '3:4 the program has no END',
};

for (const [text, expected] of Object.entries(ERRORS)) {
  test(`rejected: ${expected}`, () => {
    assert.throws(
      () => translate(`VERT\nDCL TEMP[0]\n${text}`),
      ({ line, column, reason }) => assert.equal(`${line}:${column} ${reason}`, expected) ?? true,
    );
  });
}

const CORPUS = new URL('../../../../shared/data/tgsi/', import.meta.url);

test('the shaders that Mesa printed print back and compile', { skip: !fs.existsSync(CORPUS) && 'no ../shared' }, () => {
  const names = fs.readdirSync(CORPUS).filter((name) => name.endsWith('.tgsi'));
  assert.equal(names.length, 150);
  for (const name of names) {
    const text = fs.readFileSync(new URL(name, CORPUS), 'utf8');
    assert.equal(printTgsi(parseTgsi(text)), text, name);
    const { ir } = translate(text);
    optimize(ir);
    const { phases, vectors } =
      ir.stage === 'compute'
        ? lowerKernel(ir, [8, 8, 1])
        : { phases: [lowerToWaves(ir, { scalarExtraction: false }).lanes], vectors: 2 };
    assert.ok(WebAssembly.validate(buildStandaloneModule(phases, vectors)), name);
  }
});
