// Maps in Tiled's JSON form, from rows of letters: "#" is a wall, "-" a ledge, and "_" a tile whose lower half has a box.
import { encodePng } from "../../dist/src/engine/bitmaps/encode-png.js";

export function roomFiles(rows, side = 8) {
  const lines = rows.trim().split(/\s+/);
  const [width, height] = [lines[0].length, lines.length];
  const half = { objects: [{ id: 1, x: 0, y: side / 2, width: side, height: side / 2 }], type: "objectgroup" };
  const sizes = { tilewidth: side, tileheight: side };
  const tiles = [
    { id: 1, type: "ledge" },
    { id: 2, objectgroup: half },
  ];
  const data = [...lines.join("")].map((letter) => ".#-_".indexOf(letter));
  const map = {
    type: "map",
    orientation: "orthogonal",
    width,
    height,
    ...sizes,
    tilesets: [{ firstgid: 1, name: "t", image: "t.png", columns: 3, tilecount: 3, ...sizes, tiles }],
    layers: [{ type: "tilelayer", name: "ground", width, height, data }],
  };
  const image = { width: 3 * side, height: side, pixels: new Uint8Array(12 * side * side) };
  return { "room.tmj": JSON.stringify(map), "t.png": encodePng(image) };
}
