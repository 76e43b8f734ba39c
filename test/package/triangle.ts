/** A glTF model of one green, unlit triangle, with its corners in a file beside it. */
export const CORNERS = Float32Array.of(-9, -9, 0, 9, -9, 0, 0, 9, 0);

export const triangleAt = (translation) => ({
  asset: { version: '2.0' },
  scenes: [{ nodes: [0] }],
  nodes: [{ mesh: 0, translation }],
  meshes: [{ primitives: [{ attributes: { POSITION: 0 }, material: 0 }] }],
  materials: [{ pbrMetallicRoughness: { baseColorFactor: [0, 0.2, 0, 1] }, extensions: { KHR_materials_unlit: {} } }],
  extensionsUsed: ['KHR_materials_unlit'],
  accessors: [{ bufferView: 0, componentType: 5126, count: 3, type: 'VEC3', min: [-9, -9, 0], max: [9, 9, 0] }],
  bufferViews: [{ buffer: 0, byteLength: 36 }],
  buffers: [{ uri: 'the%20corners.bin', byteLength: 36 }],
});
