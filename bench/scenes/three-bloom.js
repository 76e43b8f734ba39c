// A neon city through an effect composer: half-float targets, a five-level bloom, then tone mapping.

import * as THREE from 'three';
import { EffectComposer } from 'three/addons/postprocessing/EffectComposer.js';
import { OutputPass } from 'three/addons/postprocessing/OutputPass.js';
import { RenderPass } from 'three/addons/postprocessing/RenderPass.js';
import { UnrealBloomPass } from 'three/addons/postprocessing/UnrealBloomPass.js';
import { createRandom, rainbow } from './support/random.js';
import { addMesh, createStage, orbit } from './support/three.js';

export default async (canvas) => {
  const { renderer, scene, camera } = createStage(canvas, { background: 0x0c0a22 });
  renderer.toneMapping = THREE.ACESFilmicToneMapping;
  const random = createRandom(5);
  const neon = (hue, power) =>
    new THREE.MeshBasicMaterial({ color: new THREE.Color(...rainbow(hue).map((c) => power * c ** 3)) });

  const box = new THREE.BoxGeometry();
  const concrete = new THREE.MeshLambertMaterial({ color: 0x4a5280 });
  const signs = [neon(0.5, 5), neon(0.85, 7), neon(0.08, 4)];
  for (let x = -5; x <= 5; x++) {
    for (let z = -3; z <= 3; z++) {
      const height = random(1, 2.5) + random() ** 4 * 4;
      addMesh(scene, box, concrete, [x * 2.2, height / 2, z * 2.2]).scale.set(1.3, height, 1.3);
      addMesh(scene, box, signs[Math.floor(random(0, 3))], [x * 2.2, height * random(0.6, 0.95), z * 2.2]).scale.set(
        1.36,
        0.07,
        1.36,
      );
    }
  }
  const halos = [0, 1, 2].map((i) =>
    addMesh(scene, new THREE.TorusGeometry(1.3 + i * 0.6, 0.05, 8, 80), signs[i], [0, 7, 0]),
  );
  const moon = new THREE.DirectionalLight(0xa0b0ff, 2);
  moon.position.set(-4, 6, 3);
  scene.add(moon, new THREE.AmbientLight(0x8060c0, 0.7));

  const composer = new EffectComposer(renderer);
  composer.addPass(new RenderPass(scene, camera));
  composer.addPass(new UnrealBloomPass(new THREE.Vector2(canvas.width, canvas.height), 0.45, 0.4, 0.7));
  composer.addPass(new OutputPass());

  return (time) => {
    for (const [i, halo] of halos.entries()) halo.rotation.set(time * 0.4 + i, i * 0.8, 0);
    orbit(camera, { angle: 0.4 + time * 0.05, radius: 20, height: 9, lookAt: 3.6 });
    composer.render(0);
  };
};
