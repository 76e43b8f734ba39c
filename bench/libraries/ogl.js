// ogl: GLSL ES 1.00 on WebGL 2, instancing, a mipmapped texture and a post-processing pass.

import { Box, Camera, Mesh, Post, Program, Renderer, Texture, Torus, Transform } from 'ogl';
import { paintPixels } from '../scenes/support/random.js';

const vertex = `
attribute vec3 position, normal, offset;
attribute vec2 uv;
uniform mat4 modelViewMatrix, projectionMatrix;
uniform mat3 normalMatrix;
varying vec3 vNormal;
varying vec2 vUv;
void main() {
  vNormal = normalMatrix * normal;
  vUv = uv;
  gl_Position = projectionMatrix * modelViewMatrix * vec4(position + offset, 1.0);
}`;

const fragment = `
precision highp float;
uniform sampler2D map;
varying vec3 vNormal;
varying vec2 vUv;
void main() {
  float light = 0.3 + 0.7 * max(dot(normalize(vNormal), normalize(vec3(0.4, 0.8, 0.6))), 0.0);
  gl_FragColor = vec4(texture2D(map, vUv).rgb * light, 1.0);
}`;

const vignette = `
precision highp float;
uniform sampler2D tMap;
varying vec2 vUv;
void main() {
  gl_FragColor = vec4(texture2D(tMap, vUv).rgb * (1.2 - length(vUv - 0.5)), 1.0);
}`;

export default async (canvas) => {
  const { width, height } = canvas;
  const renderer = new Renderer({ canvas, width, height });
  const { gl } = renderer;
  gl.clearColor(0.15, 0.2, 0.3, 1);
  const camera = new Camera(gl, { fov: 40, aspect: width / height });
  camera.position.set(0, 5, 10);
  camera.lookAt([0, 0, 0]);

  const image = paintPixels(64, (u, v) => [0.6 + 0.4 * Math.sin(u * 8 * Math.PI), v, 1 - v]);
  const map = new Texture(gl, { image, width: 64, height: 64, flipY: true });
  const program = new Program(gl, { vertex, fragment, uniforms: { map: { value: map } } });
  const scene = new Transform();
  const addCopies = (Shape, options, offsets) => {
    const attributes = { offset: { instanced: 1, size: 3, data: new Float32Array(offsets.flat()) } };
    new Mesh(gl, { geometry: new Shape(gl, { ...options, attributes }), program }).setParent(scene);
  };
  addCopies(Torus, { radius: 1.4, tube: 0.5, radialSegments: 24, tubularSegments: 64 }, [[0, 0.5, 0]]);
  addCopies(
    Box,
    {},
    Array.from({ length: 14 }, (_, i) => [4 * Math.sin(i * 0.449), Math.sin(i) / 2, 4 * Math.cos(i * 0.449)]),
  );
  const post = new Post(gl, { width, height });
  post.addPass({ fragment: vignette });

  return (time) => {
    scene.rotation.y = time * 0.4;
    post.render({ scene, camera });
  };
};
