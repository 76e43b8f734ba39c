// Which pages there are, and which of them a run covers.

import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { readResults } from './results.mjs';

/** The editions of the suite that its own runner offers for WebGL 1 and WebGL 2. */
const EDITIONS = [
  { webglVersion: 1, edition: '1.0.4' },
  { webglVersion: 2, edition: '2.0.1' },
];

export const GROUPS = ['webgl1', 'webgl2', 'deqp'];

/** Lists every page as { id, group, path, webglVersion }, in the suite's order within each group. */
export function listPages(testsDir) {
  const entries = readTestList(testsDir, '00_test_list.txt', { min: '1.0', max: null });
  const pages = EDITIONS.flatMap(({ webglVersion, edition }) =>
    entries
      .filter(({ min, max }) => isAtLeast(edition, min) && (!max || isAtLeast(max, edition)))
      .map(({ path }) => {
        const group = path.startsWith('deqp/') ? 'deqp' : `webgl${webglVersion}`;
        return { id: `${group}:${path}`, group, path, webglVersion };
      }),
  );
  const unique = [...new Map(pages.map((page) => [page.id, page])).values()];
  return GROUPS.flatMap((group) => unique.filter((page) => page.group === group));
}

/** Narrows the pages by prefix, scope, earlier failures and sample, in that order. */
export function selectPages(allPages, { prefixes, failedFrom, sample }) {
  const matchesPrefix = ({ id, path }) =>
    prefixes.length === 0 || prefixes.some((prefix) => id.startsWith(prefix) || path.startsWith(prefix));
  const patterns = readOutOfScopePatterns();
  const isOutOfScope = ({ path }) => patterns.some((pattern) => pattern.test(path));
  const failedIds = failedFrom && readFailedIds(failedFrom);

  const requested = allPages.filter(matchesPrefix);
  return {
    outOfScope: requested.filter(isOutOfScope),
    pages: requested
      .filter((page) => !isOutOfScope(page))
      .filter((page) => !failedIds || failedIds.has(page.id))
      .filter((_, index) => index % sample.n === sample.k - 1),
  };
}

/** Reads a list and the lists it names. A line inherits the version range of its list. */
function readTestList(testsDir, listPath, inherited) {
  return readLines(join(testsDir, listPath)).flatMap((line) => {
    const path = posix.join(posix.dirname(listPath), line.split(/\s+/).at(-1));
    const range = {
      min: /--min-version\s+(\S+)/.exec(line)?.[1] ?? inherited.min,
      max: /--max-version\s+(\S+)/.exec(line)?.[1] ?? inherited.max,
    };
    return path.endsWith('.txt') ? readTestList(testsDir, path, range) : [{ path, ...range }];
  });
}

function isAtLeast(version, minimum) {
  return version.localeCompare(minimum, 'en', { numeric: true }) >= 0;
}

function readOutOfScopePatterns() {
  return readLines(new URL('../out-of-scope.txt', import.meta.url)).map((line) => {
    const [glob] = line.split(/\s+/);
    return new RegExp(`^${glob.replaceAll('.', '\\.').replaceAll('*', '.*')}$`);
  });
}

function readFailedIds(file) {
  return new Set(
    readResults(file)
      .filter((page) => page.status === 'failed')
      .map((page) => page.id),
  );
}

function readLines(file) {
  return readFileSync(file, 'utf8')
    .split('\n')
    .map((line) => line.trim())
    .filter((line) => line !== '' && !/^(#|;|\/\/)/.test(line));
}
