#!/usr/bin/env node
// Prints the tables of docs/conformance.md from the file that `--json` wrote.

import { UsageError } from './runner/options.mjs';
import { GROUPS } from './runner/pages.mjs';
import { readResults } from './runner/results.mjs';

const escapeCell = (text) =>
  String(text)
    .replace(/\s+/g, ' ')
    .replace(/[\\|`*_<[]/g, '\\$&');

function printTable(headings, rows) {
  for (const row of [headings, headings.map(() => '---'), ...rows]) console.log(`| ${row.join(' | ')} |`);
  console.log();
}

function countsRow(group, pages) {
  const count = (status) => pages.filter((page) => page.status === status).length;
  const withShare = (status) => `${count(status)} (${((100 * count(status)) / pages.length).toFixed(1)}%)`;
  const minutes = pages.reduce((sum, page) => sum + (page.cpuSeconds ?? page.seconds), 0) / 60;
  return [group, pages.length, withShare('passed'), withShare('failed'), count('unsupported'), minutes.toFixed(1)];
}

try {
  if (process.argv.length !== 3) throw new UsageError('usage: node conformance/table.mjs RESULTS.json');
  const pages = readResults(process.argv[2]);
  const groups = GROUPS.map((group) => [group, pages.filter((page) => page.group === group)]);
  printTable(
    ['group', 'pages', 'passed', 'failed', 'unsupported', 'CPU minutes'],
    groups.filter(([, members]) => members.length > 0).map(([group, members]) => countsRow(group, members)),
  );
  for (const status of ['failed', 'unsupported']) {
    const rows = pages
      .filter((page) => page.status === status)
      .map(({ id, message }) => [`\`${id}\``, escapeCell(message)]);
    if (rows.length > 0) printTable([`${status} page`, 'message'], rows);
  }
} catch (error) {
  if (!(error instanceof UsageError)) throw error;
  console.error(error.message);
  process.exitCode = 2;
}
