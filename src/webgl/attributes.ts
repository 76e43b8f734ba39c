const POWER_PREFERENCES = ['default', 'low-power', 'high-performance'] as const;

export interface ContextAttributes {
  alpha?: boolean;
  antialias?: boolean;
  depth?: boolean;
  desynchronized?: boolean;
  failIfMajorPerformanceCaveat?: boolean;
  powerPreference?: (typeof POWER_PREFERENCES)[number];
  premultipliedAlpha?: boolean;
  preserveDrawingBuffer?: boolean;
  stencil?: boolean;
}

export type Attributes = Required<ContextAttributes>;

const DEFAULTS: Attributes = {
  alpha: true,
  antialias: true,
  depth: true,
  desynchronized: false,
  failIfMajorPerformanceCaveat: false,
  powerPreference: 'default',
  premultipliedAlpha: true,
  preserveDrawingBuffer: false,
  stencil: false,
};

/** As `getContext` does, this takes anything that is not an object for no attributes. */
export function readAttributes(given: unknown): Attributes {
  const attributes: Record<string, unknown> = { ...DEFAULTS };
  if (typeof given !== 'object' || given === null) return attributes as Attributes;
  for (const [name, fallback] of Object.entries(DEFAULTS)) {
    const value = (given as Record<string, unknown>)[name];
    if (value !== undefined) attributes[name] = typeof fallback === 'boolean' ? !!value : `${value}`;
  }
  const { powerPreference } = attributes as Attributes;
  if (!POWER_PREFERENCES.includes(powerPreference)) {
    throw new TypeError(
      `getContext: powerPreference is '${powerPreference}', not one of ${POWER_PREFERENCES.join(', ')}`,
    );
  }
  return attributes as Attributes;
}
