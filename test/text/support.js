// Small fonts, and a game that draws with them.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { encodePng } from "../../dist/src/engine/bitmaps/encode-png.js";
import { assertScreen, luaGame, picture } from "../engine/support.js";

export const fixture = (name) => readFileSync(join(import.meta.dirname, "fixtures", name));
export const png = (rows) => encodePng(picture(rows));

/** `shows` draws text at the top left corner, and compares the screen. */
export async function textGame(files, options) {
  const game = await luaGame({ main: "fonts = engine.fonts", files, width: 16, height: 8, ...options });
  return Object.assign(game, {
    shows(text, fields, rows, color = "0xffffff") {
      game.run(`drawing.clear(); drawing.text("${text}", 0, 0, ${color}, {${fields}})`);
      assertScreen(game.host, rows);
    },
  });
}

/** An "H", and a second glyph that hangs below the line. */
export const bdf = ({ code = 106, charset = ["ISO10646", "1"], top = "A0" } = {}) => `STARTFONT 2.1
FONT tiny
SIZE 4 72 72
FONTBOUNDINGBOX 3 4 0 -1
STARTPROPERTIES 4
CHARSET_REGISTRY "${charset[0]}"
CHARSET_ENCODING "${charset[1]}"
FONT_ASCENT 3
FONT_DESCENT 1
ENDPROPERTIES
CHARS 2
STARTCHAR H
ENCODING 72
DWIDTH 4 0
BBX 3 3 0 0
BITMAP
${top}
E0
A0
ENDCHAR
STARTCHAR j
ENCODING ${code}
DWIDTH 3 0
BBX 1 2 1 -1
BITMAP
80
80
ENDCHAR
ENDFONT
`;

export const PAGES = { "one.png": png(".#.# .### .#.#"), "two.png": png("rg") };

const INFO = { size: -4 };
const COMMON = { lineHeight: 5, base: 4 };
const CHARS = [
  { id: 72, x: 1, y: 0, width: 3, height: 3, xoffset: 0, yoffset: 1, xadvance: 4, page: 0, chnl: 15 },
  { id: 34, x: 0, y: 0, width: 2, height: 1, xoffset: -1, yoffset: 2, xadvance: 2, page: 1, chnl: 15 },
];
const KERNING = { first: 34, second: 72, amount: -1 };
const PAGE_LIST = Object.keys(PAGES).map((file, id) => ({ id, file }));

const RECORDS = [
  ["info", INFO],
  ["common", COMMON],
  ...PAGE_LIST.map((page) => ["page", page]),
  ["chars", { count: CHARS.length }],
  ...CHARS.map((char) => ["char", { letter: String.fromCharCode(char.id), ...char }]),
  ["kerning", KERNING],
];
const attributes = (fields, quote) =>
  Object.entries(fields)
    .map(([name, value]) => `${name}=${typeof value === "string" ? `"${value}"` : quote + value + quote}`)
    .join(" ");
const prefixed = (fields) =>
  Object.fromEntries(Object.entries(fields).map(([name, value]) => [`_${name}`, `${value}`]));

function block(kind, ...parts) {
  const body = Buffer.concat(parts);
  return Buffer.concat([Buffer.of(kind), whole(4, body.length), body]);
}
const whole = (bytes, ...values) =>
  Buffer.from(values.flatMap((value) => Array.from({ length: bytes }, (_, i) => (value >> (8 * i)) & 255)));

/** One font in each form. Its quotation mark is red and green, on a page of its own. */
export const BMFONTS = {
  text: RECORDS.map(([tag, fields]) => `${tag} ${attributes(fields, "")}\r\n`).join(""),
  xml: `<?xml version="1.0"?>\n<font><!-- <char id="1"/> -->${RECORDS.map(([tag, fields]) => `<${tag} ${attributes(fields, '"')}/>`).join("")}</font>`,
  json: JSON.stringify({ pages: Object.keys(PAGES), chars: CHARS, info: INFO, common: COMMON, kernings: [KERNING] }),
  converted: JSON.stringify({
    font: {
      info: prefixed(INFO),
      common: prefixed(COMMON),
      pages: { page: PAGE_LIST.map(prefixed) },
      chars: { char: CHARS.map(prefixed), _count: "2" },
      kernings: { kerning: prefixed(KERNING) },
    },
  }),
  binary: Buffer.concat([
    Buffer.from("BMF\x03"),
    block(1, whole(2, INFO.size), Buffer.alloc(13)),
    block(2, whole(2, COMMON.lineHeight, COMMON.base, 4, 3, 2), Buffer.alloc(5)),
    block(3, Buffer.from("one.png\0two.png\0")),
    block(
      4,
      ...CHARS.flatMap(({ id, page, chnl, ...box }) => [
        whole(4, id),
        whole(2, ...Object.values(box)),
        whole(1, page, chnl),
      ]),
    ),
    block(5, whole(4, KERNING.first, KERNING.second), whole(2, KERNING.amount)),
  ]),
};
