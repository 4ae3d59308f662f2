// Text of 40 characters, drawn on every frame: in the built-in font, and in a TrueType font if FONT names one.
import { readFileSync } from "node:fs";
import { createHost } from "trestle-engine";
import { onError, race, skip, table } from "./measure.js";

const SCRIPT = `
local engine = require("engine")
local text, LINE, count = engine.drawing.text, "The quick brown fox jumps over the dog: ", 0
local fonts = { engine.files.exists("font") and engine.fonts.load("font", 16) or nil }
function draw(turns, font, changes, wraps)
  local options = { font = fonts[font], width = wraps and 100 or nil }
  for _ = 1, turns do
    count = count + 1
    text(changes and LINE:sub(1, 33) .. 1000000 + count % 9000000 or LINE, 8, 8, 0xffffff, options)
  end
end`;

const font = process.env.FONT && readFileSync(process.env.FONT);
if (!font) skip("a loaded font", "set FONT to the path of one, such as DejaVuSans.ttf");
const files = { "main.lua": SCRIPT, ...(font && { font }) };
const host = await createHost({ files, width: 640, height: 480, limits: { timeMs: 60_000 }, onError });
await host.load("main.lua");

const rows = [];
for (const [index, name] of ["The built-in font", ...(font ? ["FONT at 16 pixels"] : [])].entries()) {
  const drawing = (changes, wraps) => (turns) => host.evaluate("main.lua", `draw(${[turns, index, changes, wraps]})`);
  const ns = await race({ same: drawing(false, false), changing: drawing(true, false), wrapped: drawing(true, true) });
  rows.push([name, ns.same / 1000, ns.changing / ns.same, ns.wrapped / ns.same]);
}
host.dispose();
table("Drawing 40 characters", ["", "µs", "new text each time, times that", "new and wrapped"], rows);
