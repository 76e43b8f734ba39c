// Babylon.js: PBR and standard materials, uniform blocks, filtered shadows, instances and a glow layer.

import {
  ArcRotateCamera,
  Color3,
  Color4,
  DirectionalLight,
  Engine,
  GlowLayer,
  HemisphericLight,
  MeshBuilder,
  PBRMaterial,
  RawTexture,
  Scene,
  ShadowGenerator,
  StandardMaterial,
  Texture,
  Vector3,
} from '@babylonjs/core';
import { paintPixels } from '../scenes/support/random.js';

export default async (canvas) => {
  const engine = new Engine(canvas, false);
  const scene = new Scene(engine);
  scene.clearColor = new Color4(0.08, 0.1, 0.16, 1);
  const camera = new ArcRotateCamera('camera', 0, 1.1, 11, new Vector3(0, 0.8, 0), scene);
  new HemisphericLight('sky', Vector3.Up(), scene).intensity = 0.4;
  const sun = new DirectionalLight('sun', new Vector3(-1, -2, 1), scene);
  sun.position.set(6, 12, -6);
  Object.assign(sun, { shadowMinZ: 5, shadowMaxZ: 30 });
  const shadows = new ShadowGenerator(1024, sun);
  Object.assign(shadows, { usePercentageCloserFiltering: true, bias: 0.005 });

  const checks = paintPixels(128, (u, v) =>
    (Math.floor(u * 8) + Math.floor(v * 8)) % 2 ? [0.7, 0.7, 0.6] : [0.3, 0.4, 0.5],
  );
  const ground = MeshBuilder.CreateGround('ground', { width: 12, height: 12 }, scene);
  ground.material = new StandardMaterial('checks', scene);
  ground.material.diffuseTexture = RawTexture.CreateRGBATexture(
    checks,
    128,
    128,
    scene,
    true,
    false,
    Texture.TRILINEAR_SAMPLINGMODE,
  );
  ground.receiveShadows = true;

  const knot = MeshBuilder.CreateTorusKnot('knot', { radius: 1, tube: 0.3, radialSegments: 128 }, scene);
  knot.position.y = 2;
  knot.material = Object.assign(new PBRMaterial('lacquer', scene), {
    albedoColor: new Color3(0.9, 0.2, 0.05),
    metallic: 0.2,
    roughness: 0.3,
  });
  shadows.addShadowCaster(knot);

  const lamp = MeshBuilder.CreateSphere('lamp', { diameter: 0.6 }, scene);
  lamp.material = Object.assign(new StandardMaterial('lit', scene), { emissiveColor: new Color3(0.1, 0.5, 0.9) });
  for (let i = 0; i < 8; i++) {
    const copy = i === 0 ? lamp : lamp.createInstance(`lamp ${i}`);
    copy.position.set(3.5 * Math.sin((i * Math.PI) / 4), 0.5, 3.5 * Math.cos((i * Math.PI) / 4));
    shadows.addShadowCaster(copy);
  }
  new GlowLayer('glow', scene).intensity = 0.6;

  await scene.whenReadyAsync(true);
  return (time) => {
    knot.rotation.y = time * 0.5;
    camera.alpha = 0.6 + time * 0.1;
    engine.beginFrame();
    scene.render();
    engine.endFrame();
  };
};
