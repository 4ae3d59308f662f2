// Which touched files make one change, on a clock that the test turns.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Settling } from "../../dist/src/play/settling.js";
import { folderWith } from "../support/folders.js";

const root = folderWith({ "a.lua": "a", "b.lua": "b", "game.log": "line", "empty.lua": "" });

/** `touches` gives the files that are touched at a time, with "+" before a new one. Gives each change and its time. */
function changesOf(touches) {
  const settling = new Settling(root, (path) => path.endsWith(".lua"));
  const changes = [];
  for (let now = 0; now <= 4000; now += 10) {
    for (const path of touches(now) ?? []) settling.touch(path.replace("+", ""), now, path.startsWith("+"));
    const paths = settling.take(now);
    if (paths.length > 0) changes.push(`${now}: ${paths.join(" ")}`);
  }
  return changes;
}
const at = (table) => changesOf((now) => table[now]);

test("files that are saved together are one change, and the same content again is none", () => {
  assert.equal(at({ 0: ["a.lua"], 50: ["b.lua"], 500: ["a.lua"] }), ["130: a.lua b.lua"]);
});

test("a save waits for a needed file that is empty or gone, and for no other", () => {
  assert.equal(at({ 0: ["a.lua", "empty.lua", "gone.lua"] }), ["1000: a.lua empty.lua gone.lua"]);
  assert.equal(at({ 0: ["a.lua", "gone.txt", "+temporary.lua"] }), ["80: a.lua", "1000: gone.txt"]);
});

test("a save does not wait for a file that is written all the time", () => {
  const touches = (now) => (now === 500 ? ["game.log", "a.lua"] : ["game.log"]);
  assert.equal(changesOf(touches), ["580: a.lua"]);
});

test("an endless stream of new files holds a save up for three seconds", () => {
  const touches = (now) => (now === 0 ? ["a.lua"] : [`+${now}.png`]);
  assert.equal(changesOf(touches), ["3000: a.lua"]);
});

test.run();
