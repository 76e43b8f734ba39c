// A sea floor: 3,000 instanced fish moved every frame, skinned kelp, and anemones with morph targets.

import * as THREE from 'three';
import { bell, createRandom, rainbow } from './support/random.js';
import { addMesh, createStage, orbit } from './support/three.js';

const FISH = 3000;
const BONES = 8;
const KELP_HEIGHT = 7;

function createKelpGeometry() {
  const geometry = new THREE.CylinderGeometry(0.03, 0.3, KELP_HEIGHT, 10, 42).translate(0, KELP_HEIGHT / 2, 0);
  const { position } = geometry.attributes;
  const [indices, weights] = [[], []];
  for (let i = 0; i < position.count; i++) {
    const along = THREE.MathUtils.clamp(position.getY(i) / KELP_HEIGHT, 0, 0.999) * (BONES - 1);
    indices.push(Math.floor(along), Math.floor(along) + 1, 0, 0);
    weights.push(1 - (along % 1), along % 1, 0, 0);
  }
  geometry.setAttribute('skinIndex', new THREE.Uint16BufferAttribute(indices, 4));
  return geometry.setAttribute('skinWeight', new THREE.Float32BufferAttribute(weights, 4));
}

function createKelp(geometry, material) {
  const mesh = new THREE.SkinnedMesh(geometry, material);
  const bones = Array.from({ length: BONES }, () => new THREE.Bone());
  bones.forEach((bone, i) => {
    bone.position.y = i === 0 ? 0 : KELP_HEIGHT / (BONES - 1);
    (bones[i - 1] ?? mesh).add(bone);
  });
  mesh.bind(new THREE.Skeleton(bones));
  return mesh;
}

function createAnemoneGeometry() {
  const geometry = new THREE.SphereGeometry(0.8, 48, 32);
  const swellings = [
    (p) => 0.5 * Math.sin(9 * p.x) * Math.sin(9 * p.y) * Math.sin(9 * p.z),
    (p) => 0.25 * Math.sin(12 * p.y),
  ];
  const targets = swellings.map((swell) => {
    const target = geometry.clone();
    const { position } = target.attributes;
    for (let i = 0; i < position.count; i++) {
      const point = new THREE.Vector3().fromBufferAttribute(position, i);
      position.setXYZ(i, ...point.multiplyScalar(1 + swell(point)));
    }
    target.computeVertexNormals();
    return target.attributes;
  });
  geometry.morphAttributes = { position: targets.map((t) => t.position), normal: targets.map((t) => t.normal) };
  return geometry;
}

export default async (canvas) => {
  const { renderer, scene, camera } = createStage(canvas, { background: 0x0b4a6b });
  const random = createRandom(4);
  scene.fog = new THREE.Fog(0x0b4a6b, 12, 36);
  const sun = new THREE.DirectionalLight(0xffffff, 2.2);
  sun.position.set(2, 6, 4);
  scene.add(sun, new THREE.HemisphereLight(0x9fe8ff, 0x123040, 1.3));
  addMesh(
    scene,
    new THREE.CircleGeometry(40, 32).rotateX(-Math.PI / 2),
    new THREE.MeshLambertMaterial({ color: 0x8a8f78 }),
  );

  const [kelpGeometry, green] = [createKelpGeometry(), new THREE.MeshPhongMaterial({ color: 0x3f9b4a })];
  const kelp = Array.from({ length: 36 }, () => createKelp(kelpGeometry, green));
  for (const stem of kelp) scene.add(stem.translateX(random(-14, 14)).translateZ(random(-10, 3)));

  const anemoneGeometry = createAnemoneGeometry();
  const anemones = Array.from({ length: 9 }, (_, i) => {
    const material = new THREE.MeshPhongMaterial({
      color: new THREE.Color(...rainbow(0.7 + i / 22).map((c) => c * c)),
    });
    return addMesh(scene, anemoneGeometry, material, [(i - 4) * 2, 0.6, random(2, 6)]);
  });

  const school = new THREE.InstancedMesh(
    new THREE.SphereGeometry(0.08, 6, 4).scale(2.8, 1, 0.5),
    new THREE.MeshPhongMaterial(),
    FISH,
  );
  const fish = Array.from({ length: FISH }, (_, i) => {
    school.setColorAt(i, new THREE.Color().setHSL(random(0.03, 0.14), 0.95, random(0.45, 0.7)));
    return { phase: random(0, 2 * Math.PI), radius: 6 + 0.9 * bell(random), height: 5 + 0.6 * bell(random) };
  });
  scene.add(school);
  const pose = new THREE.Matrix4();

  return (time) => {
    fish.forEach(({ phase, radius, height }, i) => {
      const angle = phase + time * 0.3;
      pose
        .makeRotationY(angle)
        .setPosition(radius * Math.sin(angle), height + Math.sin(angle * 2), radius * Math.cos(angle) - 2);
      school.setMatrixAt(i, pose);
    });
    school.instanceMatrix.needsUpdate = true;
    for (const [i, { skeleton }] of kelp.entries()) {
      for (const [j, bone] of skeleton.bones.entries()) bone.rotation.z = 0.05 * j * Math.sin(time + i + j);
    }
    for (const [i, mesh] of anemones.entries()) {
      mesh.morphTargetInfluences = [Math.sin(time + i) ** 2, Math.cos(time + i) ** 2];
    }
    orbit(camera, { angle: time * 0.03, radius: 16, height: 5, lookAt: 3.3 });
    renderer.render(scene, camera);
  };
};
