// The backdrop. Every layer but the sky and the train repeats after one screen's width.
import { paint, ramp, scatter } from "./paint.js";

const WIDTH = 320;
const HORIZON = 184;
const SUN = { x: 206, y: 128, radius: 34 };
const SKY = [
  0x171040, 0x1f134c, 0x2b1759, 0x3b1c66, 0x4f2170, 0x672878, 0x83307d, 0xa23a7e, 0xc2477b, 0xdd5a75, 0xf0736d,
  0xfb9068, 0xffb06c,
];
const SUNLIGHT = [0xfff6cf, 0xffeaa6, 0xffd987, 0xffc274];
const LAKE = [0xf08a72, 0xcf5f78, 0x9e447b, 0x703273, 0x4b2563, 0x321b52];

const wave = (x, periods, phase) => Math.sin((x / WIDTH) * periods * 2 * Math.PI + phase);
/** How far `x` is to the right of `centre`, the short way round. */
const offset = (x, centre) => ((x - centre + WIDTH * 1.5) % WIDTH) - WIDTH / 2;

const sky = paint(WIDTH, 240, (x, y) => {
  if (y >= HORIZON) return ramp(LAKE, (y - HORIZON) / 50, x >> 2, y, 1);
  const fromSun = Math.hypot(x - SUN.x, y - SUN.y) - SUN.radius;
  if (fromSun < 0) return ramp(SUNLIGHT, (y - SUN.y + SUN.radius) / (2 * SUN.radius), x, y);
  if (scatter(x, y) < 0.006 * (1 - y / 85)) return scatter(y, x) < 0.3 ? 0xf4e6ff : 0x8f78c4;
  return ramp(SKY, y / 180 + 0.26 * Math.exp(-fromSun / 26), x, y);
});

/** Heaps of round puffs on a flat base, lit from below. */
const clouds = paint(WIDTH, 130, (x, y) => {
  const banks = [
    { centre: 50, base: 58, puffs: 8, colors: [0x5c2b7c, 0x7d3585, 0xd05f8c] },
    { centre: 225, base: 40, puffs: 6, colors: [0x432372, 0x5c2b7c, 0xa84b8c] },
    { centre: 150, base: 98, puffs: 7, colors: [0xa8448a, 0xd15c86, 0xffa384] },
    { centre: 292, base: 120, puffs: 5, colors: [0xd15c86, 0xf07c80, 0xffc48f] },
  ];
  for (const { centre, base, puffs, colors } of banks) {
    const [across, up] = [offset(x, centre), base - y];
    if (up < 0) continue;
    if (up < 2 && Math.abs(across) < puffs * 6 + up * 4) return colors[2];
    for (let puff = 0; puff < puffs; puff++) {
      const place = puff - (puffs - 1) / 2;
      const radius = 4 + (1 - Math.abs(place) / (puffs / 2)) * 7 + scatter(puff, centre) * 3;
      if (Math.hypot((across - place * 10) / 1.4, up - 1) < radius) return ramp(colors, 0.8 - up / 13, x, y);
    }
  }
});

const PEAKS = [
  [18, 40],
  [62, 54],
  [104, 33],
  [150, 43],
  [196, 26],
  [238, 36],
  [282, 48],
];

const mountains = paint(WIDTH, 56, (x, y) => {
  const heights = PEAKS.map(([centre, height]) => height - Math.abs(offset(x, centre)) * 0.72);
  const tallest = Math.max(...heights);
  if (56 - y > tallest + wave(x, 31, 0) * 0.9 + wave(x, 53, 1) * 0.5) return undefined;
  const isLit = offset(x, PEAKS[heights.indexOf(tallest)][0]) > Math.sin(y * 0.45) * 2.5 + Math.sin(y * 0.17) * 3;
  return ramp(
    isLit ? [0xb04c86, 0xb04c86, 0xbc5583, 0xd06680] : [0x7c3680, 0x883a81, 0x9f4582, 0xc25b80],
    y / 56,
    x,
    y,
  );
});

function pines(x, up, spacing, groundAt, heightOf) {
  for (let tree = 0; tree < WIDTH / spacing; tree++) {
    const centre = Math.floor((tree + scatter(tree, spacing) * 0.8) * spacing);
    const below = Math.floor(groundAt(centre) + heightOf(tree, centre)) - up;
    if (below >= 0 && Math.abs(offset(x, centre)) <= below * 0.22 + (below % 4) * 0.42) return true;
  }
  return up < groundAt(x);
}

/** The far shore stands on row 26, and is mirrored in the lake below it. */
const shore = paint(WIDTH, 46, (x, y) => {
  const groundAt = (at) => 7 + wave(at, 2, 0.6) * 5 + wave(at, 5, 2) * 2;
  const isLand = (at, up) => pines(at, up, 5, groundAt, (tree) => 3 + scatter(tree) * 6);
  if (y < 26) return isLand(x, 26 - y) ? 0x58296f : undefined;
  if (y === 26) return 0xffb98a;
  return y % 3 !== 0 && isLand(x + (y % 2) * 2, (y - 26) * 1.3) ? [0x58296f, 0.55] : undefined;
});

/** Timber towers under a deck. They meet the water at row 46. */
const bridge = paint(WIDTH, 66, (x, y) => {
  const isTimber = (at, row) => {
    if (row < 7) return row >= 3 && (row !== 5 || at % 4 === 0);
    const across = Math.abs((at % 40) - 19.5);
    const half = 5 + (row - 7) * 0.16;
    const storey = (row - 7) % 13;
    const isBrace = Math.abs(across - Math.abs(storey / 6.5 - 1) * half) < 0.6 || storey === 12;
    return Math.abs(across - half) < 1 || (across < half && isBrace) || (row < 18 && Math.abs(across - 24 + row) < 1);
  };
  if (y === 3) return 0xc8607a;
  if (y < 46) return isTimber(x, y) ? 0x2c1749 : undefined;
  const isMirrored = y % 2 === 0 && isTimber(x + Math.round(Math.sin(y * 1.7) + 1), 91 - y);
  return isMirrored ? [0x2c1749, 0.6 - (y - 46) / 40] : undefined;
});

const LOCOMOTIVE = [
  "#########..........###..",
  ".#######............#...",
  ".#oo#oo#...##..#....#...",
  ".#oo#oo################.",
  ".######################o",
  ".######################.",
  "#######################.",
  ".###..###..###...##..###",
];
const CARRIAGE = [
  "........................",
  "..####################..",
  ".######################.",
  ".##oo#oo#oo#oo#oo#oo###.",
  ".##oo#oo#oo#oo#oo#oo###.",
  ".######################.",
  "########################",
  "...##.##........##.##...",
];
const train = paint(120, 8, (x, y) => ({ "#": 0x24133f, o: 0xffd97a })[(x < 96 ? CARRIAGE : LOCOMOTIVE)[y][x % 24]]);

const forest = paint(WIDTH, 44, (x, y) => {
  const groundAt = (at) => 4 + wave(at, 1, 1) * 3;
  const heightOf = (tree, at) => 4 + (wave(at, 1, 1) + 1) ** 2 * (3 + scatter(tree, 3) * 5);
  return pines(x, 44 - y, 10, groundAt, heightOf) ? 0x130b29 : undefined;
});

export const scenery = { sky, clouds, mountains, shore, bridge, train, forest };
