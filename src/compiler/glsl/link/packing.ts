import { type Leaf, lengthOf } from '../types.js';

/** Whether variables fit in a grid of four columns, by the rules of GLSL ES 1.00 appendix A, section 7. */
export function fitsInVectors(leaves: readonly Leaf[], vectorCount: number): boolean {
  const heightsByWidth: number[][] = [[], [], [], [], []];
  for (const { type, element } of leaves) {
    heightsByWidth[element.name === 'mat2' ? 4 : element.rows].push(element.columns * lengthOf(type));
  }
  const [, singles, pairs, triples, quads] = heightsByWidth.map((heights) => heights.sort((a, b) => b - a));
  const sum = (heights: number[]): number => heights.reduce((total, height) => total + height, 0);

  let left = vectorCount - sum(quads) - sum(triples);
  let right = left;
  if (left < 0) return false;
  for (const height of pairs) {
    if (height <= left) left -= height;
    else if (height <= right) right -= height;
    else return false;
  }
  // Pairs fill the right half from the bottom, so the last column's space joins that beside the triples.
  const free = [left, left, right, right + sum(triples)];
  for (const height of singles) {
    const tightest = free.indexOf(Math.min(...free.filter((space) => space >= height)));
    if (tightest < 0) return false;
    free[tightest] -= height;
  }
  return true;
}
