/** `rect` counts its coordinates in texels. `buffer` and the multisampled two can only be fetched. */
export type TextureTarget =
  '1d' | '1d_array' | '2d' | '2d_array' | '2d_ms' | '2d_ms_array' | 'rect' | '3d' | 'cube' | 'cube_array' | 'buffer';

/** The arguments of a texture instruction. `T` is an IR value here, and a vector in the sampler. */
export interface TextureOperands<T> {
  /** After any projection. An array's layer comes last. Floats, or integers for `fetch`; none for `size`. */
  readonly coords: readonly T[];
  /** The reference of a shadow lookup. */
  readonly compare?: T;
  /** A float bias or level for `bias` and `lod`, and an integer level (or sample) for `fetch` and `size`. */
  readonly lod?: T;
  /** For `grad`: one for each coordinate but the layer. */
  readonly ddx?: readonly T[];
  readonly ddy?: readonly T[];
  /** In place of a constant offset: integers, in texels. */
  readonly offset?: readonly T[];
}

/** What a texture instruction fixes at compile time. */
export interface TextureOp {
  /**
   * `implicit`, `bias` and `queryLod` take derivatives across the quad, so only fragment shaders use them.
   * `size` gives the extents, with the number of levels (or samples) as its fourth result.
   * `queryLod` gives the level that a lookup would read, then the level of detail before clamping.
   */
  readonly kind: 'implicit' | 'bias' | 'lod' | 'grad' | 'fetch' | 'size' | 'gather' | 'queryLod';
  /** The component that `gather` takes from each of its four texels. The default is red. */
  readonly component?: number;
  readonly target: TextureTarget;
  /** Indexes both the stage's sampler views and its sampler states. */
  readonly unit: number;
  /** In texels, for each coordinate but the layer. */
  readonly offset?: readonly number[];
  /** Set by the back end if the `lod` operand is the same in every lane. */
  readonly uniformLod?: boolean;
  /** Set by the back end: how many lookups the shader has. */
  readonly lookupCount?: number;
  /** Where each operand is among the instruction's arguments. */
  readonly operands: TextureOperands<number>;
}

export function mapOperands<From, To>(
  operands: TextureOperands<From>,
  convert: (operand: From) => To,
): TextureOperands<To> {
  const { coords, compare, lod, ddx, ddy, offset } = operands;
  const each = (operand: From): To => convert(operand);
  return {
    coords: coords.map(each),
    compare: compare === undefined ? undefined : convert(compare),
    lod: lod === undefined ? undefined : convert(lod),
    ddx: ddx?.map(each),
    ddy: ddy?.map(each),
    offset: offset?.map(each),
  };
}
