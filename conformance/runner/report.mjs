// What a run prints and writes.

import { GROUPS } from './pages.mjs';

const STATUSES = ['passed', 'failed', 'unsupported'];
const MESSAGE_WIDTH = 240;

export function printResult({ id, status, message }, { verbose }) {
  if (status !== 'failed' && !verbose) return;
  console.log(`${status.toUpperCase()} ${id}`);
  if (message) console.log(`    ${message.replace(/\s+/g, ' ').slice(0, MESSAGE_WIDTH)}`);
}

export function printSummary({ results, outOfScope, seconds }) {
  const folders = [...new Set(results.map(folderOf))];
  const rowFor = (label, members) => [label, ...Object.values(tally(members))];
  printTable([
    ['folder', ...STATUSES],
    ...folders.map((folder) =>
      rowFor(
        folder,
        results.filter((result) => folderOf(result) === folder),
      ),
    ),
  ]);

  const groups = Object.entries(tallyGroups(results, outOfScope));
  printTable([
    ['group', ...STATUSES, 'out of scope'],
    ...groups.map(([group, counts]) => [group, ...Object.values(counts)]),
  ]);

  const { passed, failed, unsupported } = tally(results);
  console.log(`\n${results.length} pages in ${seconds.toFixed(1)} s, ${unsupported} unsupported`);
  console.log(`${passed} passed, ${failed} failed`);
}

export function summarise({ results, outOfScope, seconds }) {
  const groups = tallyGroups(results, outOfScope);
  return { ...tally(results), seconds, groups, pages: results };
}

function tally(results) {
  const countOf = (status) => results.filter((result) => result.status === status).length;
  return Object.fromEntries(STATUSES.map((status) => [status, countOf(status)]));
}

function tallyGroups(results, outOfScope) {
  const entries = GROUPS.map((group) => {
    const inGroup = (page) => page.group === group;
    return [group, { ...tally(results.filter(inGroup)), outOfScope: outOfScope.filter(inGroup).length }];
  });
  return Object.fromEntries(entries);
}

/** The deqp folders that tell pages apart lie two levels deeper than the others. */
function folderOf({ group, path }) {
  const depth = group === 'deqp' ? 4 : 2;
  return `${group}:${path.split('/').slice(0, -1).slice(0, depth).join('/')}`;
}

function printTable(rows) {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => String(row[column]).length)));
  const pad = (cell, column) => (column === 0 ? cell.padEnd(widths[0]) : String(cell).padStart(widths[column]));
  console.log(`\n${rows.map((row) => row.map(pad).join('  ')).join('\n')}`);
}
