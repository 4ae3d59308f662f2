// Compares the screen with a stored picture.
import { decodePng } from "../engine/bitmaps/decode-png.js";
import { encodePng } from "../engine/bitmaps/encode-png.js";
import { PIXEL_BYTES, type Picture } from "../engine/drawing/surface.js";
import { messageOf } from "../host/errors.js";
import { gamePath } from "../host/paths.js";
import type { WritableFolder } from "../host/platform.js";

const MARK = [255, 0, 255, 255];
/** How much of its brightness a matching pixel keeps in the picture of the difference. */
const FADE = 0.3;

/** What a failed comparison leaves beside the stored picture. */
export function isMismatchPicture(path: string): boolean {
  return /\.(actual|diff)\.png$/.test(path);
}

/** Throws unless they match. With `update` it stores the screen instead, and gives whether it had to. */
export function matchScreen(screen: Picture, folder: WritableFolder, given: string, update: boolean): boolean {
  const path = gamePath(given);
  if (!/\.png$/i.test(path) || isMismatchPicture(path)) {
    throw new Error(`the path "${path}" must end in .png, and not in .actual.png or .diff.png`);
  }
  const [actualPath, diffPath] = ["actual", "diff"].map((kind) => path.replace(/png$/i, `${kind}.png`)) as [
    string,
    string,
  ];
  const mismatch = findMismatch(screen, folder.read(path), path);
  folder.remove(diffPath);
  if (!mismatch || update) {
    if (mismatch) folder.write(path, encodePng(screen));
    folder.remove(actualPath);
    return mismatch !== undefined;
  }
  folder.write(actualPath, encodePng(screen));
  if (mismatch.picture) folder.write(diffPath, encodePng(mismatch.picture));
  const pictures = mismatch.picture ? `${actualPath} and ${diffPath}` : actualPath;
  throw new Error(`${mismatch.problem}.\nLook at ${pictures}. If the screen is right, accept it with --update.`);
}

interface Mismatch {
  readonly problem: string;
  readonly picture?: Picture;
}

function findMismatch(screen: Picture, file: Uint8Array | undefined, path: string): Mismatch | undefined {
  if (!file) return { problem: `there is no picture ${path} yet` };
  let stored: Picture;
  try {
    stored = decodePng(file);
  } catch (error) {
    return { problem: `${path} cannot be read: ${messageOf(error).replace(/\.$/, "")}` };
  }
  const [size, storedSize] = [screen, stored].map(({ width, height }) => `${width}×${height}`);
  if (size === storedSize && Buffer.compare(screen.pixels, stored.pixels) === 0) return undefined;
  const { picture, count, first } = difference(screen, stored);
  if (size !== storedSize) return { problem: `the screen is ${size}, and ${path} is ${storedSize}`, picture };
  return {
    problem: `the screen differs from ${path} in ${count} pixel${count > 1 ? "s" : ""}, first at ${first}`,
    picture,
  };
}

/** The screen in dim grey, with each pixel that differs in magenta. */
function difference(screen: Picture, stored: Picture): { picture: Picture; count: number; first: string } {
  const { width, height } = screen;
  const pixels = new Uint8Array(screen.pixels.length);
  let [count, first] = [0, ""];
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += PIXEL_BYTES) {
      const own = screen.pixels.subarray(at, at + PIXEL_BYTES);
      const from = (y * stored.width + x) * PIXEL_BYTES;
      if (x < stored.width && own.every((value, channel) => value === stored.pixels[from + channel])) {
        const [red = 0, green = 0, blue = 0] = own;
        const grey = ((red + green + blue) / 3) * FADE;
        pixels.set([grey, grey, grey, 255], at);
      } else {
        pixels.set(MARK, at);
        if (count++ === 0) first = `(${x}, ${y})`;
      }
    }
  }
  return { picture: { width, height, pixels }, count, first };
}
