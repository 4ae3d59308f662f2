// Writes a PNG file. The same picture gives the same bytes on every machine.
import { zlibSync } from "fflate/browser";
import { PIXEL_BYTES, type Picture } from "../drawing/surface.js";
import { writeChunks } from "./png-chunks.js";

const [DEPTH, RGBA] = [8, 6];

export function encodePng({ width, height, pixels }: Picture): Uint8Array<ArrayBuffer> {
  const header = Uint8Array.of(0, 0, 0, 0, 0, 0, 0, 0, DEPTH, RGBA, 0, 0, 0);
  const view = new DataView(header.buffer);
  view.setUint32(0, width);
  view.setUint32(4, height);
  // Each row starts with its filter. None suits pixel art, whose exact repeats compress well as they are.
  const rowBytes = width * PIXEL_BYTES;
  const rows = new Uint8Array((rowBytes + 1) * height);
  for (let y = 0; y < height; y++) rows.set(pixels.subarray(y * rowBytes, (y + 1) * rowBytes), y * (rowBytes + 1) + 1);
  return writeChunks([
    { type: "IHDR", data: header },
    { type: "IDAT", data: zlibSync(rows) },
    { type: "IEND", data: new Uint8Array() },
  ]);
}
