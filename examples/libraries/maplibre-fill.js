// MapLibre GL JS: a GeoJSON fill. It needs a DOM, which jsdom provides, and a Web Worker, which runs on this thread.

import './jsdom.js';
import 'softbridge/register';
import { writeFileSync } from 'node:fs';
import * as maplibre from 'maplibre-gl';
import MapWorker from 'maplibre-gl/dist/maplibre-gl-worker.mjs';

globalThis.Worker = function Worker() {
  const { port1, port2 } = new MessageChannel();
  new MapWorker(port2);
  return Object.assign(port1, { terminate: () => port1.close() });
};
maplibre.setWorkerUrl('/worker.mjs');

const container = document.body.appendChild(document.createElement('div'));
Object.assign(container.style, { width: '256px', height: '256px' });
const data = {
  type: 'Polygon',
  coordinates: [
    [
      [-40, -30],
      [40, -30],
      [0, 40],
      [-40, -30],
    ],
  ],
};
const map = new maplibre.Map({
  container,
  style: {
    version: 8,
    sources: { land: { type: 'geojson', data } },
    layers: [
      { id: 'sea', type: 'background', paint: { 'background-color': '#0080ff' } },
      { id: 'land', type: 'fill', source: 'land', paint: { 'fill-color': '#ff8000' } },
    ],
  },
});
await map.once('idle');
writeFileSync('maplibre-fill.png', Buffer.from(map.getCanvas().toDataURL().split(',')[1], 'base64'));
process.exit(); // MapLibre keeps its workers for the next map.
