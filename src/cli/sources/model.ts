// A scene that shows a glTF model, framed and lit.

import * as THREE from 'three';
import { RoomEnvironment } from 'three/addons/environments/RoomEnvironment.js';
import type { Canvas } from '../../index.js';
import type { View } from '../arguments.js';
import { UserError } from '../errors.js';
import { loadGltf } from './gltf.js';

const FIELD_OF_VIEW = 30;
const MARGIN = 1.08;
/** The frame holds this many poses of an animation, so that the camera is the same in every picture of it. */
const POSES = 8;

function parseBackground(text: string): [THREE.Color, alpha: number] {
  if (text === 'transparent') return [new THREE.Color(0), 0];
  if (/^#([\da-f]{3}){1,2}$/i.test(text) || Object.hasOwn(THREE.Color.NAMES, text)) return [new THREE.Color(text), 1];
  throw new UserError(`--background takes #rrggbb, a colour's name or transparent, not ${JSON.stringify(text)}`);
}

function frame(box: THREE.Box3, aspect: number, { azimuth, elevation, zoom }: View): THREE.PerspectiveCamera {
  const { degToRad } = THREE.MathUtils;
  const center = box.getCenter(new THREE.Vector3());
  const radius = box.getSize(new THREE.Vector3()).length() / 2 || 1;
  const camera = new THREE.PerspectiveCamera(FIELD_OF_VIEW, aspect);
  camera.rotation.set(-degToRad(elevation), degToRad(azimuth), 0, 'YXZ');

  const slope = Math.tan(degToRad(FIELD_OF_VIEW / 2)) / MARGIN;
  const toCamera = camera.quaternion.clone().invert();
  let distance = 1.1 * radius;
  for (let corner = 0; corner < 8; corner++) {
    const side = (axis: number) => (corner & (1 << axis) ? box.max : box.min).getComponent(axis);
    const { x, y, z } = new THREE.Vector3(side(0), side(1), side(2)).sub(center).applyQuaternion(toCamera);
    distance = Math.max(distance, z + Math.max(Math.abs(x) / aspect, Math.abs(y)) / slope);
  }
  camera.position.copy(center);
  Object.assign(camera, { zoom, near: (distance - radius) / 4, far: distance + 4 * radius });
  camera.translateZ(distance).updateProjectionMatrix();
  return camera;
}

export async function showModel(file: string, canvas: Canvas, view: View): Promise<(seconds: number) => void> {
  const background = parseBackground(view.background);
  const { scene: model, animations } = await loadGltf(file);
  const [clip] = animations;
  const mixer = new THREE.AnimationMixer(model);
  if (clip) mixer.clipAction(clip).play();
  // The bounds of a skinned mesh are those of its first pose.
  model.traverse((object) => Object.assign(object, { frustumCulled: false }));

  const box = new THREE.Box3();
  for (let pose = 0; pose < (clip ? POSES : 1); pose++) {
    mixer.setTime(((clip?.duration ?? 0) * pose) / POSES);
    model.updateMatrixWorld(true);
    box.expandByObject(model, true);
  }
  if (box.isEmpty()) throw new UserError(`${file} has nothing to draw`);
  const camera = frame(box, canvas.width / canvas.height, view);

  const renderer = new THREE.WebGLRenderer({ canvas, antialias: true, alpha: true });
  renderer.toneMapping = THREE.NeutralToneMapping;
  const scene = new THREE.Scene().add(model);
  scene.environment = new THREE.PMREMGenerator(renderer).fromScene(new RoomEnvironment(), 0.04).texture;
  scene.environmentIntensity = 0.7;
  renderer.setClearColor(...background);

  return (seconds) => {
    mixer.setTime(seconds);
    renderer.render(scene, camera);
  };
}
