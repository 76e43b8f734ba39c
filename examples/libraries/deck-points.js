// deck.gl: points, and picking one. It sizes its canvas through the DOM, which jsdom provides.

import './jsdom.js';
import 'softbridge/register';
import { writeFileSync } from 'node:fs';
import { Deck, OrthographicView } from '@deck.gl/core';
import { ScatterplotLayer } from '@deck.gl/layers';

const canvas = Object.assign(document.body.appendChild(document.createElement('canvas')), { width: 256, height: 256 });
const data = [
  { name: 'centre', position: [0, 0], color: [255, 128, 0] },
  { name: 'corner', position: [80, 80], color: [0, 128, 255] },
];
const layer = new ScatterplotLayer({
  data,
  getFillColor: (point) => point.color,
  getRadius: 30,
  radiusUnits: 'pixels',
  pickable: true,
});
const deck = await new Promise((resolve, onError) => {
  const view = { views: new OrthographicView(), initialViewState: { target: [0, 0, 0], zoom: 0 } };
  const made = new Deck({
    canvas,
    width: 256,
    height: 256,
    ...view,
    layers: [layer],
    onError,
    onAfterRender: () => resolve(made),
  });
});

writeFileSync('deck-points.png', Buffer.from(canvas.toDataURL().split(',')[1], 'base64'));
console.log(deck.pickObject({ x: 208, y: 208 }).object.name);
deck.finalize();
