/** A compacted instruction is 64 bits, in which five indices stand for the common values of wider fields. */

// biome-ignore format: a table
const CONTROLS = [
  0x00002, 0x04000, 0x04001, 0x04002, 0x04003, 0x04004, 0x04005, 0x04007, 0x04008, 0x04009, 0x0400d, 0x06000, 0x06001,
  0x06002, 0x06003, 0x06004, 0x06005, 0x06007, 0x06009, 0x0600d, 0x06010, 0x06100, 0x08000, 0x08002, 0x08004, 0x08100,
  0x16000, 0x16010, 0x18000, 0x18100, 0x28000, 0x28100,
];
// biome-ignore format: a table
const TYPES = [
  0x08001, 0x08020, 0x08021, 0x08061, 0x080bd, 0x082fd, 0x083a1, 0x083a5, 0x083bd, 0x08421, 0x08c20, 0x08c21, 0x094a5,
  0x09ca4, 0x09ca5, 0x0f3bd, 0x0f79d, 0x0f7bc, 0x0f7bd, 0x0ffbc, 0x0020c, 0x0803d, 0x080a5, 0x08420, 0x094a4, 0x09c84,
  0x0a509, 0x0dfbd, 0x0ffbd, 0x0bdac, 0x0a528, 0x0ad28,
];
// biome-ignore format: a table
const SUBREGISTERS = [
  0x0000, 0x0001, 0x0008, 0x000f, 0x0010, 0x0080, 0x0100, 0x0180, 0x0200, 0x0210, 0x0500, 0x1000, 0x1001, 0x1081,
  0x1082, 0x1083, 0x1084, 0x1087, 0x1088, 0x108e, 0x108f, 0x1180, 0x11e8, 0x2000, 0x2180, 0x3000, 0x3c87, 0x4000,
  0x5000, 0x6000, 0x7000, 0x701c,
];
// biome-ignore format: a table
const REGIONS = [
  0x000, 0x002, 0x010, 0x012, 0x018, 0x020, 0x028, 0x048, 0x050, 0x070, 0x078, 0x300, 0x302, 0x308, 0x310, 0x312,
  0x320, 0x328, 0x338, 0x340, 0x342, 0x348, 0x350, 0x360, 0x368, 0x370, 0x371, 0x378, 0x468, 0x469, 0x46a, 0x588,
];

export const COMPACTED_BIT = 1 << 29;
const IMMEDIATE_FILE = 3;

export function expand(low: number, high: number): number[] {
  const control = CONTROLS[(low >> 8) & 31];
  const types = TYPES[(low >> 13) & 31];
  const subregisters = SUBREGISTERS[(low >> 18) & 31];
  const [firstRegion, secondIndex] = [REGIONS[(low >>> 30) | ((high & 7) << 2)], (high >> 3) & 31];
  const hasImmediate = ((types >> 5) & 3) === IMMEDIATE_FILE || ((types >> 10) & 3) === IMMEDIATE_FILE;
  const kept = (low & 0x0f00007f) | ((low & 0x80) << 23) | ((low & 0x800000) << 5);
  return [
    kept | ((control & 0xffff) << 8) | (((control >> 16) & 1) << 31),
    (types & 0x7fff) | ((types >> 15) << 29) | ((subregisters & 31) << 16) | (((high >> 8) & 0xff) << 21),
    ((subregisters >> 5) & 31) | (((high >> 16) & 0xff) << 5) | (firstRegion << 13) | ((control >> 17) << 25),
    hasImmediate
      ? ((secondIndex << 27) >> 19) | (high >>> 24)
      : (subregisters >> 10) | ((high >>> 24) << 5) | (REGIONS[secondIndex] << 13),
  ];
}

/** Null if the instruction has no compacted form. */
export function compact(dwords: readonly number[]): number[] | null {
  const [head, types, first, second] = dwords;
  const hasImmediate = ((types >> 5) & 3) === IMMEDIATE_FILE || ((types >> 10) & 3) === IMMEDIATE_FILE;
  const indices = [
    CONTROLS.indexOf(((head >> 8) & 0xffff) | ((head >>> 31) << 16) | (((first >> 25) & 3) << 17)),
    TYPES.indexOf((types & 0x7fff) | ((types >>> 29) << 15)),
    SUBREGISTERS.indexOf(((types >> 16) & 31) | ((first & 31) << 5) | (hasImmediate ? 0 : (second & 31) << 10)),
    REGIONS.indexOf((first >> 13) & 0xfff),
    hasImmediate ? (second >> 8) & 31 : REGIONS.indexOf((second >> 13) & 0xfff),
  ];
  if (indices.includes(-1)) return null;
  const kept = (head & 0x0f00007f) | ((head >> 23) & 0x80) | ((head >> 5) & 0x800000) | COMPACTED_BIT;
  const low = kept | (indices[0] << 8) | (indices[1] << 13) | (indices[2] << 18) | (indices[3] << 30);
  const registers = [(types >> 21) & 0xff, (first >> 5) & 0xff, (hasImmediate ? second : second >> 5) & 0xff];
  const high =
    (indices[3] >> 2) | (indices[4] << 3) | (registers[0] << 8) | (registers[1] << 16) | (registers[2] << 24);
  return expand(low, high).every((dword, i) => dword === (dwords[i] | 0)) ? [low, high] : null;
}
