// three.js: a texture and a glTF model from local files. Usage: node three-gltf.js MODEL TEXTURE

import 'softbridge/register';
import { readFileSync, writeFileSync } from 'node:fs';
import * as THREE from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';

const [modelFile, textureFile] = process.argv.slice(2);

// GLTFLoader uses fetch, which in Node reads blobs but not files.
const manager = new THREE.LoadingManager().setURLModifier((url) =>
  /^(blob|data):/.test(url) ? url : URL.createObjectURL(new Blob([readFileSync(decodeURI(url))])),
);
const { scene: model } = await new GLTFLoader(manager).loadAsync(modelFile);
const scene = new THREE.Scene().add(
  model,
  new THREE.DirectionalLight(0xffffff, 2).translateZ(2),
  new THREE.AmbientLight(),
);
scene.background = await new THREE.TextureLoader().loadAsync(textureFile);
scene.background.colorSpace = THREE.SRGBColorSpace;

const renderer = new THREE.WebGLRenderer();
renderer.setSize(256, 256);
renderer.render(scene, new THREE.PerspectiveCamera().translateZ(5));
writeFileSync('three-gltf.png', renderer.domElement.toBuffer());
