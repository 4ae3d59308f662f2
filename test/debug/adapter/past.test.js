// Going back with hit counts, saves and changes by hand, and saving a file during a stop.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { LineMap } from "../../../dist/src/debug/sources/line-map.js";
import { folderWith, writeFiles } from "../../support/folders.js";
import { clients } from "./client.js";

const open = clients(test);

const GAME = `local engine = require("engine")
local step, sum = 1, 0
engine.on_update(function()
  for turn = 1, 3 do
    sum = sum + step -- @add
  end
  print("sum " .. sum) -- @print
  engine.files.save_text("sum", "<" .. sum .. ">") -- @save
end)
engine.on_shutdown(function() print("last " .. sum) end)
`;

const sums = (...numbers) => numbers.map((sum) => `sum ${sum}`);

test("hit counts go back with the game, and count from where they were set", async () => {
  const client = await open({ "main.lua": GAME }).begin({ frames: 200 });
  const sumsAt = async (...commands) => {
    const found = [];
    for (const command of commands) found.push((await client.go(command)) && Number(await client.value("sum")));
    return found;
  };
  await client.breakAt("main.lua", { at: "add", hitCondition: "% 200" });
  assert.equal(await sumsAt("configurationDone", "continue"), [199, 399]);
  assert.equal(await sumsAt("reverseContinue", "continue", "reverseContinue"), [199, 399, 199]);
  assert.equal(await sumsAt("stepBack", "stepBack", "continue"), [199, 198, 199]);

  // In the middle of a frame, and kept when the editor sends it again.
  const [{ id }] = await client.breakAt("main.lua", { at: "add", hitCondition: "4" });
  assert.equal(await sumsAt("next", "next"), [200, 200]);
  assert.is((await client.breakAt("main.lua", { at: "add", hitCondition: "4" }, { line: 2 }))[0].id, id);
  assert.equal(await sumsAt("continue", "next", "next", "reverseContinue"), [203, 204, 204, 203]);
  assert.equal(await sumsAt("reverseContinue", "continue"), [0, 3]);
});

test("the past writes no save and no line, unless it is changed", async () => {
  const saves = folderWith();
  const saved = () => Number(/<(\d+)>/.exec(readFileSync(join(saves, readdirSync(saves)[0]), "utf8"))[1]);
  const client = await open({ "main.lua": GAME }).begin({ frames: 5, saves });
  await client.breakAt("main.lua", { at: "print", condition: "sum == 12" });
  await client.go("configurationDone");
  await client.breakAt("main.lua", "print");
  assert.equal(await client.walk("reverseContinue", "reverseContinue", "continue"), ["print", "print", "print"]);
  assert.is(await client.value("sum", { context: "repl" }), "9");
  assert.equal([saved(), client.printed()], [9, sums(3, 6, 9)]);
  assert.equal(await client.walk("continue", "next", "next"), ["print", "save", "main.lua:9"]);
  assert.equal([saved(), client.printed()], [12, sums(3, 6, 9, 12)]);

  await client.walk("reverseContinue", "reverseContinue", "reverseContinue");
  await client.value("step = 100", { context: "repl" });
  assert.match(client.printed("console").at(-1), "what came later is dropped");
  await client.walk("continue", "continue", "reverseContinue");
  assert.is(await client.value("sum"), "306");
  // To before the change, which then comes again.
  await client.walk("reverseContinue", "reverseContinue");
  assert.is(await client.value("step"), "1");
  assert.equal([saved(), client.printed().slice(4)], [306, sums(6, 306)]);
  // A game that ends in the past gets to the present first.
  await client.terminateRequest();
  await client.exitCode();
  assert.equal([saved(), client.printed().slice(6)], [606, [...sums(606), "last 606"]]);
});

test("a replay that goes another way says so", async () => {
  const client = await open({ "main.lua": GAME.replace("1, 3", "1, step") }).begin();
  await client.breakAt("main.lua", { at: "print", condition: "(function() step = step + 1 return step == 4 end)()" });
  await client.go("configurationDone");
  await client.go("next");
  await client.breakAt("main.lua");
  await client.go("stepBack");
  assert.match(client.printed("console")[0], "The game did not repeat itself");
  assert.is(client.cause.reason, "pause");
});

for (const rule of ["keep", "rerun"]) {
  test(`under "${rule}", a save reloads when the frame ends, and breakpoints follow their lines`, async () => {
    const manifest = `reload = "${rule}"\nscripts = ["main.lua"]`;
    const client = await open({ "main.lua": GAME, "game.toml": manifest }).begin();
    const save = (text) => writeFiles(client.folder, { "main.lua": text });
    const [{ id }] = await client.breakAt("main.lua", "print");
    await client.go("configurationDone");
    const edited = `-- one\n-- two\n${GAME.replace('"sum "', '"total "')}`;
    save(edited);
    assert.equal(await client.walk("next", "continue"), ["save", "print"]);
    assert.equal(client.bodies("breakpoint"), [{ reason: "changed", breakpoint: { id, verified: true, line: 9 } }]);
    assert.equal(await client.walk("next", "reverseContinue", "reverseContinue"), ["save", "print", "main.lua:6"]);
    assert.match(client.printed("console").at(-1), "history begins at the last reload");
    assert.equal(client.printed(), ["sum 3", rule === "keep" ? "total 6" : "total 3"]);

    // In the past, and with an editor that sends the new lines while the old ones run.
    save(`-- zero\n${edited.replace("total", "all")}`);
    await client.breakAt("main.lua", "save");
    assert.equal(await client.walk("continue", "continue"), ["save", "save"]);
    assert.match(client.printed().at(-1), /^all /);

    // The old text runs on.
    save(`broken(\n\n${edited.replace("total", "all")}`);
    assert.is(await client.go(), "save");
    assert.is(client.printed("console").at(-1), "Did not reload main.lua");
    assert.is(client.printed("console").filter((line) => line.startsWith("Reloaded")).length, 2);
  });
}

test("lines are followed through edits, moves and removals", () => {
  const follow = (from, to) => {
    const map = new LineMap(from.replaceAll(";", "\n"), to.replaceAll(";", "\r\n"));
    return from.split(";").map((_, index) => map.exact(index + 1) ?? -map.nearest(index + 1));
  };
  assert.equal(follow("a;end;b;end", "new;end;a;end;  b;end"), [3, 4, 5, 6]);
  assert.equal(follow("f();x;end;g();x;end", "g();x;end;f();x;end"), [4, 5, 6, 1, 2, 3]);
  assert.equal(follow("a;speed = 1;b", "a;print(speed);speed = 2;b"), [1, 3, 4]);
  assert.equal(follow("a;gone();speed = 1;b", "a;speed = 2;b"), [1, -2, 2, 3]);
  assert.equal(follow("x;x;x", "y;x;x;x"), [2, 3, 4]);
});

test.run();
