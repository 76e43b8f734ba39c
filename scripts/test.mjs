// Runs every test file, or those whose paths contain one of the arguments. Flags go to `node --test`.

import { listFiles, run } from './lib/project.mjs';

const args = process.argv.slice(2);
const flags = args.filter((arg) => arg.startsWith('-'));
const filters = args.filter((arg) => !arg.startsWith('-'));
const files = listFiles('test', '.test.ts')
  .map((file) => `test/${file}`)
  .filter((file) => filters.length === 0 || filters.some((filter) => file.includes(filter)));

if (files.length === 0) {
  console.error(`No test file matches ${filters.join(' or ')}.`);
  process.exit(1);
}
const reporter = flags.some((flag) => flag.startsWith('--test-reporter')) ? [] : ['--test-reporter=spec'];
run(process.execPath, ['--import', 'tsx', '--test', ...reporter, ...flags, ...files]);
