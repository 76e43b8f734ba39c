import * as THREE from 'three';
import { expect, test } from 'vitest';

test('three.js makes its own canvas', () => {
  const renderer = new THREE.WebGLRenderer();
  document.body.appendChild(renderer.domElement);
  renderer.setSize(16, 16);
  const box = new THREE.Mesh(new THREE.BoxGeometry(), new THREE.MeshBasicMaterial({ color: 0xff00ff }));
  renderer.render(new THREE.Scene().add(box), new THREE.PerspectiveCamera().translateZ(3));
  const [gl, pixel] = [renderer.getContext(), new Uint8Array(4)];
  gl.readPixels(8, 8, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixel);
  expect([...pixel]).toEqual([255, 0, 255, 255]);
});
