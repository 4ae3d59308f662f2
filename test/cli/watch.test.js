// `trestle run --headless --watch`, with files saved as editors save them.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { until } from "../support/browser.js";
import { commandPath } from "../support/command.js";
import { folderWith, writeFiles } from "../support/folders.js";
import { languages, lua } from "../support/languages.js";

const children = [];
test.after.each(() => {
  for (const child of children.splice(0)) child.kill("SIGKILL");
});

const watch = (files, ...flags) => watchAt(folderWith(files), ...flags);

async function watchAt(root, ...flags) {
  const child = spawn(process.execPath, [commandPath, "run", root, "--headless", "--watch", ...flags], {
    cwd: root,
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

test("a run keeps its variables and names what changed, until game.toml starts it again under the other rule", async () => {
  const version = (step) => `local count = 0
    local function bump() count = count + ${step} end
    require("engine").on_start(function() bump() print("started") end)
    require("engine").on_reload(function() bump() print("count " .. count) end)`;
  const game = await watch({ "main.lua": version(1) });
  await until(() => game.count("started") === 1);
  game.save({ "main.lua": version(10) });
  await game.until("count 11\n", "Reloaded main.lua: bump\n");
  game.save({ "game.toml": 'reload = "keep"' });
  await game.until("Reloaded game.toml");
  game.save({ "game.toml": 'reload = "rerun"' });
  await game.until("started", "Reloaded game.toml");
  game.save({ "main.lua": version(100) });
  await game.until("count 100\n");
  assert.equal([game.count("started"), await game.end()], [2, 0]);
});

/** Says what its module gives, after each reload. */
const sayingPart = (module) => `local part = require("${module}")
  require("engine").on_reload(function() print(part.say()) end)`;
const partThatSays = (text) => `return { say = function() return "${text}" end }`;

test("a game is followed through a link to its folder, and through links inside it", async () => {
  const real = folderWith({ "src/game.lua": sayingPart("lib.part"), ".vendor/lib/part.lua": partThatSays("one") });
  const root = join(folderWith(), "link");
  symlinkSync(real, root, "junction");
  symlinkSync(join(real, ".vendor/lib"), join(real, "lib"), "junction");
  symlinkSync(real, join(real, "src/loop"), "junction");
  symlinkSync("src/game.lua", join(real, "main.lua"));
  const game = await watchAt(root);
  game.save({ ".vendor/lib/part.lua": partThatSays("two") });
  await game.until("[INFO] two", "Reloaded main.lua");
  game.save({ "src/game.lua": `${sayingPart("lib.part")} print("three")` });
  await game.until("[INFO] three", "Reloaded main.lua");
  assert.equal([game.count("Reloaded"), await game.end()], [2, 0]);
});

test("files that are written all the time hold up no save", async () => {
  const game = await watch({ "main.lua": "" }, "--wav", "out.wav");
  const logging = setInterval(() => appendFileSync(join(game.root, "game.log"), "line\n"), 5);
  try {
    await sleep(300);
    game.save({ "main.lua": 'print("heard")' });
    await game.until("[INFO] heard", "Reloaded main.lua");
  } finally {
    clearInterval(logging);
  }
  assert.is(await game.end(), 0);
});

test("a checkout that moves modules and scripts reloads each script once", async () => {
  const game = await watch({
    "game.toml": 'scripts = ["a.lua", "b.lua", "c.lua"]',
    "a.lua": sayingPart("part"),
    "b.lua": sayingPart("part"),
    "c.lua": "",
    "part.lua": partThatSays("old"),
  });
  for (const file of ["a.lua", "b.lua", "c.lua", "part.lua"]) rmSync(join(game.root, file));
  game.save({
    "a.lua": sayingPart("lib.part"),
    "b.lua": sayingPart("lib.part"),
    "game.toml": 'scripts = ["a.lua", "b.lua", "lib/c.lua"]',
    "lib/c.lua": "",
    "lib/part.lua": partThatSays("moved"),
  });
  await game.until("Reloaded game.toml");
  await sleep(1300);
  const counts = ["Reloaded a.lua", "Reloaded b.lua", "[INFO] moved", "Did not"].map(game.count);
  assert.equal([counts, await game.end()], [[1, 1, 2, 0], 0]);
});

test("a file whose text is running already reloads nothing, unless a bad save came between", async () => {
  const game = await watch({ "main.lua": "", "part.lua": partThatSays("one") });
  game.save({ "main.lua": sayingPart("part") });
  await game.until("[INFO] one", "Reloaded main.lua");
  game.save({ "part.lua": partThatSays("one") });
  await sleep(400);
  game.save({ "part.lua": "not lua" });
  await game.until("Did not reload main.lua");
  game.save({ "part.lua": partThatSays("one") });
  await game.until("[INFO] one", "Reloaded main.lua");
  assert.equal([game.count("Reloaded"), await game.end()], [2, 0]);
});

test("a module that is missing is noticed when it comes, in a new folder", async () => {
  const game = await watch({ "main.lua": "" });
  game.save({ "main.lua": sayingPart("enemies.cave.orc") });
  await game.until("Did not reload main.lua");
  game.save({ "enemies/cave/orc.lua": partThatSays("orc") });
  await game.until("[INFO] orc");
  game.save({ "enemies/cave/orc.lua": partThatSays("chief") });
  await game.until("[INFO] chief");
  assert.is(await game.end(), 0);
});

test.run();
