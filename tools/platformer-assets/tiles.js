// The tileset: sixteen tiles of earth and sixteen of stone, by the sides that are open, and then all the rest.
import { paint, scatter } from "../sample-assets/paint.js";
import { letters } from "./palette.js";

const [SIDE, COLUMNS] = [16, 8];
const [TOP, RIGHT, BOTTOM, LEFT] = [1, 2, 4, 8];

function ground(open, inside, cover) {
  return (x, y) => {
    const depth = (side, distance) => (open & side ? distance : SIDE);
    const across = Math.min(depth(LEFT, x), depth(RIGHT, SIDE - 1 - x));
    const down = Math.min(depth(TOP, y), depth(BOTTOM, SIDE - 1 - y));
    if (across + down < 2) return undefined;
    if (across === 0 || down === 0 || across + down === 2) return 0x2b1d33;
    const fringe = 3 + Math.floor(scatter(x >> 1) * 3);
    if (open & TOP && y <= fringe + 1) return cover[y === 1 ? 0 : y < fringe ? 1 : y === fringe ? 2 : 3];
    return inside(x, y);
  };
}

const earth = (x, y) => [0xb8834e, 0x7d4f35][Math.floor(scatter(x >> 1, y) * 22)] ?? 0x96623d;
const bricks = (joint, light, dark) => (x, y) => {
  if (y % 8 === 7 || (x + (y >> 3) * 8) % 16 === 0) return joint;
  return y % 8 === 0 || scatter(x, y) < 0.06 ? light : dark;
};
const allSides = (inside, cover) => Array.from({ length: 16 }, (_, open) => ground(open, inside, cover));

function standing(rows) {
  const colorAt = letters(rows);
  return (x, y) => colorAt(x, y - SIDE + colorAt.rows);
}

const water = (phase) => (x, y) => {
  const surface = 4 + Math.round(Math.sin(((x + phase) / SIDE) * 2 * Math.PI));
  return y < surface ? undefined : y === surface ? 0xffffff : [0x2f88d8, 0.85];
};
const torch = (flame) => standing(`${flame} ......MmmM ......kBbk .......Bb .......Bb .......MM . . .`);
const door = (half) => (x, row) => {
  const y = row + half * SIDE;
  const distance = Math.hypot(x - 7.5, Math.min(y - 14, 0));
  if (distance > 8) return undefined;
  if (distance > 6) return (x + y) % 5 === 0 ? 0x8790ad : 0xd5dcea;
  return x === 11 && y >> 1 === 11 ? 0xffd83d : x % 4 === 1 || y % 10 === 7 ? 0x5a3628 : 0xa86a3c;
};

const all = [
  ...allSides(earth, [0xb5f06e, 0x7cd651, 0x3f9c4a, 0x5a3628]),
  ...allSides(bricks(0x3d4063, 0x8790ad, 0x666d94), [0xd5dcea, 0xa9b2cc, 0x8790ad, 0x3d4063]),
  letters("kkkkkkkkkkkkkkkk ccbbbbbBccbbbbbB bbbbbbbBbbbbbbbB BBBBBBBBBBBBBBBB kkkkkkkkkkkkkkkk ..kBk......kBk"),
  standing(["..w..", "..w..", ".wmM.", ".wmM.", ".wmM.", "wmmMM", "wmmMM"].map((row) => row.repeat(3)).join(" ")),
  standing("....g......g ..g.g....g.g ..gGg.g..gGg.g ..GGGGG..GGGG"),
  standing("....w ...wyw.....r ....w.....ryr ....G......r ..g.G......G.g ...GG......GG ....G......G"),
  (x, y) => {
    const depth = Math.max(6 - Math.hypot(x - 9, y - 12), 4.5 - Math.hypot(x - 4, y - 14));
    return depth < 0 ? undefined : depth < 1 ? 0x2a6b47 : scatter(x, y) < 0.25 ? 0x7cd651 : 0x3f9c4a;
  },
  standing(`..kkkkkkkkkkkk .kbbbbbbbbbbbbk .kbBBBbBBBBbbbk .kbbbbbbbbbbbbk .kbBBBBBbBBBbbk .kbbbbbbbbbbbbk
    ..kkkkkkkkkkkk ......kBBk ......kBBk ......kBBk`),
  standing(".......w ......wtT ......wtT ...t..ttT ..wtT.ttT..t ..ttT.ttT.wtT ...tTTttTttT ...TTTtTTtTT"),
  bricks(0x242540, 0x383b5c, 0x30324f),
  water(0),
  water(8),
  () => [0x2f88d8, 0.85],
  torch("........o .......oo ......oyo ......oyyo ......ocyo"),
  torch(".......o .......oo .......oyo ......oyyo ......oyco"),
  door(0),
  door(1),
];

export const tiles = paint(COLUMNS * SIDE, Math.ceil(all.length / COLUMNS) * SIDE, (x, y) =>
  all[Math.floor(y / SIDE) * COLUMNS + Math.floor(x / SIDE)]?.(x % SIDE, y % SIDE),
);
