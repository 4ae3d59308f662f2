// Reads the JSON that Aseprite and TexturePacker export, in its hash and array forms, and Phaser's with several images.
import { decodeJson } from "../json/decode.js";
import { ENGINE_LIMITS } from "../limits.js";

/** Where one frame's pixels lie in an image, and where they belong in the frame as it was drawn. */
export interface AtlasFrame {
  readonly name: string;
  readonly image: string | undefined;
  readonly x: number;
  readonly y: number;
  /** Before any turn. */
  readonly width: number;
  readonly height: number;
  /** It lies in the image turned a quarter clockwise. */
  readonly isTurned: boolean;
  /** What was trimmed off. */
  readonly left: number;
  readonly top: number;
  readonly fullWidth: number;
  readonly fullHeight: number;
  readonly seconds: number | undefined;
}

export interface AtlasTag {
  readonly name: string;
  readonly from: number;
  readonly to: number;
  readonly isReversed: boolean;
  readonly isPingPong: boolean;
  /** 0 for ever. */
  readonly passes: number;
}

export interface Atlas {
  readonly frames: readonly AtlasFrame[];
  readonly tags: readonly AtlasTag[];
  /** TexturePacker's own lists of frames, by their names. */
  readonly sequences: readonly (readonly [name: string, frames: readonly string[]])[];
}

type Fields = Readonly<Record<string, unknown>>;

const DIRECTIONS = ["forward", "reverse", "pingpong", "pingpong_reverse"];
const STRING_OR_BRACKET = /"[^"\\]*(?:\\.[^"\\]*)*"|[{}[\]]/g;

export function readAtlas(text: string): Atlas {
  decodeJson(text, "its JSON", () => undefined); // for its errors and limits
  const file = fieldsOf(JSON.parse(withNumberedFrames(text)));
  const meta = fieldsOf(file.meta);
  const pages = Array.isArray(file.textures) ? file.textures.map(fieldsOf) : [{ ...meta, frames: file.frames }];
  const frames = pages.flatMap(({ frames, image }) =>
    namedFrames(frames).map(([name, frame]) => readFrame(name, frame, typeof image === "string" ? image : undefined)),
  );
  if (frames.length === 0) throw new Error('it has no "frames", so it is no export of Aseprite or TexturePacker');
  const limit = ENGINE_LIMITS.framesPerSheet;
  if (frames.length > limit) throw new RangeError(`it has ${frames.length} frames, and the limit is ${limit}`);
  return {
    frames,
    tags: listOf(meta.frameTags).map((tag) => readTag(fieldsOf(tag))),
    sequences: Object.entries(fieldsOf(file.animations)).map(([name, list]) => [name, listOf(list).map(String)]),
  };
}

/** Tags count frames in the file's order. An object would put a key such as "100" first, and keep one of two alike. */
function withNumberedFrames(text: string): string {
  let [depth, count, key, isInHash] = [0, 0, "", false];
  return text.replace(STRING_OR_BRACKET, (token) => {
    if (token.length === 1) depth += token === "{" || token === "[" ? 1 : -1;
    if (token.length === 1 && depth === 2 && "{[".includes(token)) isInHash = token === "{" && key === '"frames"';
    if (token.length > 1 && depth === 1) key = token;
    return token.length > 1 && depth === 2 && isInHash ? `"${count++} ${token.slice(1)}` : token;
  });
}

function namedFrames(frames: unknown): [string, Fields][] {
  if (Array.isArray(frames)) return frames.map(fieldsOf).map((frame, at) => [String(frame.filename ?? at), frame]);
  return Object.entries(fieldsOf(frames)).map(([key, frame]) => [key.slice(key.indexOf(" ") + 1), fieldsOf(frame)]);
}

function readFrame(name: string, fields: Fields, image: string | undefined): AtlasFrame {
  const number = (part: string, key: string, fallback?: number, least = 0): number =>
    whole(`${part}.${key} of the frame "${name}"`, fieldsOf(fields[part])[key] ?? fallback, least);
  const [width, height] = [number("frame", "w"), number("frame", "h")];
  // Aseprite's inner padding makes a frame larger than its pixels, by as much on each side.
  const spare = width - number("spriteSourceSize", "w", width);
  const padding =
    spare > 0 && spare % 2 === 0 && spare === height - number("spriteSourceSize", "h", height) ? spare / 2 : 0;
  const isTrimmed = fields.trimmed !== false || padding > 0;
  const offset = (key: string): number =>
    isTrimmed ? number("spriteSourceSize", key, 0, -ENGINE_LIMITS.bitmapSide) : 0;
  const full = (key: string, size: number): number => (isTrimmed && number("sourceSize", key, size)) || size;
  const { duration } = fields;
  return {
    name,
    image,
    x: number("frame", "x") + padding,
    y: number("frame", "y") + padding,
    width: width - 2 * padding,
    height: height - 2 * padding,
    isTurned: fields.rotated === true,
    left: offset("x"),
    top: offset("y"),
    fullWidth: full("w", width),
    fullHeight: full("h", height),
    seconds: duration === undefined ? undefined : whole(`the duration of the frame "${name}"`, duration, 1) / 1000,
  };
}

function readTag({ name = "", from, to, direction = "forward", repeat = 0 }: Fields): AtlasTag {
  const of = `of the tag "${name}"`;
  if (typeof direction !== "string" || !DIRECTIONS.includes(direction)) {
    throw new Error(`the direction ${of} is not one of ${DIRECTIONS.join(", ")}`);
  }
  return {
    name: String(name),
    from: whole(`"from" ${of}`, from, 0),
    to: whole(`"to" ${of}`, to, 0),
    isReversed: direction.endsWith("reverse"),
    isPingPong: direction.startsWith("pingpong"),
    passes: whole(`"repeat" ${of}`, typeof repeat === "string" ? Number(repeat) : repeat, 0),
  };
}

function whole(what: string, value: unknown, least: number): number {
  if (Number.isInteger(value) && (value as number) >= least && (value as number) < 2 ** 31) return value as number;
  throw new Error(`${what} ${value === undefined ? "is missing" : `is not a whole number from ${least} up`}`);
}

function fieldsOf(value: unknown): Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value) ? (value as Fields) : {};
}

function listOf(value: unknown): readonly unknown[] {
  return Array.isArray(value) ? value : [];
}
