// `trestle new`.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { parse } from "smol-toml";
import { loadGame } from "trestle-engine";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { trestle } from "../support/command.js";
import { folderWith, projectRoot, writeFiles } from "../support/folders.js";

const LANGUAGES = ["lua", "python", "js", "ts"];
const games = folderWith();
const inGames = (...args) => trestle(args, { cwd: games });
const tool = (script, cwd) =>
  spawnSync(process.execPath, [join(projectRoot, "node_modules", script)], { cwd, encoding: "utf8" });

test.before(() => {
  for (const language of LANGUAGES) assert.is(inGames("new", language, "--lang", language).status, 0);
});

test("each language's game passes its tests", () => {
  const { status, stdout } = inGames("test");
  assert.match(stdout, /^13 passed \(/m);
  assert.is(status, 0);
});

test("they are one game: each gives the frames of Lua's", () => {
  assert.is(inGames("run", "lua", "--headless", "--frames", "900", "--record", "lua.json").status, 0);
  for (const language of LANGUAGES.slice(1)) {
    const { status, stderr } = inGames("run", language, "--headless", "--replay", "lua.json");
    assert.is(status, 0, stderr);
  }
});

test("the README's edit widens the basket where it stands, and the game goes on", async () => {
  for (const language of LANGUAGES) {
    const root = folderWith();
    cpSync(join(games, language), root, { recursive: true });
    const host = await loadGame(root, { seed: 1, limits: { timeMs: 60_000 } });
    host.input({ type: "key", key: "left", down: true });
    host.step(360);
    const [before, [{ name }]] = [host.call("status"), host.stats().scripts];
    assert.is.not(before.lives, 3);
    writeFiles(root, { [name]: readFileSync(join(root, name), "utf8").replace("WIDTH = 48", "WIDTH = 90") });
    assert.equal((await host.reload(name)).report?.notes, [], language);
    const { x, width } = host.engine.features.apis.world.first("basket");
    assert.equal([x, width, host.call("status")], [0, 90, before], language);
    host.dispose();
  }
});

for (const [language, checker, wrong] of [
  ["python", "pyright/index.js", { "wrong.py": 'import engine\nengine.timers.every("soon", print)' }],
  ["js", "typescript/bin/tsc", { "wrong.js": 'import { drawing } from "engine"; drawing.clear("red");' }],
  ["ts", "typescript/bin/tsc", { "wrong.ts": 'import { drawing } from "engine"; drawing.clear("red");' }],
]) {
  test(`${language}: the checker passes the game as it is set up, and finds a wrong call`, () => {
    const folder = join(games, language);
    const { status, stdout } = tool(checker, folder);
    assert.is(status, 0, stdout);
    writeFiles(folder, wrong);
    assert.match(tool(checker, folder).stdout, /wrong\.\w+.* error/);
  });
}

test("the README's command gives the editor types that are there", () => {
  for (const language of LANGUAGES) {
    const cwd = join(games, language);
    const [, command] = readFileSync(join(cwd, "README.md"), "utf8").match(/`trestle (gen .*)`/);
    assert.is(trestle([...command.split(" "), "--check"], { cwd }).status, 0);
  }
});

test("Lua is the default, and the folder's name is the title", () => {
  const name = process.platform === "win32" ? "it's {{main}} é" : 'it\'s "{{main}}" \\ é';
  const cwd = folderWith();
  assert.is(trestle(["new", join("deep", name)], { cwd }).status, 0);
  const { format, title, scripts } = parse(readFileSync(join(cwd, "deep", name, "game.toml"), "utf8"));
  assert.equal([format, title, scripts], [1, name, ["main.lua"]]);
  assert.ok(existsSync(join(cwd, "deep", name, ".luarc.json")));
});

test("it never overwrites a file, nor writes a part of a game", () => {
  for (const file of ["main.lua", "types/engine.lua", "types"]) {
    const cwd = folderWith({ [file]: "mine" });
    const { status, stderr } = trestle(["new", "."], { cwd });
    assert.equal([status, readdirSync(cwd).length, readFileSync(join(cwd, file), "utf8")], [2, 1, "mine"]);
    assert.match(stderr, file);
  }
  const cwd = folderWith();
  symlinkSync(join(cwd, "elsewhere"), join(cwd, "game.toml"));
  assert.equal([trestle(["new", "."], { cwd }).status, readdirSync(cwd)], [2, ["game.toml"]]);
});

test("a README that is there already stays, and does not stand in the way", () => {
  const cwd = folderWith({ "README.md": "mine" });
  assert.match(trestle(["new", "."], { cwd }).stdout, "kept README.md");
  assert.equal([readFileSync(join(cwd, "README.md"), "utf8"), existsSync(join(cwd, "main.lua"))], ["mine", true]);
});

test("so does a launch file, or a file in the place of its folder", () => {
  for (const file of [".vscode/launch.json", ".vscode"]) {
    const cwd = folderWith({ [file]: "mine" });
    assert.match(trestle(["new", "."], { cwd }).stdout, /kept \.vscode.launch\.json/);
    assert.equal([readFileSync(join(cwd, file), "utf8"), existsSync(join(cwd, "main.lua"))], ["mine", true]);
  }
});

test.run();
