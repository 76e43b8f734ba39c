import { isMainThread, Worker } from 'node:worker_threads';
import { createCanvas } from 'softbridge';
import draw from './draw.cjs';

if (isMainThread) new Worker(new URL(import.meta.url));
else console.log(draw(createCanvas));
