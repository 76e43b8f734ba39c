// Prints docs/intel-commands.md from the command tables: node --import tsx scripts/intel-commands.mjs

import { CHIPS } from '../src/devices/intel/chips.js';
import { commandsOf } from '../src/devices/intel/commands/index.js';
import { supportOf } from '../src/devices/intel/streamer/dispatch.js';

const HEADINGS = {
  executed: 'Executed',
  kept: 'Kept in the context: state for the pipelines',
  decoded: 'Only decoded: the unit that would run them is not implemented',
};

function wrap(words) {
  const lines = [''];
  for (const word of words) {
    if (lines.at(-1).length + word.length > 118) lines.push('');
    lines[lines.length - 1] += `${word} `;
  }
  return lines.map((line) => line.trimEnd()).join('\n');
}

const groups = new Map(Object.values(HEADINGS).map((heading) => [heading, new Set()]));
for (const command of CHIPS.filter((chip) => !chip.decodeOnly).flatMap((chip) => commandsOf(chip).all)) {
  const support = supportOf(command);
  const heading = HEADINGS[support] ?? `Accepted, with nothing to do: ${support.idleBecause}`;
  groups.set(heading, (groups.get(heading) ?? new Set()).add(command.name));
}
const sections = [...groups].map(
  ([heading, names]) => `## ${heading}\n\n${wrap([...names].sort().map((name) => `\`${name}\``))}`,
);
console.log(
  ['# Intel commands', 'Written by `scripts/intel-commands.mjs`. Each chip has some of these.', ...sections].join(
    '\n\n',
  ),
);
