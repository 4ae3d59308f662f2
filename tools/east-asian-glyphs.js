// Gives the formats "cjk" and "hangul" their glyphs: those of a pixel font from npm, drawn by our own reader of fonts.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import { pathToFileURL } from "node:url";

const NAME = "fusion-pixel-10px-proportional-jp";
const FONT = `node_modules/@fontsource/${NAME}/files/${NAME}-latin-400-normal.woff`;
const BUILT_IN = "dist/src/engine/text/built-in";
const CACHE = "node_modules/.cache/trestle";

/** `readerScript` gives the script of the format "opentype". The modules in dist/ must be built first. */
export function eastAsianGlyphs(readerScript) {
  return {
    name: "east-asian-glyphs",
    setup(bundler) {
      // The font counts as the input, so that its licence is found.
      bundler.onResolve({ filter: /\.glyphs$/ }, ({ path }) => ({
        path: resolve(FONT),
        pluginData: basename(path, ".glyphs"),
      }));
      bundler.onLoad({ filter: /\.woff$/ }, async ({ pluginData: format }) => ({
        contents: await cachedGlyphs(format, await readerScript()),
        loader: "binary",
      }));
    },
  };
}

async function cachedGlyphs(format, reader) {
  const inputs = [FONT, import.meta.filename, `${BUILT_IN}/east-asian.js`, `${BUILT_IN}/packed-glyphs.js`];
  const hash = inputs.reduce((all, file) => all.update(readFileSync(file)), createHash("sha256").update(reader));
  const file = `${CACHE}/${format}-${hash.digest("hex").slice(0, 16)}.glyphs`;
  if (existsSync(file)) return readFileSync(file);
  const packed = await packedGlyphs(format, reader);
  mkdirSync(CACHE, { recursive: true });
  writeFileSync(`${file}.${process.pid}`, packed);
  renameSync(`${file}.${process.pid}`, file);
  return packed;
}

async function packedGlyphs(format, reader) {
  const built = (name) => import(pathToFileURL(resolve(BUILT_IN, name)));
  const { EAST_ASIAN } = await built("east-asian.js");
  const { CAPITAL_HEIGHT } = await built("letters.js");
  const { PACKED_TOP, PACKED_ROWS, PACKED_COLUMNS, packGlyphs } = await built("packed-glyphs.js");
  const { OutlineFile } = new Function(`${reader}\nreturn format;`)();
  const font = new OutlineFile(readFileSync(FONT)).font(0, 400);
  const glyphs = [];
  for (let code = 0; code < 0x10000; code++) {
    const character = String.fromCharCode(code);
    if (!EAST_ASIAN[format].test(character) || !font.has(code)) continue;
    let advance = 0;
    font.shape(character, false, (_, units) => {
      advance += units / font.grid;
    });
    const { left = 0, top = 0, width = 0, words = [] } = font.sharpImage(font.glyphOf(code), 1 / font.grid) ?? {};
    const rows = Array(PACKED_ROWS).fill(0);
    let fits = advance > 0;
    for (let at = 0; at < words.length; at++) {
      const [x, y] = [left + (at % width), top + Math.floor(at / width) + CAPITAL_HEIGHT - PACKED_TOP];
      if (words[at] >>> 24 === 0) continue;
      fits &&= x >= 0 && x < PACKED_COLUMNS && y >= 0 && y < PACKED_ROWS;
      rows[y] |= 1 << x;
    }
    // A few signs for upright text span two lines.
    if (fits) glyphs.push({ code, advance, rows });
  }
  return packGlyphs(glyphs);
}
