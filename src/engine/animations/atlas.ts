// The frames of an atlas. Each gets back what was trimmed off, so it flips, turns and scales as it was drawn.

import { messageOf } from "../../host/errors.js";
import { ITEM_BYTES } from "../../host/limits.js";
import { nameOf } from "../../host/paths.js";
import { decodeText } from "../../spec/text.js";
import type { AssetSource } from "../asset-source.js";
import { decodeImage } from "../bitmaps/decode-image.js";
import { type Area, PIXEL_BYTES, partOf, Surface, wholeOf } from "../drawing/surface.js";
import type { Formats } from "../formats.js";
import { ENGINE_LIMITS } from "../limits.js";
import { megabytes } from "../quota.js";
import { timingsOf, withoutEnding } from "./atlas-timings.js";
import { type AtlasFrame, readAtlas } from "./read-atlas.js";
import type { Frames } from "./sheet.js";

export function decodeAtlas(bytes: Uint8Array, source: AssetSource, formats: Formats): Frames {
  const { path } = source;
  if (bytes.subarray(0, 64).find((byte) => byte === 0x7b) === undefined) {
    throw new Error("it is not JSON. Export a sprite sheet with JSON data, or cut an image with animations.grid");
  }
  const atlas = readAtlas(decodeText(bytes, path));
  const numbersByName = new Map<string, number>();
  for (const spell of [String, withoutEnding]) {
    for (const [frame, { name }] of atlas.frames.entries()) {
      if (!numbersByName.has(spell(name))) numbersByName.set(spell(name), frame);
    }
  }
  const [timings, steps] = timingsOf(atlas, numbersByName);

  let size = bytes.length + 4 * ITEM_BYTES * steps;
  function grow({ width, height }: { readonly width: number; readonly height: number }): void {
    size += width * height * PIXEL_BYTES;
    const limit = ENGINE_LIMITS.sheetBytes;
    if (size > limit) throw new RangeError(`its frames take more than ${megabytes(limit)} MB, which is the limit`);
  }
  for (const frame of atlas.frames) if (!isWhole(frame)) grow({ width: frame.fullWidth, height: frame.fullHeight });
  const images = new Map<string | undefined, Surface>();
  for (const { image } of atlas.frames) {
    if (!images.has(image)) grow(images.set(image, readImage(source, image, formats)).get(image) as Surface);
  }
  const areas = atlas.frames.map((frame) => cut(images.get(frame.image) as Surface, frame));

  return {
    path,
    count: areas.length,
    bytes: size,
    numbersByName,
    names: [...timings.keys()].slice(1),
    area: (frame) => areas[frame] as Area,
    timing(name) {
      const timing = timings.get(name);
      if (typeof timing === "string") throw new Error(`The animation "${name}" of "${path}" cannot play: ${timing}.`);
      return timing;
    },
  };
}

/** Exports often hold a path of the artist's machine, or a name that both files have since lost. */
function readImage(source: AssetSource, name: string | undefined, formats: Formats): Surface {
  const own = `${withoutEnding(nameOf(source.path))}.png`;
  const written = name?.replaceAll("\\", "/");
  let firstError: unknown;
  for (const each of written ? [written, nameOf(written), own] : [own]) {
    let path: string | undefined;
    let bytes: Uint8Array | undefined;
    try {
      path = source.resolve(each);
      bytes = source.read(path);
      return decodeImage(bytes, formats);
    } catch (cause) {
      if (bytes) throw new Error(`its image "${path}" cannot be read: ${messageOf(cause)}`, { cause });
      if (path !== undefined) firstError ??= cause;
    }
  }
  throw firstError;
}

function isWhole({ isTurned, left, top, width, height, fullWidth, fullHeight }: AtlasFrame): boolean {
  return !isTurned && left === 0 && top === 0 && width === fullWidth && height === fullHeight;
}

function cut(image: Surface, frame: AtlasFrame): Area {
  const { name, x, y, width, height, isTurned, left, top } = frame;
  const [across, down] = isTurned ? [height, width] : [width, height];
  if (x + across > image.width || y + down > image.height) {
    throw new RangeError(`the frame "${name}" lies outside its image of ${image.width}×${image.height}`);
  }
  if (isWhole(frame)) return partOf(wholeOf(image), x, y, width, height);
  const full = new Surface(frame.fullWidth, frame.fullHeight);
  for (let v = Math.max(-top, 0); v < Math.min(height, full.height - top); v++) {
    for (let u = Math.max(-left, 0); u < Math.min(width, full.width - left); u++) {
      const from = isTurned ? (y + u) * image.width + x + height - 1 - v : (y + v) * image.width + x + u;
      full.words[(top + v) * full.width + left + u] = image.words[from] as number;
    }
  }
  return wholeOf(full);
}
