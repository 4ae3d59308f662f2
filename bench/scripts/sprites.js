import { bitmaps, drawing, onDraw } from "engine";

const image = bitmaps.load("sprite.png");
const sprites = Array.from({ length: 10_000 }, (_, i) => ({
  x: ((i * 37) % 624) + 0.5,
  y: ((i * 91) % 464) + 0.5,
  vx: (i % 7) - 3.25,
  vy: (i % 5) - 2.25,
}));

onDraw(() => {
  const draw = drawing.bitmap;
  drawing.clear(0x102030);
  for (const s of sprites) {
    const x = s.x + s.vx;
    const y = s.y + s.vy;
    if (x < 0 || x > 624) s.vx = -s.vx;
    if (y < 0 || y > 464) s.vy = -s.vy;
    s.x = x;
    s.y = y;
    draw(image, x, y);
  }
});
