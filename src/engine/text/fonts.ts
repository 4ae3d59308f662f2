// The `fonts` interface.
import type { AssetLoader } from "../asset-source.js";
import { createAssets } from "../assets.js";
import type { SurfaceBitmap } from "../bitmaps/bitmap.js";
import type { EngineContext } from "../context.js";
import type { FontOptions, FontsApi } from "../generated/api.js";
import { ENGINE_LIMITS } from "../limits.js";
import { Quota } from "../quota.js";
import type { BuiltInGlyphs } from "./built-in/built-in-face.js";
import { type DecodedFont, decodeFont } from "./decode-font.js";
import { FontFile, type FontRequest, LoadedFont } from "./font.js";

const USUAL: FontOptions = { fallbacks: [], smooth: undefined, weight: 400, face: 0 };
const HEAVIEST = 1000;

export function createFonts(
  context: EngineContext,
  loadImage: AssetLoader<SurfaceBitmap>,
  glyphs: BuiltInGlyphs,
): FontsApi {
  const { core, effort, formats } = context;
  const handles = new Quota(core, ENGINE_LIMITS.fontsPerScript, "fonts, where each size counts as one");

  const loadFile = createAssets<DecodedFont, FontFile>(context, {
    plural: "fonts",
    decode: (bytes, source) => decodeFont(bytes, source, formats, loadImage),
    byteLength: ({ byteLength }) => byteLength,
    create: (decoded) => new FontFile(decoded),
    replace(file, decoded) {
      file.decoded = decoded;
    },
    release(file) {
      for (const { end } of [...file.fonts.values()]) end();
      core.release(file);
    },
  });

  function add(key: string, request: FontRequest): LoadedFont {
    const { fonts } = request.file;
    const payer = core.calls.current;
    effort.check();
    handles.check(payer, 1);
    const font = new LoadedFont(context, glyphs, request);
    const end = (): void => {
      if (!fonts.delete(key)) return;
      handles.refund(payer, 1);
      core.release(font);
    };
    core.ownStateful(font, undefined, end);
    handles.charge(payer, 1);
    fonts.set(key, { font, end });
    return font;
  }

  return {
    load(path, size, { fallbacks: given, ...options } = USUAL) {
      const fallbacks = [...new Set((given as LoadedFont[]).flatMap(({ chain }) => chain))];
      check(size, options.weight, fallbacks.length);
      const file = loadFile(path);
      const ids = fallbacks.map((font) => core.handles.entryOf(font)?.id);
      const key = [size, options.smooth, options.weight, options.face, ...ids].join();
      return file.fonts.get(key)?.font ?? add(key, { path, file, size, options, fallbacks });
    },
  };
}

function check(size: number | undefined, weight: number, fallbacks: number): void {
  const { fontSize, fontFallbacks } = ENGINE_LIMITS;
  if (size !== undefined && !(size >= 1 && size <= fontSize)) {
    throw new RangeError(`the size of a font is from 1 to ${fontSize} pixels, not ${size}`);
  }
  if (weight < 1 || weight > HEAVIEST) throw new RangeError(`a weight is from 1 to ${HEAVIEST}, not ${weight}`);
  if (fallbacks > fontFallbacks) {
    throw new RangeError(`a font has at most ${fontFallbacks} fallbacks, with theirs, and this has ${fallbacks}`);
  }
}
