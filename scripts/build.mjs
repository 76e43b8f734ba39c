// Builds dist/. With --types it also writes the declarations, which only a packed copy needs.
//
//   dist/cjs/        the one copy of the code, as CommonJS: a file for each entry point, and chunks that they share
//   dist/NAME.js     an ES module that re-exports an entry point
//   dist/cli.js      the command, which imports the entry points as any user does

import fs from 'node:fs';
import path from 'node:path';
import { build, transform } from 'esbuild';
import { ROOT, readJson, run } from './lib/project.mjs';

/** Each needs a row in the `exports` of package.json too. Code that only one of them reaches loads only with it. */
const ENTRY_POINTS = { index: 'src/index.ts' };
const COMMAND = 'src/cli/main.ts';

const DIST = path.join(ROOT, 'dist');
const COMMON = { absWorkingDir: ROOT, bundle: true, format: 'esm', platform: 'node', target: 'node20', write: false };

// Jest has no import(), so a lazy chunk is loaded with require.
const TO_COMMONJS = {
  format: 'cjs',
  target: 'node20',
  banner: '"use strict";',
  supported: { 'dynamic-import': false },
};

// Bundling renames classes that collide or name themselves, and libraries test `gl.constructor.name`. The bundler's
// own remedy, keepNames, would slow down the creation of every closure.
const RESTORE_NAMES = `for (const [name, value] of Object.entries(module.exports)) {
  if (typeof value === 'function' && value.name !== name) Object.defineProperty(value, 'name', { value: name });
}
`;

function write(file, text, mode) {
  const target = path.join(DIST, file);
  fs.mkdirSync(path.dirname(target), { recursive: true });
  fs.writeFileSync(target, text, { mode });
}

/** esbuild splits shared code out of ES modules only, so the chunks are made first and converted afterwards. */
async function buildLibrary() {
  const { outputFiles, metafile } = await build({
    ...COMMON,
    entryPoints: ENTRY_POINTS,
    outdir: 'dist/cjs',
    splitting: true,
    metafile: true,
    inject: ['scripts/lib/node-globals.mjs', 'scripts/lib/builtins.mjs'],
    alias: { fflate: 'fflate/browser' }, // Its Node build loads worker_threads for functions that we never call.
  });
  write('cjs/package.json', '{ "type": "commonjs" }\n');
  for (const { path: file, text } of outputFiles) {
    const name = path.basename(file, '.js');
    const { code } = await transform(text, TO_COMMONJS);
    const isEntry = Object.hasOwn(ENTRY_POINTS, name);
    write(`cjs/${name}.js`, isEntry ? code + RESTORE_NAMES : code);
    if (isEntry) writeWrapper(name, metafile.outputs[`dist/cjs/${name}.js`].exports);
  }
  writeLicences(Object.keys(metafile.inputs));
}

function writeWrapper(name, exports) {
  // Node scans a CommonJS file that is imported for its exports. The detour keeps that scan to two lines.
  write(`${name}.cjs`, `const api = require('./cjs/${name}.js');\nmodule.exports = api;\n`);
  const names = exports.map((exported) => `  ${exported},\n`).join('');
  write(`${name}.js`, `import api from './${name}.cjs';\n\nexport const {\n${names}} = api;\n`);
}

function writeLicences(inputs) {
  const folders = new Set(inputs.flatMap((input) => input.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []));
  const notices = [...folders].sort().map((folder) => {
    const { name, version } = readJson(folder, 'package.json');
    const licence = fs.readdirSync(path.resolve(ROOT, folder)).find((file) => /^licen[cs]e/i.test(file));
    if (!licence) throw new Error(`${name} is bundled, but has no licence file to ship with it`);
    return `## ${name} ${version}\n\n${fs.readFileSync(path.resolve(ROOT, folder, licence), 'utf8').trim()}\n`;
  });
  write('THIRD-PARTY-LICENSES.md', ['# Libraries bundled in this folder\n', ...notices].join('\n'));
}

async function buildCommand() {
  const shareEntryPoints = {
    name: 'share-entry-points',
    setup(bundler) {
      bundler.onResolve({ filter: /^\.\.\// }, ({ path: specifier, resolveDir }) => {
        const source = path.resolve(resolveDir, specifier).replace(/\.js$/, '.ts');
        const name = Object.keys(ENTRY_POINTS).find((entry) => path.join(ROOT, ENTRY_POINTS[entry]) === source);
        return name && { path: `./${name}.js`, external: true };
      });
    },
  };
  const { outputFiles } = await build({ ...COMMON, entryPoints: [COMMAND], plugins: [shareEntryPoints] });
  write('cli.js', outputFiles[0].text, 0o755);
}

function buildDeclarations() {
  const compiler = path.join('node_modules/typescript', readJson('node_modules/typescript/package.json').bin.tsc);
  run(process.execPath, [compiler, '--declaration', '--emitDeclarationOnly', '--outDir', 'dist/cjs/types']);
  for (const [name, source] of Object.entries(ENTRY_POINTS)) {
    const declarations = `export * from './cjs/types/${source.replace(/^src\/(.*)\.ts$/, '$1.js')}';\n`;
    write(`${name}.d.ts`, declarations);
    write(`${name}.d.cts`, declarations);
  }
}

fs.rmSync(DIST, { recursive: true, force: true });
try {
  await Promise.all([buildLibrary(), buildCommand()]);
} catch (error) {
  if (!error.errors) throw error;
  process.exit(1); // esbuild has printed them.
}
if (process.argv.includes('--types')) buildDeclarations();
