// Prints the debugger's port, draws two points for each line of its input, and prints the picture.

import { createInterface } from 'node:readline';
import { createScreen, debugScreen } from '../../src/pipe.js';
import { Scene } from './harness.js';

const screen = debugScreen(createScreen());
const scene = new Scene({ screen });
console.log(screen.debuggerPort);
for await (const _ of createInterface(process.stdin)) {
  console.log(
    scene
      .draw('points', [[0.5, 0.5]])
      .draw('points', [[1.5, 0.5]])
      .picture()[0],
  );
}
