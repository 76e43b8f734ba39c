// Fails if an import in src/ goes against the layers.

import fs from 'node:fs';
import path from 'node:path';
import { findViolations } from './lib/layers.mjs';
import { listFiles, ROOT } from './lib/project.mjs';

const violations = listFiles('src', '.ts').flatMap((file) =>
  findViolations(file, fs.readFileSync(path.join(ROOT, 'src', file), 'utf8')),
);
for (const violation of violations) console.error(violation);
process.exitCode = violations.length > 0 ? 1 : 0;
