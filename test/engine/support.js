// Drives the game interfaces from Lua, and reads back what they made.
import * as assert from "uvu/assert";
import { failureOf, gameOf } from "../support/game.js";

/** Makes each interface a global. It takes one line, so a script's own start on line 2. */
export const lua = (code = "") =>
  `engine = require("engine"); for _, n in ipairs{"drawing", "bitmaps", "input", "audio", "world", "random", "files", "timers"} do _G[n] = engine[n] end\n${code}`;

/** A game with main.lua first. `run` executes statements in it, and `ask` gives what a list of expressions is. */
export async function luaGame({ main = "", scripts = {}, files, ...options } = {}) {
  const sources = Object.entries({ "main.lua": main, ...scripts }).map(([name, code]) => [name, lua(code)]);
  const game = await gameOf(Object.fromEntries(sources), { modules: files, width: 8, height: 6, ...options });
  const run = (code, script = "main.lua") => game.host.evaluate(script, `do ${code} end`);
  return Object.assign(game, {
    run,
    ask(expressions) {
      game.takeLog();
      run(`print(${expressions})`);
      return game.takeLog().join("\n").replaceAll("\t", " ");
    },
    async refuses(code, pattern) {
      assert.match((await failureOf(() => run(code))).message, pattern);
    },
  });
}

export function colorAt({ width, pixels }, x, y) {
  const at = (y * width + x) * 4;
  return (pixels[at] << 16) | (pixels[at + 1] << 8) | pixels[at + 2];
}

const LETTERS = new Map([
  [0x000000, "."],
  [0xffffff, "#"],
  [0x808080, "+"],
  [0xff0000, "r"],
  [0x00ff00, "g"],
  [0x0000ff, "b"],
]);

/** `rows` are separated by white space. Those left out must be black, as must the ends of short ones. */
export function assertScreen({ screen }, rows) {
  const given = rows.trim().split(/\s+/);
  const lines = (letterAt) =>
    Array.from({ length: screen.height }, (_, y) =>
      Array.from({ length: screen.width }, (_, x) => letterAt(x, y)).join(""),
    ).join("\n");
  assert.fixture(
    lines((x, y) => LETTERS.get(colorAt(screen, x, y)) ?? "?"),
    lines((x, y) => given[y]?.[x] ?? "."),
  );
}

/** A picture from rows of the same letters, in which "." is transparent. */
export function picture(rows) {
  const lines = rows.trim().split(/\s+/);
  const colors = new Map([...LETTERS].map(([color, letter]) => [letter, color]));
  const bytes = [...lines.join("")].flatMap((letter) => {
    const color = colors.get(letter);
    return [color >> 16, (color >> 8) & 255, color & 255, letter === "." ? 0 : 255];
  });
  return { width: lines[0].length, height: lines.length, pixels: Uint8Array.from(bytes) };
}
