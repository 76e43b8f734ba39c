// Installs the development dependencies, unless the locked versions are already there.

import fs from 'node:fs';
import path from 'node:path';
import { ROOT, readJson, run } from './lib/project.mjs';

const locked = readJson('package-lock.json').packages;

function isInstalled(name) {
  const manifest = path.join(ROOT, 'node_modules', name, 'package.json');
  return fs.existsSync(manifest) && readJson(manifest).version === locked[`node_modules/${name}`]?.version;
}

if (!Object.keys(readJson('package.json').devDependencies).every(isInstalled)) {
  run(
    'npm',
    ['ci', '--global=false', '--dry-run=false', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'],
    {
      shell: process.platform === 'win32',
    },
  );
}
