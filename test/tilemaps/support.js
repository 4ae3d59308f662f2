// Small maps, and a Lua game that loads them.
import { encodePng } from "../../dist/src/engine/bitmaps/encode-png.js";
import { assertScreen, luaGame, picture } from "../engine/support.js";
import { writeFiles } from "../support/folders.js";

export const png = (rows) => encodePng(picture(rows));

/** Three tiles of 2 × 2: a red one, a green one, and one with four colours. */
export const SHEET = png("rrggrg rrggb#");
export const TILESET =
  '<tileset firstgid="1" name="all" tilewidth="2" tileheight="2"><image source="sheet.png"/></tileset>';
export const [FLIP_X, FLIP_Y, DIAGONAL] = [2 ** 31, 2 ** 30, 2 ** 29];

const attributes = (values) =>
  Object.entries(values)
    .map(([name, value]) => ` ${name}="${value}"`)
    .join("");

/** Of 3 × 2 cells, unless `more` says otherwise. */
export function tmx(body, more = {}, tileset = TILESET) {
  const all = { orientation: "orthogonal", width: 3, height: 2, tilewidth: 2, tileheight: 2, ...more };
  return `<?xml version="1.0" encoding="UTF-8"?>\n<map${attributes(all)}>\n${tileset}\n${body}\n</map>\n`;
}

export function layer(cells, more = {}) {
  return `<layer${attributes({ name: "ground", width: 3, height: 2, ...more })}><data encoding="csv">${cells}</data></layer>`;
}

export function tiledJson(layers, more = {}) {
  const tilesets = [{ firstgid: 1, name: "all", tilewidth: 2, tileheight: 2, image: "sheet.png" }];
  return JSON.stringify({ type: "map", width: 3, height: 2, tilewidth: 2, tileheight: 2, tilesets, layers, ...more });
}

export async function mapGame({ files, ...options } = {}) {
  const game = await luaGame({ files: { "sheet.png": SHEET, ...files }, ...options });
  let maps = 0;
  return Object.assign(game, {
    /** Saves a map under a new name that says nothing of its format, and gives that. */
    put(content, others = {}) {
      writeFiles(game.root, { [`map${++maps}`]: content, ...others });
      return `map${maps}`;
    },
    /** The same, and loads it as the global `map`. */
    open: (content, others) => game.run(`map = engine.tilemaps.load("${game.put(content, others)}")`),
    shows(rows, code = "map:draw()") {
      game.run(`drawing.zoom(1) drawing.camera() drawing.clear() ${code}`);
      assertScreen(game.host, rows);
    },
    value: (expression) => JSON.parse(game.ask(`engine.json.encode(${expression})`)),
  });
}
