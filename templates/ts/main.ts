// Catch the falling stars. Save this file while you play, and the game changes.
import * as engine from "engine";
import { audio, drawing, input, world } from "engine";

const [WIDTH, HEIGHT] = [drawing.width(), drawing.height()];
const BASKET_WIDTH = 48;
const BASKET_SPEED = 260;
const LIVES = 3;
const [NIGHT, HILL, GOLD, MINT, ROSE] = [0x151632, 0x232650, 0xffd25e, 0x6fe3c1, 0xff6b8b];

let score = 0;
let lives = LIVES;
const basket = world.spawn({ x: WIDTH / 2, y: HEIGHT - 24, width: BASKET_WIDTH, height: 8, tags: ["basket"] });

engine.timers.every(0.9, () => {
  if (lives === 0) return;
  const x = engine.random.number(8, WIDTH - 16);
  world.spawn({ x, y: -8, vy: 60 + score * 4, width: 8, height: 8, tags: ["star"] });
});

world.onOverlap("basket", "star", (_, star) => {
  star.destroy();
  score++;
  audio.tone(520 + (score % 8) * 60, 0.12, { waveform: "triangle", fade: true });
});

function miss(star: engine.Entity): void {
  star.destroy();
  lives--;
  audio.tone(180, 0.3, { slideTo: 60, fade: true });
  if (lives === 0) for (const other of world.all("star")) other.destroy();
}

engine.onUpdate((dt) => {
  let { x } = basket;
  if (input.held("left")) x -= BASKET_SPEED * dt;
  if (input.held("right")) x += BASKET_SPEED * dt;
  if (input.mouseHeld()) x = input.mouseX() - BASKET_WIDTH / 2;
  basket.x = Math.max(0, Math.min(x, WIDTH - BASKET_WIDTH));

  for (const star of world.all("star")) if (star.alive && star.y > HEIGHT) miss(star);
  if (lives === 0 && (input.pressed("space") || input.mousePressed())) {
    score = 0;
    lives = LIVES;
  }
});

engine.onDraw(() => {
  drawing.clear(NIGHT);
  for (let i = 1; i <= 40; i++) drawing.pixel((i * i * 37) % WIDTH, (i * 53) % HEIGHT, 0xffffff, 0.4);
  drawing.fillCircle(70, HEIGHT + 90, 140, HILL);
  drawing.fillCircle(260, HEIGHT + 130, 165, HILL);

  for (const star of world.all("star")) {
    const [x, y] = [star.x + 4, star.y + 4];
    drawing.fillCircle(x, y, 8, GOLD, 0.15);
    drawing.fillTriangle(x - 5, y + 3, x + 5, y + 3, x, y - 6, GOLD);
    drawing.fillTriangle(x - 5, y - 3, x + 5, y - 3, x, y + 6, GOLD);
  }
  drawing.fillRect(basket.x, basket.y, basket.width, basket.height, MINT);

  drawing.text(String(score), 8, 8, GOLD, { scale: 2 });
  for (let life = 1; life <= lives; life++) drawing.fillCircle(WIDTH - life * 12, 14, 4, ROSE);
  if (lives === 0) {
    drawing.text("GAME OVER", WIDTH / 2, 90, ROSE, { scale: 3, align: "center" });
    drawing.text("Press space to play again", WIDTH / 2, 125, 0xffffff, { align: "center" });
  }
});

// Other scripts can ask for this, as the tests do.
engine.services.provide("status", () => ({ score, lives }));
