// What lies behind a level, and the light in a dark one.
import { paint, ramp, scatter } from "../sample-assets/paint.js";

const WIDTH = 320;

/** It joins up with itself from side to side. */
const wave = (x, ...sizes) =>
  sizes.reduce((sum, size, index) => sum + size * Math.sin((x / WIDTH) * 2 * Math.PI * (2 * index + 1) + size), 0);

function isCloud(x, y) {
  return [0, 1, 2, 3].some((cloud) => {
    const [left, base] = [16 + cloud * 76, 24 + Math.floor(scatter(cloud) * 44)];
    return y <= base && [5, 9, 7, 4].some((radius, puff) => Math.hypot(x - left - puff * 9, y - base + 2) < radius);
  });
}

const SKY = [0x58a8f0, 0x70bcf5, 0x8ed0f8, 0xb0e2fa, 0xd8f2fa];
const sky = paint(WIDTH, 180, (x, y) => (isCloud(x, y) ? 0xffffff : ramp(SKY, y / 160, x, y)));

const hills = paint(WIDTH, 160, (x, y) => {
  const [far, near] = [34 + wave(x, 9, 13, 5, 2), 70 + wave(x, 7, 8, 3)];
  if (y > near) return y < near + 2 ? 0x8fd8a0 : 0x6cbf94;
  return y > far ? (y < far + 2 ? 0xc0e4f0 : 0x98c8e0) : undefined;
});

const glow = paint(128, 128, (x, y) => {
  const share = 1 - Math.hypot(x - 63.5, y - 63.5) / 64;
  return [0xffffff, ramp([0, 0.2, 0.45, 0.7, 0.9, 1], share, x, y)];
});

export const backdrops = { sky, hills, glow };
