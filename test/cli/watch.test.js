// `trestle run --headless --watch`, with files saved as editors save them.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { commandPath } from "../support/command.js";
import { folderWith, writeFiles } from "../support/folders.js";
import { languages, lua } from "../support/languages.js";

const children = [];
test.after.each(() => {
  for (const child of children.splice(0)) child.kill("SIGKILL");
});

async function watch(files) {
  const root = folderWith(files);
  const child = spawn(process.execPath, [commandPath, "run", root, "--headless", "--watch"], {
    env: { ...process.env, NO_COLOR: "1" },
  });
  children.push(child);
  let [output, seen] = ["", 0];
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
  const game = {
    root,
    save: (changed) => writeFiles(root, changed),
    count: (text) => output.split(text).length - 1,
    /** Waits for output that comes after the last save's. */
    async until(...texts) {
      for (let tries = 0; !texts.every((text) => output.includes(text, seen)); tries++) {
        assert.ok(tries < 3000, `waited for ${texts} in:\n${output}`);
        await sleep(20);
      }
      seen = output.length;
    },
    async end() {
      child.kill("SIGINT");
      return (await once(child, "close"))[0];
    },
  };
  await game.until("Watching");
  return game;
}

for (const L of languages) {
  test(`${L.name}: saves reload the script and its modules, and a broken one is survived`, async () => {
    const [main, part] = [`main${L.ending}`, `part${L.ending}`];
    const version = (label) =>
      L.script(L.importFrom("part", "value"), L.call("on_reload", L.lambda("", L.log("value()"))), L.say(label));
    const game = await watch({ [main]: version("one"), [part]: L.module("value", "1") });
    game.save({ [main]: version("two"), [part]: L.module("value", "22") });
    await game.until("[INFO] two", "[INFO] 22", `Reloaded ${main}`);
    game.save({ [part]: L.syntaxError });
    await game.until(`${part}:1: `, `Did not reload ${main}`);
    game.save({ [part]: L.module("value", "333") });
    await game.until("[INFO] 333");
    assert.is(await game.end(), 0);
  });
}

test("a save by rename, or by truncating and then writing, is one reload of the whole file", async () => {
  const game = await watch({ "main.lua": "" });
  const file = join(game.root, "main.lua");
  renameSync(file, `${file}~`);
  writeFileSync(`${file}.tmp`, 'print("renamed")');
  await sleep(150);
  renameSync(`${file}.tmp`, file);
  await game.until("renamed", "Reloaded");
  writeFileSync(file, "");
  await sleep(150);
  writeFileSync(file, 'print("rewritten")');
  await game.until("rewritten", "Reloaded");
  await sleep(1300);
  assert.equal([game.count("Reloaded"), game.count("Did not"), await game.end()], [2, 0, 0]);
});

test("game.toml is followed, and a run that ends broken exits with 1", async () => {
  const script = (name) =>
    lua.script(
      `engine.on_start(function() print("start ${name}") end)`,
      `engine.on_shutdown(function() print("end ${name}") end)`,
    );
  const game = await watch({
    "game.toml": 'scripts = ["a.lua", "b.lua"]',
    "a.lua": script("a"),
    "b.lua": script("b"),
    "c.lua": script("c"),
  });
  game.save({ "game.toml": 'scripts = ["a.lua", "c.lua"]\n[limits]\ntime_ms = 5000' });
  await game.until("end b", "start c");
  assert.is(game.count("start a"), 1);
  game.save({ "game.toml": 'scripts = ["a.lua"]\nwidth = 100' });
  await game.until("end a", "start a");
  game.save({ "game.toml": "widht = 1" });
  await game.until('game.toml:1: there is no key "widht"');
  assert.is(await game.end(), 1);
});

test.run();
