// The blitter a pixel and a bit at a time, on flat memory, from the manual's words.

const HATCHES = {
  0: (_x, y) => y === 3,
  1: (x) => x === 4,
  2: (x, y) => x === y,
  3: (x, y) => x + y === 7,
  4: (x, y) => x === 4 || y === 3,
  5: (x, y) => x === y || x + y === 7,
  8: (x, y) => (x + y) % 2 === 1,
  9: (x, y) => ((x >> 1) + y) % 2 === 0,
  10: (x, y) => x % 4 === y % 4,
  11: (x, y) => x % 4 !== y % 4,
};
export const FIXED_PATTERNS = Object.keys(HATCHES).map(Number);

/** The shift and width of each colour component, and then of alpha. */
const COMPONENTS = [
  [
    [0, 8],
    [0, 0],
  ],
  [
    [11, 5],
    [5, 6],
    [0, 5],
    [0, 0],
  ],
  [
    [10, 5],
    [5, 5],
    [0, 5],
    [15, 1],
  ],
  [
    [16, 8],
    [8, 8],
    [0, 8],
    [24, 8],
  ],
];

function byteAddress(base, pitch, tiling, swizzled, x, y) {
  if (!tiling) return base + y * pitch + x;
  const [width, height] = tiling === 'x' ? [512, 8] : [128, 32];
  const tile = Math.floor(y / height) * ((4 * pitch) / width) + Math.floor(x / width);
  const inTile =
    tiling === 'x' ? (y % 8) * 512 + (x % 512) : Math.floor((x % 128) / 16) * 512 + (y % 32) * 16 + (x % 16);
  const flips = swizzled && ((inTile >> 9) ^ (tiling === 'x' ? inTile >> 10 : 0)) & 1;
  return base + 4096 * tile + (flips ? inTile ^ 64 : inTile);
}

function rasterOperation(rop, pattern, source, destination) {
  let result = 0;
  for (let bit = 0; bit < 32; bit++) {
    const index = 4 * ((pattern >>> bit) & 1) + 2 * ((source >>> bit) & 1) + ((destination >>> bit) & 1);
    result |= ((rop >> index) & 1) << bit;
  }
  return result;
}

/** `f` has the command's fields, after those of the setup commands if it uses them. */
export function naiveBlit(memory, name, f, { clip, sourceTiling, targetTiling, swizzled }) {
  const before = memory.slice();
  const size = [1, 2, 2, 4][f.depth];
  const data = f.data && new Uint8Array(Uint32Array.from(f.data).buffer);
  const pixelAt = (bytes, address) =>
    bytes.subarray(address, address + size).reduce((sum, byte, i) => sum | (byte << (8 * i)), 0);
  const isText = name.includes('TEXT');
  const isMono = isText || name.includes('MONO_SRC');

  const sourceAt = (x, y) => {
    if (!isMono) {
      if (f.sourcePitch === undefined) return 0;
      const [column, row] = [(f.sourceX ?? 0) + x, (f.sourceY ?? 0) + y];
      if (column < 0 || row < 0) return null;
      return pixelAt(
        before,
        byteAddress(f.sourceAddress, f.sourcePitch, f.sourceTiled && sourceTiling, swizzled, column * size, row),
      );
    }
    const used = (f.firstBit ?? 0) + f.x2 - f.x1;
    const unit = isText ? (f.bytePacked ? 8 : 1) : 16;
    const bit = (f.firstBit ?? 0) + x + y * Math.ceil(used / unit) * unit;
    const byte = f.sourceAddress === undefined ? data[bit >> 3] : before[f.sourceAddress + (bit >> 3)];
    return byte & (0x80 >> (bit & 7)) ? f.foreground : f.transparentSource ? null : f.background;
  };

  const patternAt = (column, row) => {
    const [x, y] = [(column + (f.patternSeedX ?? 0)) % 8, (row + (f.patternSeedY ?? 0)) % 8];
    const [background, foreground] = [
      f.color ?? f.patternBackground ?? f.background,
      f.patternForeground ?? f.foreground,
    ];
    if (isText) return 0;
    if (f.color !== undefined || f.solidPattern || name === 'XY_PIXEL_BLT') return background;
    if (f.patternAddress !== undefined) return pixelAt(before, f.patternAddress + (8 * y + x) * size);
    if (/PAT.*IMMEDIATE|IMMEDIATE_PAT/.test(name)) return pixelAt(data, (8 * y + x) * size);
    if (f.patternLow === undefined && f.fixedPattern === undefined) return 0;
    const isSet =
      HATCHES[f.fixedPattern]?.(x, y) ?? ((y < 4 ? f.patternLow : f.patternHigh) >>> (8 * (y % 4) + 7 - x)) & 1;
    return isSet ? foreground : f.transparentPattern ? null : background;
  };

  const inRange = (pixel) =>
    COMPONENTS[f.depth].slice(0, [3, 5].includes(f.keyMode) ? 4 : -1).every(([shift, bits]) => {
      const [value, low, high] = [pixel, f.keyLow, f.keyHigh].map((each) => (each >>> shift) % 2 ** bits);
      return value >= low && value <= high;
    });

  for (let y = Math.max(f.y1, 0); y < (f.y2 ?? f.y1 + 1); y++) {
    for (let x = Math.max(f.x1, 0); x < (f.x2 ?? f.x1 + 1); x++) {
      if (f.clip && (x < clip.clipX1 || x >= clip.clipX2 || y < clip.clipY1 || y >= clip.clipY2)) continue;
      const address = byteAddress(f.address, f.pitch, f.tiled && targetTiling, swizzled, x * size, y);
      const [source, pattern, destination] = [sourceAt(x - f.x1, y - f.y1), patternAt(x, y), pixelAt(before, address)];
      if (source === null || pattern === null) continue;
      if (f.keyMode & 1 && (f.keyMode > 4 ? !inRange(destination) : inRange(name.includes('PAT') ? pattern : source)))
        continue;
      const result = rasterOperation(f.rop, pattern, source, destination);
      for (let i = 0; i < size; i++) {
        if (size < 4 || (i === 3 ? f.writeAlpha : f.writeColor)) memory[address + i] = result >>> (8 * i);
      }
    }
  }
}
