// Babylon.js: a box with a texture from a local file. Usage: node babylon-box.js TEXTURE

import 'softbridge/register';
import { writeFileSync } from 'node:fs';
import { Engine, FreeCamera, MeshBuilder, Scene, StandardMaterial, Texture, Vector3 } from '@babylonjs/core';
import { createCanvas } from 'softbridge';

const canvas = createCanvas(256, 256);
const engine = new Engine(canvas, true);
const scene = new Scene(engine);
new FreeCamera('camera', new Vector3(0, 0, -3), scene);
const material = new StandardMaterial('picture', scene);
material.emissiveTexture = new Texture(process.argv[2], scene);
MeshBuilder.CreateBox('box', {}, scene).material = material;

await scene.whenReadyAsync();
scene.render();
writeFileSync('babylon-box.png', canvas.toBuffer());
engine.dispose();
