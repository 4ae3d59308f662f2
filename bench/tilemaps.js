// Drawing a map costs what is on screen: the same 640 × 480 of a map, and of one 100 times as large.
import { deflateSync } from "node:zlib";
import { createHost } from "trestle-engine";
import { encodePng } from "../dist/src/engine/bitmaps/encode-png.js";
import { atMost, median, onError, table } from "./measure.js";

const [SMALL, LARGE, CELL] = [96, 960, 16];
const [FRAMES, WARM_ROUNDS, ROUNDS] = [40, 8, 21];

async function cpuMs(work) {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

function sheet() {
  const pixels = Uint8Array.from({ length: 64 * 64 * 4 }, (_, at) => (at % 4 === 3 ? 255 : at * 7));
  return encodePng({ width: 64, height: 64, pixels });
}

/** The pattern repeats every 16 cells, so that both sizes show the same picture. */
const tileAt = (column, row) => 1 + ((column * 5 + row * 3) & 15);

function squares(side, step, make) {
  const count = side / step;
  return Array.from({ length: count * count }, (_, at) => make((at % count) * step, Math.floor(at / count) * step));
}

function cells(x, y, side) {
  const words = Uint32Array.from(squares(side, 1, (column, row) => tileAt(x + column, y + row)));
  return { x, y, width: side, height: side, data: deflateSync(words).toString("base64") };
}

function tiled(side, layer, more) {
  const tilesets = [{ firstgid: 1, name: "all", image: "tiles.png", tilewidth: CELL, tileheight: CELL }];
  const layers = [{ type: "tilelayer", name: "all", encoding: "base64", compression: "zlib", ...layer }];
  return { width: side, height: side, tilewidth: CELL, tileheight: CELL, tilesets, layers, ...more };
}

function ldtk(side) {
  const gridTiles = squares(side, 2, (x, y) => ({ px: [x * CELL, y * CELL], src: [(tileAt(x, y) & 3) * CELL, 0] }));
  const size = { __cWid: side, __cHei: side, __gridSize: CELL };
  const layer = { __identifier: "all", __type: "Tiles", layerDefUid: 1, __tilesetDefUid: 2, ...size, gridTiles };
  const tilesets = [{ uid: 2, relPath: "tiles.png", pxWid: 64, pxHei: 64, tileGridSize: CELL }];
  const levels = [{ identifier: "all", pxWid: side * CELL, pxHei: side * CELL, layerInstances: [layer] }];
  return { jsonVersion: "1.5.3", defs: { layers: [{ uid: 1 }], tilesets }, levels };
}

const objects = (side) => squares(side, 4, (x, y) => ({ gid: tileAt(x, y), x: x * CELL, y: y * CELL }));
const MAPS = {
  Tiles: (side) => tiled(side, cells(0, 0, side)),
  Infinite: (side) => tiled(side, { chunks: squares(side, 16, (x, y) => cells(x, y, 16)) }, { infinite: true }),
  Isometric: (side) => tiled(side, cells(0, 0, side), { orientation: "isometric" }),
  Hexagonal: (side) => tiled(side, cells(0, 0, side), { orientation: "hexagonal", hexsidelength: 8 }),
  "Tile objects": (side) => tiled(side, { type: "objectgroup", objects: objects(side) }),
  LDtk: ldtk,
};

const SCRIPT = `
  local engine = require("engine")
  local map = engine.tilemaps.load("map.json")
  engine.on_draw(function()
    engine.drawing.camera(map.width // 2 - 320, map.height // 2 - 240)
    map:draw()
  end)`;

const rows = [];
for (const [name, make] of Object.entries(MAPS)) {
  const [hosts, loads] = [[], []];
  for (const side of [SMALL, LARGE]) {
    const files = { "main.lua": SCRIPT, "tiles.png": sheet(), "map.json": JSON.stringify(make(side)) };
    const host = await createHost({ files, width: 640, height: 480, onError });
    loads.push(await cpuMs(() => host.load("main.lua")));
    hosts.push(host);
  }
  const samples = hosts.map(() => []);
  for (let round = 0; round < WARM_ROUNDS + ROUNDS; round++) {
    for (const [index, host] of hosts.entries()) samples[index].push((await cpuMs(() => host.step(FRAMES))) / FRAMES);
  }
  const [small, large] = samples.map((each) => median(each.slice(WARM_ROUNDS)));
  rows.push([name, small, large, atMost(large / small, 1.2), loads[1]]);
  for (const host of hosts) host.dispose();
}
const head = ["", `${SMALL} × ${SMALL}`, `${LARGE} × ${LARGE}`, "times as much", "loading the large one"];
table("A frame that draws 640 × 480 of a map, in ms of processor time", head, rows);
