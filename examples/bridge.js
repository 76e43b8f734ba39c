// A suspension bridge at sunset. This is ordinary three.js: the module runs unchanged in a browser.

import * as THREE from 'three';
import { mergeGeometries } from 'three/addons/utils/BufferGeometryUtils.js';
import { createHills, createSea, createSky, HAZE } from './landscape.js';

const [HALF_SPAN, SIDE_SPAN, HALF_WIDTH] = [60, 46, 3];
const [DECK_HEIGHT, TOWER_HEIGHT] = [11, 42];

const box = (size, position) => new THREE.BoxGeometry(...size).translate(...position);

function cableHeight(x) {
  const past = (Math.abs(x) - HALF_SPAN) / SIDE_SPAN;
  const share = past < 0 ? (x / HALF_SPAN) ** 2 : (1 - past) * (1 - 0.35 * past);
  return THREE.MathUtils.lerp(DECK_HEIGHT + 1.5, TOWER_HEIGHT, share);
}

function* towerParts(x) {
  for (const z of [-HALF_WIDTH, HALF_WIDTH]) {
    for (const step of [0, 1, 2, 3]) {
      const height = TOWER_HEIGHT + 0.8 - 8 * step;
      yield box([1.3 + 0.3 * step, height, 1 + 0.2 * step], [x, height / 2, z]);
    }
  }
  for (const y of [6, 18, 26, 34, 41]) yield box([1, 1.9, 2 * HALF_WIDTH], [x, y, 0]);
}

function* sideParts(z) {
  const end = HALF_SPAN + SIDE_SPAN;
  const cable = [];
  for (let x = -end; x <= end; x += 2) {
    const top = cableHeight(x);
    cable.push(new THREE.Vector3(x, top, z));
    yield box([0.11, top - DECK_HEIGHT, 0.11], [x, (top + DECK_HEIGHT) / 2, z]);
    yield new THREE.BoxGeometry(2.6, 0.2, 0.2).rotateZ(x % 4 ? 0.7 : -0.7).translate(x, DECK_HEIGHT - 1, z);
  }
  yield new THREE.TubeGeometry(new THREE.CatmullRomCurve3(cable), 212, 0.26, 6);
  for (const y of [DECK_HEIGHT, DECK_HEIGHT - 1.9]) yield box([2 * end + 40, 0.45, 0.4], [0, y, z]);
}

function createBridge() {
  const bridge = new THREE.Group();
  const add = (parts, material) => {
    const mesh = new THREE.Mesh(mergeGeometries(parts), new THREE.MeshStandardMaterial(material));
    mesh.castShadow = mesh.receiveShadow = true;
    bridge.add(mesh);
  };
  const steel = [-1, 1].flatMap((side) => [...towerParts(side * HALF_SPAN), ...sideParts(side * HALF_WIDTH)]);
  add(steel, { color: 0xd8481f, roughness: 0.5 });
  const piers = [-HALF_SPAN, HALF_SPAN].map((x) => box([5.5, 3, 11], [x, 0.4, 0]));
  add([...piers, box([250, 0.3, 2 * HALF_WIDTH], [0, DECK_HEIGHT - 0.1, 0])], { color: 0x8a8078 });
  const lamps = Array.from({ length: 54 }, (_, i) =>
    new THREE.SphereGeometry(0.22, 8, 6).translate(8 * (i >> 1) - 105, DECK_HEIGHT + 1.7, i % 2 ? 2.4 : -2.4),
  );
  add(lamps, { emissive: 0xffd9a0, emissiveIntensity: 6 });
  return bridge;
}

function createLight() {
  const light = new THREE.DirectionalLight(0xffb070, 2.6);
  light.position.set(90, 70, 200);
  light.castShadow = true;
  light.shadow.mapSize.set(2048, 1024);
  light.shadow.normalBias = 0.3;
  Object.assign(light.shadow.camera, { left: -130, right: 130, top: 60, bottom: -40 });
  return light;
}

export default async (canvas) => {
  const renderer = new THREE.WebGLRenderer({ canvas, antialias: true });
  renderer.toneMapping = THREE.ACESFilmicToneMapping;
  renderer.shadowMap.enabled = true;

  const scene = new THREE.Scene();
  scene.fog = new THREE.FogExp2(HAZE, 0.0016);
  const sea = createSea(canvas);
  const skyLight = new THREE.HemisphereLight(0xd8c0e8, 0x40303a, 1.7);
  scene.add(createSky(), createHills(), sea, createBridge(), createLight(), skyLight);
  const camera = new THREE.PerspectiveCamera(38, canvas.width / canvas.height, 2, 4000);

  return (seconds) => {
    sea.material.uniforms.seconds.value = seconds;
    camera.position.set(-128 + 4 * Math.sin(seconds / 4), 8, 72);
    camera.lookAt(-22, 19, 0);
    renderer.render(scene, camera);
  };
};
