/** What has changed since the last draw. */
export enum Dirty {
  Program = 1 << 0,
  Uniforms = 1 << 1,
  UniformBlocks = 1 << 2,
  Textures = 1 << 3,
  VertexArray = 1 << 4,
  /** The values of attributes whose arrays are disabled. */
  CurrentAttribs = 1 << 5,
  Framebuffer = 1 << 6,
  Blend = 1 << 7,
  BlendColor = 1 << 8,
  DepthStencil = 1 << 9,
  Rasterizer = 1 << 10,
  Viewport = 1 << 11,
  Scissor = 1 << 12,
  SampleMask = 1 << 13,
  Feedback = 1 << 14,
  All = (1 << 15) - 1,
}
