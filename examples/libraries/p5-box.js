// p5.js in WEBGL mode. It needs a DOM, which jsdom provides, and starts on a 2D canvas, which @napi-rs/canvas does.

import './jsdom.js';
import 'softbridge/register';
import { writeFileSync } from 'node:fs';
import { createCanvas } from '@napi-rs/canvas';

const { getContext } = HTMLCanvasElement.prototype;
HTMLCanvasElement.prototype.getContext = function (type, attributes) {
  return type === '2d'
    ? createCanvas(this.width, this.height).getContext(type)
    : getContext.call(this, type, attributes);
};
const { default: p5 } = await import('p5');
p5.disableFriendlyErrors = true; // They read the page's script tags.

new p5((sketch) => {
  sketch.setup = () => {
    const { elt: canvas } = sketch.createCanvas(256, 256, sketch.WEBGL);
    sketch.background(20);
    sketch.fill(255, 128, 0);
    sketch.rotateY(0.5);
    sketch.box(100);
    writeFileSync('p5-box.png', Buffer.from(canvas.toDataURL().split(',')[1], 'base64'));
    sketch.noLoop();
  };
});
