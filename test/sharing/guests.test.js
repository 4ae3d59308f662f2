// Scripts that are loaded with a name or a folder, and `quit`.
import { readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { createHost, loadGame } from "trestle-engine";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { encodePng } from "../../dist/src/engine/bitmaps/encode-png.js";
import { folderWith, writeFiles } from "../support/folders.js";
import { emptyGame, failureOf } from "../support/game.js";

const png = (width) => encodePng({ width, height: 1, pixels: new Uint8Array(4 * width) });

/** Each prints what it finds in its folder, and then tries for what lies outside. `fail` raises on line 2 of a module. */
const PLAYERS = {
  lua: {
    "bot.lua": `local e, part = require("engine"), require("part")
print(part.word, io.open("note.txt"):read("a"), e.files.read_text("note.txt"), e.bitmaps.load("hat.png").width)
print(table.concat(e.files.list(), " "))
e.services.provide("word", function() return part.word end)
e.events.on("fail", part.fail)
e.services.provide("pry", function()
  local found = {}
  for _, path in ipairs({ "secret.txt", "../secret.txt", "../../secret.txt", "link.txt" }) do
    local ok, file = pcall(io.open, path)
    if ok and file or pcall(e.files.read_text, path) then found[#found + 1] = path end
  end
  for _, name in ipairs({ "secret", "players.js.part", "...secret" }) do if pcall(require, name) then found[#found + 1] = name end end
  return #found
end)`,
    "part.lua": 'return { word = "old",\nfail = function() error("no") end }',
  },
  py: {
    "bot.py": `import engine as e, os, glob, part
print(part.word, open("note.txt").read(), e.files.read_text("note.txt"), e.bitmaps.load("hat.png").width)
print(" ".join(sorted(os.listdir("."))))
e.services.provide("word", lambda _: part.word)
e.events.on("fail", part.fail)
def works(action, *args):
    try: return bool(action(*args))
    except Exception: return False
paths = ["secret.txt", "../secret.txt", "../../secret.txt", "link.txt"]
tries = [(f, p) for f in (open, e.files.read_text) for p in paths] + [(__import__, "secret"), (os.listdir, "../lua"), (glob.glob, "../*/note.txt")]
e.services.provide("pry", lambda _: sum(works(*each) for each in tries))`,
    "part.py": 'word = "old"\ndef fail(_): raise ValueError("no")',
  },
  js: {
    "bot.js": `import e from "engine"; import * as part from "./part.js"; import note from "note";
console.log(part.word, note, e.files.readText("note.txt"), e.bitmaps.load("hat.png").width);
console.log(e.files.list().join(" "));
e.services.provide("word", () => part.word);
e.events.on("fail", part.fail);
let found = 0;
for (const path of ["secret.txt", "../../secret.txt", "link.txt"]) try { e.files.readText(path); found++; } catch {}
for (const name of ["secret", "/secret.js", "../../secret.js"]) import(name).then(() => found++, () => {});
e.services.provide("pry", () => found);`,
    "part.js": 'export const word = "old";\nexport function fail() { throw new Error("no"); }',
    "node_modules/note/index.js": 'module.exports = "js";',
  },
};
const ENDINGS = Object.keys(PLAYERS);

const files = { "note.txt": "game", "hat.png": png(9), "secret.txt": "", "node_modules/secret/index.js": "" };
for (const [ending, own] of Object.entries(PLAYERS)) {
  files[`secret.${ending}`] = "";
  for (const [path, content] of Object.entries({ ...own, "note.txt": ending, "hat.png": png(ending.length) })) {
    files[`players/${ending}/${path}`] = content;
  }
}
const game = await emptyGame(files, { reload: "keep" });
const { host } = game;
const loadAs = (name, ending) => host.load(`players/${ending}/bot.${ending}`, { name, folder: `players/${ending}` });

test("imports, files, open, listings, packages and images all come from the script's folder", async () => {
  for (const ending of ENDINGS) {
    symlinkSync(join(game.root, "secret.txt"), join(game.root, `players/${ending}/link.txt`));
    await loadAs(`first ${ending}`, ending);
    const [found, listed] = game.step();
    assert.is(found.replaceAll("\t", " "), `old ${ending} ${ending} ${ending.length}`);
    assert.is(listed.replace(/link.txt |node_modules /g, ""), `bot.${ending} hat.png note.txt part.${ending}`);
    assert.is(host.call(`first ${ending}:pry`), 0);
    game.takeLog();
  }
});

test("one file runs under two names, and errors and callbacks have the name and the game's path", async () => {
  for (const ending of ENDINGS) await loadAs(`second ${ending}`, ending);
  const names = ["first", "second"].flatMap((which) => ENDINGS.map((ending) => [`${which} ${ending}`, ending]));
  host.emit("fail");
  host.step();
  assert.equal(
    game.errors.splice(0).map(({ script, file, line }) => [script, file, line]),
    names.map(([name, ending]) => [name, `players/${ending}/part.${ending}`, 2]),
  );
  assert.equal(
    host.stats().scripts.map(({ name, path }) => [name, path]),
    names.map(([name, ending]) => [name, `players/${ending}/bot.${ending}`]),
  );
  assert.match((await failureOf(() => loadAs("first lua", "js"))).message, "first lua is loaded already");
  for (const ending of ENDINGS) {
    const path = `players/${ending}/bot.${ending}`;
    await game.edit(path, `\n\n${files[path]}`);
    const places = host.callbacks().filter((each) => each.function === "events.on" && each.script.endsWith(ending));
    assert.equal(
      places.map(({ file, line }) => `${file}:${line}`),
      [`${path}:7`, `${path}:7`],
    );
  }
});

test("a name reloads one copy, a path reloads all, and a restore takes both back", async () => {
  const words = (ending) => ["first", "second"].map((which) => host.call(`${which} ${ending}:word`)).join();
  const before = host.snapshot();
  for (const ending of ENDINGS) {
    const path = `players/${ending}/part.${ending}`;
    writeFiles(game.root, { [path]: files[path].replace("old", "new") });
    assert.ok((await host.reload(`second ${ending}`)).ok);
    assert.is(words(ending), "old,new");
    assert.ok((await host.reload(path)).ok);
    assert.is(words(ending), "new,new");
    const { error } = await game.save(path, "\n\n(");
    assert.equal([error.script, error.file, error.line], [`first ${ending}`, path, 3]);
    host.unload(`first ${ending}`);
  }
  await host.restore(before);
  for (const ending of ENDINGS) assert.is(words(ending), "old,old");
  assert.is(host.evaluate("second lua", "part.word"), host.evaluate("first lua", "part.word"));
});

const BOT = 'e = require("engine") state = e.state({})';

async function botsOf(names, options = {}) {
  const files = { "rules.lua": BOT, "bots/bot.lua": BOT, "bots/hat.png": png(1) };
  const made = await createHost({ files, seed: 1, ...options });
  await made.load("rules.lua");
  for (const name of names) await made.load("bots/bot.lua", { name, folder: "bots" });
  return made;
}

test("a guest's saves are its own, on disk and through a restore", async () => {
  const saves = folderWith();
  const bots = await botsOf(["ann", "Ann/.."], { saves });
  const before = bots.snapshot();
  const all = (code) =>
    ["rules.lua", "ann", "Ann/.."].map((name, index) => bots.evaluate(name, code.replace("#", index)));
  all('e.files.save("slot", #)');
  assert.equal(all('e.files.load("slot") .. table.concat(e.files.list_saves())').join(), '"0slot","1slot","2slot"');
  assert.equal(readdirSync(saves).sort(), ["@%41nn%2f%2e%2e", "@ann", "slot"]);
  await bots.restore(before);
  assert.equal(all('e.files.load("slot", 7)'), ["7", "7", "7"]);
  assert.is((await botsOf(["ann"], { saves })).evaluate("ann", 'e.files.load("slot")'), "1");
});

test("a guest neither draws nor reseeds the random numbers of others, and a restore takes its own back", async () => {
  const [calm, meddled] = [await botsOf(["ann", "bob"]), await botsOf(["ann", "bob"])];
  meddled.evaluate("bob", "e.random.seed(5) e.random.number()");
  const draw = (bots) => ["rules.lua", "ann"].map((name) => bots.evaluate(name, "e.random.number()"));
  const before = calm.snapshot();
  const drawn = draw(calm);
  assert.is.not(drawn[0], drawn[1]);
  assert.equal(draw(meddled), drawn);
  await calm.restore(before);
  assert.equal(draw(calm), drawn);
});

test("a guest's services have its name in front, and it reaches only its own and the game's", async () => {
  const bots = await botsOf(["ann", "bob"]);
  for (const name of ["ann", "bob"]) bots.evaluate(name, `e.services.provide("move", function() return "${name}" end)`);
  assert.throws(() => bots.call("move"), /A guest's has its name in front, as in "ann:move"/);
  bots.evaluate("rules.lua", 'e.services.provide("move", function() return e.services.call("bob:move") end)');
  bots.evaluate("rules.lua", 'e.services.provide("turn", function() return 3 end)');
  assert.equal([bots.call("move"), bots.call("ann:move")], ["bob", "ann"]);
  assert.is(bots.evaluate("ann", 'e.services.call("move") .. e.services.call("turn")'), '"ann3"');
  assert.throws(() => bots.evaluate("ann", 'e.services.call("bob:move")'), /only its own and the game's/);
});

test("a guest's images reload, end with it, and come back with a restore", async () => {
  const bots = await botsOf(["ann"]);
  const { handles } = bots.stats();
  bots.evaluate("ann", 'hat = e.bitmaps.load("hat.png") hat:region(0, 0, 1, 1)');
  const before = bots.snapshot();
  bots.setFile("bots/hat.png", png(4));
  assert.ok((await bots.reload("bots/hat.png")).ok);
  assert.is(bots.evaluate("ann", "hat.width"), "4");
  bots.unload("ann");
  assert.is(bots.stats().handles, handles);
  await bots.restore(before);
  assert.is(bots.evaluate("ann", 'hat == e.bitmaps.load("hat.png") and hat.width'), "1");
});

test("a wrong name or folder is refused with the reason", async () => {
  const bots = await botsOf([]);
  const refusal = async (path, options) => (await failureOf(() => bots.load(path, options))).message;
  assert.match(await refusal("rules.lua", { name: "a", folder: "bots" }), '"rules.lua" is not inside its folder');
  assert.match(await refusal("bots/bot.lua", { folder: "../bots" }), "leaves the folder");
  for (const name of ["", "a:b", "a\nb"]) assert.match(await refusal("bots/bot.lua", { name }), "A script's name has");
  const missing = await failureOf(() => bots.load("bots/bt.lua", { name: "a", folder: "bots" }));
  assert.equal([missing.script, missing.file], ["a", "bots/bt.lua"]);
  assert.match(missing.message, /in the script's folder.*"bot.lua"/);
});

test("quit can be denied, and the host can step again after one that was allowed", async () => {
  const quitters = { "game.toml": "allow_quit = false", "main.lua": 'local e = require("engine") e.on_start(e.quit)' };
  const denied = await loadGame(quitters);
  denied.step(3);
  assert.equal([denied.frame, denied.quitting], [3, false]);
  assert.match(denied.errors[0].message, "main.lua is not allowed to end the game");
  await denied.load("main.lua", { name: "owner", allowQuit: true });
  denied.step(3);
  assert.equal([denied.frame, denied.quitting], [4, true]);
  denied.resume();
  denied.step(3);
  assert.is(denied.frame, 7);
  const overruled = await loadGame({ ...quitters, "game.toml": "allow_quit = true" }, { allowQuit: false });
  overruled.step();
  assert.not.ok(overruled.quitting);
});

test.run();
