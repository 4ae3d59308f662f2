// The text functions of the `drawing` interface.
import { MEGABYTE } from "../../host/limits.js";
import type { EngineContext } from "../context.js";
import type { Canvases } from "../drawing/canvases.js";
import { toPixel } from "../drawing/color.js";
import type { DrawingApi, TextOptions } from "../generated/api.js";
import { ENGINE_LIMITS } from "../limits.js";
import { BuiltInFace, type BuiltInGlyphs } from "./built-in/built-in-face.js";
import { Cache } from "./cache.js";
import type { Face } from "./face.js";
import type { LoadedFont } from "./font.js";
import { type Layout, layOut, WORK_PER_CHARACTER } from "./layout.js";
import { Painter } from "./paint.js";
import { type Stamp, stampOf } from "./stamp.js";
import { Typeface } from "./typeface.js";

export type TextApi = Pick<DrawingApi, "text" | "textWidth" | "measureText">;

const [GLYPH_CACHE_BYTES, LAYOUT_CACHE_BYTES] = [32 * MEGABYTE, 4 * MEGABYTE];
/** About what the caches spend on an entry or a line, and on a character. */
const [ENTRY_BYTES, CHARACTER_BYTES] = [250, 64];
/** Pixels that are drawn before the script is charged for them. */
const WORK_AT_ONCE = 1 << 20;
const PLAIN: TextOptions = {
  scale: 1,
  align: "left",
  alpha: 1,
  font: undefined,
  width: undefined,
  lineHeight: undefined,
};

export function createText(context: EngineContext, canvases: Canvases, glyphs: BuiltInGlyphs): TextApi {
  const { core, effort, formats } = context;
  const builtIn = new Typeface([], new BuiltInFace(glyphs), formats);
  const [glyphCache, layoutCache] = [new Cache(GLYPH_CACHE_BYTES), new Cache(LAYOUT_CACHE_BYTES)];
  const { said } = core.state.keep({ said: new Set<string>() });

  const typefaceOf = ({ font }: TextOptions): Typeface => (font ? (font as LoadedFont).typeface() : builtIn);

  function layoutOf(typeface: Typeface, text: string, { width, scale }: TextOptions): Layout {
    effort.spend(text.length * WORK_PER_CHARACTER);
    checkLength(text);
    if (width !== undefined && !(width >= 0)) throw new RangeError(`the width of text is at least 0, not ${width}`);
    const limit = width === undefined || scale === 0 ? Number.POSITIVE_INFINITY : Math.floor(width / scale);
    // Keeping a plain line of the built-in font would cost more than setting it again.
    const isPlain = typeface === builtIn && limit === Number.POSITIVE_INFINITY;
    const layout = isPlain ? layOut(typeface, text, limit, effort) : keptLayout(typeface, text, limit);
    for (const warning of layout.warnings) {
      if (said.size < said.add(warning).size) core.log(warning, "warn");
    }
    return layout;
  }

  function keptLayout(typeface: Typeface, text: string, limit: number): Layout {
    const isWrapped = limit !== Number.POSITIVE_INFINITY;
    const [kept, key] = isWrapped ? [typeface.layouts.wrapped, `${limit} ${text}`] : [typeface.layouts.plain, text];
    const known = kept.get(key);
    if (known) return known;
    const layout = layOut(typeface, text, limit, effort);
    return layoutCache.put(kept, key, layout, (1 + layout.lines.length) * ENTRY_BYTES + text.length * CHARACTER_BYTES);
  }

  function newStamp(face: Face, glyph: number): Stamp {
    const stamp = stampOf(face.draw(glyph));
    glyphCache.put(face.drawn, glyph, stamp, 2 * ENTRY_BYTES + stamp.runs.byteLength + (stamp.dots?.byteLength ?? 0));
    // It costs no fuel, since whether it happens depends on the cache.
    effort.spend(Math.ceil(face.size * face.size) * WORK_PER_CHARACTER, 0);
    return stamp;
  }

  const lineHeightOf = ({ first }: Typeface, { lineHeight, scale }: TextOptions): number =>
    lineHeight ?? first.lineHeight * scale;

  return {
    text(text, x, y, color, options = PLAIN) {
      const tint = toPixel(color, options.alpha);
      const typeface = typefaceOf(options);
      const { lines } = layoutOf(typeface, text, options);
      const canvas = canvases.ready();
      const { zoom } = canvas;
      const scale = options.scale * zoom;
      const share = options.align === "left" ? 0 : options.align === "center" ? 0.5 : 1;
      const step = lineHeightOf(typeface, options) * zoom;
      const baseline = typeface.first.capHeight;
      const reach = typeface.reach * scale;
      const painter = new Painter(canvas, scale, tint);
      for (let index = 0; index < lines.length; index++) {
        const line = lines[index] as Layout["lines"][number];
        const column = canvas.column(x) - Math.floor(line.width * scale * share);
        const row = canvas.row(y) + (index && Math.floor(index * step));
        if (!(row + reach > canvas.top && row - reach < canvas.bottom)) continue;
        painter.moveTo(column, row);
        for (const { face, glyph, x, y } of line.glyphs) {
          painter.paint(face.drawn.get(glyph) ?? newStamp(face, glyph), x, baseline + y);
          if (canvas.work > WORK_AT_ONCE) canvases.ready();
        }
      }
    },
    textWidth: (text, scale) => layoutOf(builtIn, text, PLAIN).width * scale,
    measureText(text, options = PLAIN) {
      const typeface = typefaceOf(options);
      const { lines, width } = layoutOf(typeface, text, options);
      const height = lines.length * lineHeightOf(typeface, options);
      return { width: width * options.scale, height, lines: lines.map((line) => line.text) };
    },
  };
}

export function checkLength({ length }: string): void {
  const limit = ENGINE_LIMITS.textCharacters;
  if (length > limit) throw new RangeError(`text has at most ${limit} characters, and this has ${length}`);
}
