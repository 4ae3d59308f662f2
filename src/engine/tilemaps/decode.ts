// Picks a map's reader by its content, and serves it the other files that the map names.
import { messageOf } from "../../host/errors.js";
import { decodeText } from "../../spec/text.js";
import type { AssetLoader, AssetSource } from "../asset-source.js";
import type { SurfaceBitmap } from "../bitmaps/bitmap.js";
import { decodeImage } from "../bitmaps/decode-image.js";
import { toPixel, WHITE } from "../drawing/color.js";
import { copyOf, PIXEL_BYTES, type Surface, wholeOf } from "../drawing/surface.js";
import type { Formats } from "../formats.js";
import { decodeJson } from "../json/decode.js";
import { ENGINE_LIMITS } from "../limits.js";
import { type MapContent, prepareMap } from "./content.js";
import { ITEMS_PER_PART, type MapData, type MapFiles } from "./model.js";
import { Palette } from "./palette.js";
import { editorOf } from "./recognise.js";

/** A map of Tiled has one level. */
export interface Project {
  readonly levels: readonly MapContent[];
  readonly bytes: number;
}

/** About what an object, a property or a tile of LDtk takes. */
const ITEM_BYTES = 160;

export function decodeProject(
  bytes: Uint8Array,
  source: AssetSource,
  formats: Formats,
  loadBitmap: AssetLoader<SurfaceBitmap>,
): Project {
  const files = new NamedFiles(source, formats, loadBitmap);
  const maps = read(bytes, source.path, files, formats);
  const palette = new Palette(maps[0]?.tilesets ?? []);
  const levels = maps.map((map) => prepareMap(map, palette, files));
  return { levels, bytes: files.cells * PIXEL_BYTES + files.items * ITEM_BYTES + bytes.length };
}

function read(bytes: Uint8Array, path: string, files: MapFiles, formats: Formats): MapData[] {
  const editor = editorOf(bytes);
  if (!editor) throw new Error("this is not a map of Tiled (TMX or JSON), nor a project of LDtk.");
  const text = decodeText(bytes, path);
  if (editor === "ldtk") return formats.load("ldtk").readProject(text, path, files);
  return [formats.load("tiled").readMap(text, path, files)];
}

class NamedFiles implements MapFiles {
  cells = 0;
  items = 0;

  constructor(
    private readonly source: AssetSource,
    private readonly formats: Formats,
    private readonly loadBitmap: AssetLoader<SurfaceBitmap>,
  ) {}

  resolve(name: string, from: string): string {
    return this.source.resolve(name, from);
  }

  text(path: string, from: string): string {
    const bytes = named(path, from, () => this.source.read(path));
    // One large file can be named any number of times.
    this.countItems(ITEMS_PER_PART + bytes.length / ITEM_BYTES);
    return decodeText(bytes, path);
  }

  json(text: string, path: string): unknown {
    // Each item is an object with at most three lists. Parsing far more would take many seconds and gigabytes.
    const limit = ENGINE_LIMITS.tilemapItems;
    if (hasMore(text, "{", limit) || hasMore(text, "[", 3 * limit)) throw tooManyItems();
    try {
      return JSON.parse(text);
    } catch {
      // The engine's own parser is slower, but names the line, and in the same words everywhere.
      return decodeJson(text, path, () => {});
    }
  }

  image(name: string | Uint8Array, from: string, transparent?: number): Surface {
    const image = typeof name === "string" ? this.load(this.resolve(name, from), from) : this.embedded(name);
    if (transparent === undefined) return image;
    this.countCells(image.words.length);
    const [copy, key] = [copyOf(wholeOf(image)), toPixel(transparent & WHITE, 1)];
    for (let at = 0; at < copy.words.length; at++) if (copy.words[at] === key) copy.words[at] = 0;
    return copy;
  }

  unpackZstd(packed: Uint8Array, length: number): Uint8Array {
    return this.formats.load("zstd").unpack(packed, length);
  }

  countCells(count: number): void {
    this.cells += count;
    const limit = ENGINE_LIMITS.tilemapCells;
    if (this.cells > limit) throw new RangeError(`the layers have more than ${limit} cells in all, which is the limit`);
  }

  countItems(count: number): void {
    this.items += Math.ceil(count);
    if (this.items > ENGINE_LIMITS.tilemapItems) throw tooManyItems();
  }

  private load(path: string, from: string): Surface {
    return named(path, from, () => this.source.load(this.loadBitmap, path)).area.surface;
  }

  private embedded(bytes: Uint8Array): Surface {
    const surface = decodeImage(bytes, this.formats);
    this.countCells(surface.width * surface.height);
    return surface;
  }
}

function tooManyItems(): Error {
  const limit = ENGINE_LIMITS.tilemapItems;
  return new RangeError(`there are more than ${limit} objects, properties and other items, which is the limit`);
}

function hasMore(text: string, character: string, limit: number): boolean {
  let count = 0;
  for (let at = text.indexOf(character); at >= 0 && count <= limit; at = text.indexOf(character, at + 1)) count++;
  return count > limit;
}

function named<T>(path: string, from: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    throw new Error(`"${from}" needs "${path}". ${messageOf(cause)}`, { cause });
  }
}
