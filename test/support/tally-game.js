// A game with an API of its own, whose state lies at the top level of three kinds of module.

export const TALLY_API = `import { readFileSync } from "node:fs";
import { defineApi } from "trestle-engine";
import { total } from "./total.mjs";
import calls from "counter";

export default defineApi(readFileSync(new URL("./tally.idl", import.meta.url), "utf8"), {
  tally: {
    add: (amount) => (total.value += amount),
    calls: () => ++calls.count,
    later: (amount) => new Promise((resolve) => setTimeout(resolve, 20, amount)),
  },
});
`;

export const TALLY_GAME = {
  "game.toml": 'width = 64\nheight = 8\napis = ["api.mjs"]',
  "api.mjs": TALLY_API,
  "total.mjs": "export const total = { value: 0 };",
  "node_modules/counter/package.json": '{ "name": "counter", "version": "1.0.0" }',
  "node_modules/counter/index.js": "module.exports = { count: 0 };",
  "node_modules/counter/LICENSE": "Count as you please.",
  "tally.idl": `interface tally {
    /// Gives the new total.
    fn add(amount: i32) -> i32;
    fn calls() -> i32;
    async fn later(amount: i32) -> i32;
  }`,
  "main.lua": `local engine = require("engine")
    engine.on_start(function() print(engine.tally.add(1)) end)
    engine.on_draw(function() engine.drawing.fill_rect(engine.tally.add(0), 0, 1, 1, 0xff0000) end)`,
};
