// Texture filtering as OpenGL ES 3.0, 3.8.10 words it, one texel at a time.

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const modulo = (value, size) => ((value % size) + size) % size;
const mirror = (value) => (value >= 0 ? value : -(1 + value));

const WRAPS = {
  repeat: modulo,
  clamp_to_edge: (i, size) => clamp(i, 0, size - 1),
  mirror_repeat: (i, size) => size - 1 - mirror(modulo(i, 2 * size) - size),
  mirror_clamp_to_edge: (i, size) => Math.min(mirror(i), size - 1),
};
export const WRAP_MODES = Object.keys(WRAPS);
export const BORDER_MODES = ['clamp', 'clamp_to_border', 'mirror_clamp', 'mirror_clamp_to_border'];

const blend = (a, b, weight) => a.map((value, i) => value * (1 - weight) + b[i] * weight);

function filterLevel({ size, texel }, target, state, filter, coords, offset) {
  const wraps = [state.wrapS, state.wrapT, state.wrapR];
  const along = (chosen) => {
    const axis = chosen.length;
    if (axis === 3) return chosen.some((i, each) => i < 0 || i >= size[each]) ? state.border : texel(...chosen);
    if (axis === 2 && target !== '3d')
      return along([...chosen, clamp(Math.floor((coords[2] ?? 0) + 0.5), 0, size[2] - 1)]);
    const wrap = wraps[axis];
    const unclamped = coords[axis] * size[axis] + (offset?.[axis] ?? 0);
    const folded = wrap.startsWith('mirror_clamp') ? Math.abs(unclamped) : unclamped;
    const position = wrap.endsWith('clamp') ? clamp(folded, 0, size[axis] - 1e-9) : folded;
    const at = (i) => along([...chosen, WRAPS[wrap]?.(i, size[axis]) ?? (wrap.startsWith('mirror') ? mirror(i) : i)]);
    if (filter === 'nearest') return at(Math.floor(position));
    const first = Math.floor(position - 0.5);
    return blend(at(first), at(first + 1), position - 0.5 - first);
  };
  return along([]);
}

/** Each level is `{ size, texel(x, y, z) }`. */
export function referenceSample(levels, target, state, coords, lod, offset) {
  const lambda = clamp(lod, state.minLod, state.maxLod);
  const at = (level, filter) =>
    filterLevel(levels[Math.min(level, levels.length - 1)], target, state, filter, coords, offset);
  if (lambda <= 0) return at(0, state.magFilter);
  if (state.mipFilter === 'none') return at(0, state.minFilter);
  if (state.mipFilter === 'nearest') return at(Math.ceil(lambda + 0.5) - 1, state.minFilter);
  const level = Math.floor(lambda);
  return blend(at(level, state.minFilter), at(level + 1, state.minFilter), lambda - level);
}
