// PixiJS: batched sprites, vector graphics, a stencil mask, blend modes and filters.

import {
  Application,
  BlurFilter,
  BufferImageSource,
  ColorMatrixFilter,
  Container,
  Graphics,
  Sprite,
  Texture,
  TilingSprite,
} from 'pixi.js';
import { paintPixels } from '../scenes/support/random.js';

function paintTexture(size, paint) {
  return new Texture({
    source: new BufferImageSource({
      resource: paintPixels(size, paint),
      width: size,
      height: size,
      format: 'rgba8unorm',
    }),
  });
}

export default async (canvas) => {
  const { width, height } = canvas;
  const app = new Application();
  await app.init({ canvas, width, height, background: 0x141a28, autoStart: false });

  const weave = paintTexture(64, (u, v) => [
    0.1,
    0.12 + 0.06 * Math.sin(u * 2 * Math.PI),
    0.2 + 0.08 * Math.sin(v * 2 * Math.PI),
  ]);
  const backdrop = app.stage.addChild(new TilingSprite({ texture: weave, width, height }));

  const spark = paintTexture(32, (u, v) => Array(3).fill(Math.max(0, 1 - 2 * Math.hypot(u - 0.5, v - 0.5))));
  const swarm = app.stage.addChild(new Container({ x: 640, y: 360 }));
  for (let i = 0; i < 600; i++) {
    const [angle, radius] = [i * 2.4, 14 * Math.sqrt(i)];
    const tint = [0xff8040, 0x40c0ff, 0x80ff90][i % 3];
    swarm.addChild(
      new Sprite({
        texture: spark,
        anchor: 0.5,
        blendMode: 'add',
        tint,
        x: radius * Math.cos(angle),
        y: radius * Math.sin(angle),
      }),
    );
  }
  swarm.mask = app.stage.addChild(new Graphics().star(640, 360, 7, 340, 220).fill(0xffffff));

  const card = new Graphics().roundRect(60, 80, 200, 260, 24).fill(0xe0b040).stroke({ width: 8, color: 0xffffff });
  card.filters = [new BlurFilter({ strength: 6 })];
  const rings = new Graphics()
    .circle(1120, 520, 110)
    .fill({ color: 0xd04070, alpha: 0.7 })
    .circle(1060, 440, 70)
    .fill(0x40d0a0);
  const hue = new ColorMatrixFilter();
  rings.filters = [hue];
  app.stage.addChild(card, rings);

  return (time) => {
    backdrop.tilePosition.x = time * 20;
    swarm.rotation = time * 0.3;
    hue.hue(time * 40, false);
    app.render();
  };
};
