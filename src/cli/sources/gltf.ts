// Reads a glTF model, and the files beside it, with three.js's loader.

import { dirname, resolve } from 'node:path';
import { type BufferGeometry, LoadingManager } from 'three';
import { MeshoptDecoder } from 'three/addons/libs/meshopt_decoder.module.js';
import type { DRACOLoader } from 'three/addons/loaders/DRACOLoader.js';
import { type GLTF, GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { readInput, UserError } from '../errors.js';
import type { ArrayName } from './draco.js';

const dracoLoader = {
  preload(): void {},
  decodeDracoFile(
    file: ArrayBuffer,
    onLoad: (geometry: BufferGeometry) => void,
    ids: Record<string, number>,
    types: Record<string, ArrayName>,
    _colorSpace: string,
    onError: (error: unknown) => void,
  ): void {
    import('./draco.js').then(({ decodeDraco }) => decodeDraco(file, ids, types)).then(onLoad, onError);
  },
};

/** The loader uses `fetch`, which reads blobs but not files. */
function toBlobUrl(model: string, url: string): string {
  if (/^(data|blob):/i.test(url)) return url;
  if (/^(\w+:)?\/\//.test(url)) throw new UserError(`${model} refers to ${url}, but only local files are read`);
  return URL.createObjectURL(new Blob([readInput(resolve(dirname(model), decodeURIComponent(url)))]));
}

export async function loadGltf(file: string): Promise<GLTF> {
  // The loader leaves out a texture that it cannot load, and goes on.
  let problem: unknown;
  const manager = new LoadingManager().setURLModifier((url) => {
    try {
      return toBlobUrl(file, url);
    } catch (error) {
      problem ??= error;
      throw error;
    }
  });
  manager.onError = () => {
    problem ??= new Error('one of its images is damaged, or is not a PNG, JPEG or WebP');
  };
  const loader = new GLTFLoader(manager)
    .setMeshoptDecoder(MeshoptDecoder)
    .setDRACOLoader(dracoLoader as unknown as DRACOLoader);
  try {
    const model = await loader.parseAsync(new Uint8Array(readInput(file)).buffer, '');
    if (problem) throw problem;
    if (!model.scene) throw new Error('it has no scene');
    return model;
  } catch (error) {
    if (error instanceof UserError) throw error;
    const cause = error instanceof SyntaxError ? 'it is not a glTF file' : (error as Error).message;
    throw new UserError(`cannot load ${file}: ${/KTX2/.test(cause) ? 'KTX2 textures are not implemented' : cause}`);
  }
}
