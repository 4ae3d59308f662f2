// What flies. A picture with several frames has them side by side.
import { letterOf } from "../../dist/src/engine/text/built-in/letters.js";
import { outlined, paint, ramp, scatter, sheet } from "./paint.js";

// biome-ignore format: a palette
const COLORS = {
  w: 0xffffff, c: 0xfff1d0, C: 0xd9b49a, l: 0xff8a6b, r: 0xf0403f, R: 0xa82440, k: 0x3a2440, b: 0x8a5236, s: 0xffc8a0,
  m: 0xc9cfe0, M: 0x7d84a3, y: 0xffd83d, Y: 0xe8912d, t: 0x5ff0d0, T: 0x23a8a8, D: 0x1a6080, a: 0xcfefff, A: 0x86b8e8,
};

/** Each frame is rows of letters from `COLORS`. */
function drawn(...frames) {
  const grids = frames.map((frame) => frame.trim().split(/\s+/));
  const colorAt = outlined((x, y, frame) => COLORS[grids[frame][y]?.[x]]);
  return sheet(frames.length, grids[0][0].length + 2, grids[0].length + 2, colorAt);
}

const PLANE = `
  ...........cccccccccc.....
  ..........CCCCCCCCCCCC....
  .rr......bb..k.....k.....1
  rrrr.34..bay.k.....k.....1
  rccrr4355yss..k...k......2
  rccrrlllllllllllllllllmm.2
  .rrrrrrrrrrccrrrrrrrrrmmmy
  CCCCCRrrrrcrrcrrrrrrrrmMM2
  ...RRRRRRRRccRRRRRRRRRMM.2
  ....k......cccccccccc....1
  ..........CCCCCCCCCCCC...1
  ................k.k.......
  ................MM........`;
/** The digits are the propeller and the scarf. */
const plane = drawn(...["a.y.y", ".a.yy"].map((parts) => PLANE.replace(/\d/g, (digit) => parts[digit - 1])));

const bat = drawn(
  `t.................t
   tt...............tt
   ttt....t...t....ttt
   tTtt...tt.tt...ttTt
   tTTtt..ttttt..ttTTt
   tTDTTttwktwkttTTDTt
   .TDTDTTtttttTTDTDT.
   .T..DTTtwtwtTTD..T.
   ......DTTTTTD......
   ........TTT........
   .......D...D.......
   ...................`,
  `...................
   ...................
   .......t...t.......
   .......tt.tt.......
   .......ttttt.......
   ....tttwktwkttt....
   ..tttTTtttttTTttt..
   .ttTTDTtwtwtTDTTtt.
   ttTTDTDTTTTTDTDTTtt
   tTDTD...TTT...DTDTt
   tT.D...D...D...D.Tt
   t.................t`,
);

const WASP = `
  .kk...kkk..yykyyk...
  kyyk.kYYYkyyykyykyy.
  ywrykYyyYkyyykyykyyk
  yrrykYYYYkYYYkYYkYYkmm
  .YY..kkkk..YYkYYkY..
  ....k..k.k..........
  ...k..k...k.........`.replace(/^ *(\S+)$/gm, (_, row) => row.padEnd(22, "."));
const wasp = drawn(
  `..........waa......... ........awaaA.aa...... k.......aaaA.aaA...... .k......aAA.aA........ ${WASP}`,
  `...................... ...................... k..........waaaa...... .k......awaaaAAA...... ${WASP}`,
);

function blimpAt(x, y, frame) {
  const [across, down] = [(x - 22) / 22.5, (y - 10) / 10.5];
  if (Math.hypot(x - 12, y - 10) < 4.2) return Math.hypot(x - 11, y - 10) < 2.2 ? COLORS.R : COLORS.w;
  if (across * across + down * down < 1) {
    const rib = Math.round(x - across * (1 - down * down) * 3) % 9 === 3 ? 0.18 : 0;
    const light = [0xc8ffe8, COLORS.t, 0x38ccb8, COLORS.T, COLORS.D];
    return x < 3 ? COLORS.y : ramp(light, (down + 1) / 2 + rib - 0.04, x, y);
  }
  if (x > 36 && x < 48 && Math.abs(y - 10) < Math.min(x - 33, 10)) return x > 44 ? COLORS.Y : COLORS.y;
  if (y === 21 && (x === 16 || x === 27)) return COLORS.k;
  if (y > 21 && y < 27 && x > y - 11 && x < 31) return y === 23 && x % 3 > 0 && x < 29 ? COLORS.y : COLORS.b;
  if (y === 24 && x > 7 && x < 34) return COLORS.m;
  if (x === 34 && Math.abs(y - 24) < 1 + 2 * frame) return COLORS.a;
}
const blimp = sheet(2, 50, 29, outlined(blimpAt));

const star = drawn(`
  .....c.....
  ....ccy....
  ....cyy....
  cccccyyyyyY
  .cyyyyyyyY.
  ..yykykyY..
  ...yyyyY...
  ..yyyYyyY..
  ..yyY.YyY..
  .yY.....YY.`);

const shot = paint(14, 5, (x, y) => {
  const fromAxis = Math.abs(y - 2);
  if (fromAxis === 0) return [x > 6 ? 0xffffff : 0xffe066, Math.min(x / 6 + 0.2, 1)];
  return x > 3 * fromAxis && x < 14 - fromAxis ? [0xffc23d, fromAxis === 1 ? x / 13 : 0.25] : undefined;
});

const orb = paint(11, 11, (x, y) => {
  const distance = Math.hypot(x - 5, y - 5);
  if (distance < 4.3) return distance < 1.5 ? 0xffffff : distance < 3.3 ? 0x7dff6b : 0x12402e;
  return distance < 5.6 ? [0x7dff6b, 0.3] : undefined;
});

/** Puffs that fly apart, cool and shrink. */
const blast = sheet(8, 32, 32, (x, y, frame) => {
  const age = (frame + 1) / 8;
  let heat = -1;
  for (let puff = 0; puff < 9; puff++) {
    const reach = puff === 0 ? 0 : Math.sqrt(age) * (7 + scatter(puff) * 5);
    const radius = (puff === 0 ? 12 * (1 - age * 1.4) : 7.5 - age * 6) * Math.min(age * 5, 1);
    const distance = Math.hypot(x - 15.5 - Math.cos(puff * 0.8) * reach, y - 15.5 - Math.sin(puff * 0.8) * reach);
    if (distance < radius) heat = Math.max(heat, 1 - distance / radius);
  }
  const fire = [0xffffff, 0xfff2a8, 0xffd83d, 0xff9436, 0xf0503f, 0x8a2f55, 0x4a2550];
  return heat < 0 ? undefined : ramp(fire, age * 0.85 + 0.22 - heat * 0.6, x, y, 0.3);
});

/** The engine's own font, enlarged, slanted and gilded. */
function logoOf(name, scale) {
  const runs = [];
  let pen = 0;
  for (const letter of [...name].map(letterOf)) {
    runs.push(...letter.runs.map((run) => ({ ...run, x: pen + run.x })));
    pen += letter.width + 1;
  }
  const letters = { width: (pen - 1) * scale, height: 7 * scale };
  const isLit = (x, y) =>
    runs.some((run) => run.y === Math.floor(y / scale) && x >= run.x * scale && x < (run.x + run.length) * scale);
  const isFace = (x, y) => [0, 1, 2].some((bold) => isLit(x - bold - ((letters.height - y) >> 2), y));
  const gold = [0xffffff, 0xfff2b8, 0xffdd70, 0xffb545, 0xff8a48, 0xf85f55];
  const colorAt = (x, y) => {
    if (isFace(x, y)) return ramp(gold, y / letters.height, x, y);
    return [1, 2, 3, 4].some((depth) => isFace(x - (depth >> 1), y - depth)) ? 0x8c2458 : undefined;
  };
  return paint(letters.width + 14, letters.height + 6, outlined(colorAt));
}

export const sprites = { plane, bat, wasp, blimp, star, shot, orb, blast, logo: logoOf("DUSKWING", 5) };
