// Boots an Ivy Bridge by register writes, blits text, flips the display and takes the interrupt:
//
//   const { picture } = greet(await import('softbridge/intel'));

const [RING, SCREEN] = [0x1000, 0x2000];
const [WIDTH, HEIGHT, PITCH] = [32, 16, 128];
const GLYPHS = { H: [0x7c444444, 0x00444444], i: [0x10100010, 0x00101010] };
const [ENABLE, FLIP_DONE] = [0x80000000, 1 << 3];

export function greet({ createDevice, encode }) {
  let interrupts = 0;
  const gpu = createDevice({
    chip: 'Ivy Bridge',
    memoryBytes: 1 << 20,
    onInterrupt() {
      interrupts++;
      gpu.write('DE_IIR', gpu.read('DE_IIR'));
    },
  });
  for (let page = 0; page < 16; page++) gpu.write(gpu.gttOffset + 4 * page, 4096 * page + 1);

  gpu.write('PIPEA_SRC', ((WIDTH - 1) << 16) | (HEIGHT - 1));
  gpu.write('PIPEA_CONF', ENABLE);
  gpu.write('DSPA_CNTR', ENABLE | (6 << 26)); // 32-bit BGRX
  gpu.write('DE_IMR', ~FLIP_DONE);
  gpu.write('DE_IER', ENABLE | FLIP_DONE);
  gpu.write('BCS_START', RING);
  gpu.write('BCS_CTL', 1);

  const screen = { address: SCREEN, pitch: PITCH, depth: 3, writeColor: true };
  const letter = (data, i) => ['XY_TEXT_IMMEDIATE_BLT', { x1: 8 + 8 * i, x2: 16 + 8 * i, y1: 4, y2: 12, data }];
  const dwords = [
    ['XY_COLOR_BLT', { ...screen, rop: 0xf0, x2: WIDTH, y2: HEIGHT, color: 0x0068b5 }],
    ['XY_SETUP_BLT', { ...screen, rop: 0xcc, transparentSource: true, foreground: 0xffffff }],
    ...Object.values(GLYPHS).map(letter),
    ['MI_DISPLAY_FLIP', { address: SCREEN, pitch: PITCH }],
    ['MI_NOOP'], // The tail must be a multiple of eight bytes.
  ].flatMap(([name, fields]) => encode('ivb', name, fields));
  gpu.writeAperture(RING, Uint32Array.from(dwords));
  gpu.write('BCS_TAIL', 4 * dwords.length);

  gpu.verticalBlank();
  const picture = gpu.scanOut();
  gpu.destroy();
  return { picture, interrupts };
}
