// The sky, the hills and the sea around the bridge.

import * as THREE from 'three';
import { ImprovedNoise } from 'three/addons/math/ImprovedNoise.js';
import { Reflector } from 'three/addons/objects/Reflector.js';

const SUN = new THREE.Vector3(0.8, 0.135, -0.45).normalize();
export const HAZE = 0xd98f86;

const NOISE = /* glsl */ `
  float hash(ivec2 cell) {
    uint bits = uint(cell.x) * 0x9e3779b1u ^ uint(cell.y) * 0x85ebca77u;
    return float((bits ^ bits >> 15) * 0x2c1b3c6du >> 8) / 16777216.0;
  }
  float noise(vec2 point) {
    ivec2 cell = ivec2(floor(point));
    vec2 t = smoothstep(0.0, 1.0, fract(point));
    return mix(mix(hash(cell), hash(cell + ivec2(1, 0)), t.x), mix(hash(cell + ivec2(0, 1)), hash(cell + 1), t.x), t.y);
  }
  float fractal(vec2 point) {
    float sum = 0.0;
    for (float size = 0.5; size > 0.02; size *= 0.5) {
      sum += size * noise(point);
      point = mat2(1.6, 1.2, -1.2, 1.6) * point;
    }
    return sum;
  }`;

const VERTEX = /* glsl */ `
  uniform mat4 textureMatrix;
  varying vec3 world;
  varying vec4 mirrored;
  void main() {
    world = (modelMatrix * vec4(position, 1.0)).xyz;
    mirrored = textureMatrix * vec4(position, 1.0);
    gl_Position = projectionMatrix * viewMatrix * vec4(world, 1.0);
  }`;

const fragment = (body) => /* glsl */ `
  uniform vec3 sun;
  uniform float seconds;
  uniform sampler2D tDiffuse;
  varying vec3 world;
  varying vec4 mirrored;
  ${NOISE}
  void main() {
    vec3 ray = normalize(world - cameraPosition);
    ${body}
    #include <tonemapping_fragment>
    #include <colorspace_fragment>
  }`;

export function createSky() {
  const fragmentShader = fragment(/* glsl */ `
    float up = max(ray.y, 0.0), away = distance(ray, sun);
    vec3 color = mix(vec3(0.025, 0.07, 0.24), vec3(0.5, 0.2, 0.26), exp(-5.0 * up * up - 4.5 * up));
    color += vec3(1.1, 0.4, 0.06) * exp(-9.0 * up - 1.5 * away) + vec3(2.2, 0.85, 0.2) * exp(-11.0 * away);
    float cloud = smoothstep(0.48, 0.8, fractal(ray.xz / (up + 0.1) * vec2(1.7, 0.9) + 7.0));
    vec3 lit = vec3(0.3, 0.13, 0.2) + vec3(2.0, 0.7, 0.15) * exp(-3.2 * away);
    color = mix(color, lit, 0.85 * cloud * smoothstep(0.03, 0.16, up));
    gl_FragColor = vec4(color + vec3(14.0, 9.0, 4.0) * (1.0 - smoothstep(0.017, 0.02, away)), 1.0);`);
  const uniforms = { sun: { value: SUN } };
  const material = new THREE.ShaderMaterial({ uniforms, vertexShader: VERTEX, fragmentShader, side: THREE.BackSide });
  return new THREE.Mesh(new THREE.SphereGeometry(3000), material);
}

export function createSea({ width, height }) {
  const fragmentShader = fragment(/* glsl */ `
    vec2 point = world.xz * 0.45 + seconds * 0.3;
    vec2 slope = vec2(fractal(point), fractal(point + 31.0)) - 0.48;
    slope *= min(1.0, 5.0 * ray.y * ray.y - 1.5 * ray.y);
    vec3 reflection = texture2D(tDiffuse, mirrored.xy / mirrored.w + slope * vec2(0.035, 0.16) - vec2(0.0, 0.003)).rgb;
    float fresnel = pow(clamp(1.0 + ray.y + 0.25 * slope.y, 0.0, 1.0), 4.0);
    gl_FragColor = vec4(mix(vec3(0.004, 0.025, 0.05), reflection, 0.8 * fresnel), 1.0);`);
  const uniforms = {
    color: { value: null },
    tDiffuse: { value: null },
    textureMatrix: { value: null },
    seconds: { value: 0 },
  };
  const sea = new Reflector(new THREE.PlaneGeometry(6000, 6000), {
    shader: { uniforms, vertexShader: VERTEX, fragmentShader },
    textureWidth: width,
    textureHeight: height,
    multisample: 0,
  });
  return sea.rotateX(-Math.PI / 2);
}

export function createHills() {
  const perlin = new ImprovedNoise();
  const geometry = new THREE.PlaneGeometry(1100, 1300, 200, 200).rotateX(-Math.PI / 2).translate(560, 0, -330);
  const { position } = geometry.attributes;
  for (let i = 0; i < position.count; i++) {
    const [x, z] = [position.getX(i), position.getZ(i)];
    let relief = 0;
    for (let size = 1; size > 0.05; size /= 2) relief += size * perlin.noise(x / size / 150, z / size / 150, 0.5);
    const inland = x - 92 - 520 * THREE.MathUtils.smoothstep(-z, 20, 420);
    const height = 30 * Math.tanh(inland / 60) + Math.max(inland, 0) * 0.035;
    position.setY(i, height * (1 + 0.9 * relief));
  }
  geometry.computeVertexNormals();
  return new THREE.Mesh(geometry, new THREE.MeshLambertMaterial({ color: 0x343a30 }));
}
