/** A seeded source of choices for property tests. */
export function createRandom(seed) {
  let state = seed;
  /** 32 bits, from a counter through an integer hash. */
  const word = () => {
    state = (state + 0x9e3779b9) | 0;
    const once = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    const twice = Math.imul(once ^ (once >>> 15), 0x735a2d97);
    return (twice ^ (twice >>> 15)) >>> 0;
  };
  const below = (limit) => word() % limit;
  return { word, below, chance: (share) => word() < share * 2 ** 32, pick: (list) => list[below(list.length)] };
}
