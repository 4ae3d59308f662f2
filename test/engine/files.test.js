import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { decodeSave, encodeSave } from "../../dist/src/engine/files/save-format.js";
import { saveFileName, saveNameOf } from "../../dist/src/engine/files/save-names.js";
import { reloadHeadline } from "../../dist/src/play/reload-notice.js";
import { folderWith, writeFiles } from "../support/folders.js";
import { lua, luaGame } from "./support.js";
import { roomFiles } from "./tile-rooms.js";

test("the game's files can be read and listed, and no others", async () => {
  const { ask, refuses, root } = await luaGame({
    files: { "levels/é 1.txt": Buffer.from("\ufeffa\r\nb", "utf16le"), "levels/0.bin": Uint8Array.of(0, 255) },
  });
  assert.is(
    ask('files.read_text("levels/é 1.txt") == "a\\nb", files.read_bytes("levels/0.bin"):byte(1, -1)'),
    "true 0 255",
  );
  assert.is(
    ask('files.exists("levels"), files.exists("nope"), table.unpack(files.list("levels"))'),
    "true false 0.bin é 1.txt",
  );
  symlinkSync(folderWith({ "outside.txt": "x" }), join(root, "link"));
  await refuses('files.read_text("link/outside.txt")', /leaves the folder/);
  await refuses('files.list("..")', /leaves the folder/);
  await refuses('files.read_text("levels")', /That is a folder/);
  await refuses('files.list("level")', /no folder "level"/);
});

test("changing a file that the top level read reloads the script", async () => {
  const game = await luaGame({ main: 'print(files.read_text("level.txt"))', files: { "level.txt": "one" } });
  await game.edit("level.txt", "two");
  assert.equal(game.takeLog(), ["one", "two"]);
});

test("a file that a callback read gets a note when it changes, unless the script listens", async () => {
  const game = await luaGame({
    main: 'engine.on_start(function() files.read_text("levels/1.txt"); io.open("notes.txt"):close() end)',
    files: { "levels/1.txt": "one", "notes.txt": "", "other.txt": "" },
  });
  game.step();
  for (const file of ["levels/1.txt", "notes.txt"]) {
    assert.match(
      (await game.save(file, "two")).report.notes[0],
      new RegExp(`^main.lua read ${file} in a callback.*files.on_change`),
    );
  }
  assert.equal(reloadHeadline((await game.host.takeChanges(["notes.txt"]))[0]), "Did not reload notes.txt");
  game.run('listening = files.on_change("./levels/", function(path) print(path, files.read_text(path)) end)');
  assert.equal(
    [await game.save("levels/1.txt", "three"), await game.save("levels/2.txt", "new")],
    [{ ok: true }, { ok: true }],
  );
  assert.match((await game.save("other.txt", "")).error.message, "Nothing that is loaded uses");
  assert.equal(game.takeLog(), ["levels/1.txt\tthree", "levels/2.txt\tnew"]);
  game.run("listening:cancel()");
  assert.equal([(await game.save("levels/1.txt", "four")).report.notes.length, game.takeLog()], [1, []]);
});

test("on_change comes after a map has reloaded, and a guest hears only of its own folder", async () => {
  const watch = 'files.on_change("", function(path) print(path, engine.tilemaps.load("room.tmj").width) end)';
  const own = Object.entries(roomFiles("#")).map(([name, content]) => [`mod/${name}`, content]);
  const game = await luaGame({ files: { ...roomFiles("#"), ...Object.fromEntries(own), "mod/main.lua": lua(watch) } });
  await game.host.load("mod/main.lua", { folder: "mod" });
  game.run(`engine.tilemaps.load("room.tmj"); ${watch.replace('""', '"room.tmj"')}`);
  await game.edit("room.tmj", roomFiles("##")["room.tmj"]);
  assert.not.ok((await game.save("room.tmj", "{")).ok);
  await game.edit("mod/room.tmj", roomFiles("###")["room.tmj"]);
  assert.equal(game.takeLog(), ["room.tmj\t16.0", "room.tmj\t24.0"]);
});

test("saves outlive the host, in their own folder", async () => {
  const saves = join(folderWith(), "saves");
  const first = await luaGame({ saves });
  first.run(`files.save("Slot 1", {best = 9}); files.save_text("notes.txt", "a\\r\\nb"); files.save_bytes("raw", "\\255")
    files.save("gone", 1); files.delete_save("gone"); files.delete_save("never")`);
  assert.equal(readdirSync(saves), ["%53lot%201", "notes.txt", "raw"]);
  assert.is(
    readFileSync(join(saves, "%53lot%201"), "utf8"),
    '{"format":"trestle-save","version":1,"value":{"best":9}}\n',
  );

  const { ask, refuses } = await luaGame({ saves });
  assert.is(ask('files.load("Slot 1").best, files.load("slot 1", 0), files.load_text("gone")'), "9 0 nil");
  assert.is(
    ask('#files.load_text("notes.txt"), files.load_bytes("raw"):byte(), table.unpack(files.list_saves())'),
    "4 255 Slot 1 notes.txt raw",
  );
  await refuses('files.save("../up", 1)', /plain name/);
  await refuses('files.load_text("raw")', /not UTF-8/);
  writeFiles(saves, { cut: '{"format":"trestle-sa', newer: '{"format":"trestle-save","version":2}' });
  await refuses('files.load("cut", 0)', /"cut" is damaged/);
  await refuses('files.load("newer")', /version 2/);
});

test("saves have a limit on their number and size, and a refused one leaves the old", async () => {
  const { run, ask, refuses } = await luaGame();
  run('files.save_bytes("big", ("x"):rep(40 * 2^20)); files.save("small", 1)');
  await refuses('files.save_bytes("small", ("x"):rep(30 * 2^20))', /more than 64 MB/);
  assert.is(ask('files.load("small")'), "1");
  await refuses('for i = 1, 2000 do files.save("s" .. i, i) end', /1000 saves/);
  run('files.delete_save("big"); files.save_bytes("other", ("x"):rep(30 * 2^20))');
});

test("a save gives back exactly what it took", () => {
  const key = fc.oneof(fc.string(), fc.constantFrom("$bytes", "$$number", "$integer", "$", "__proto__"));
  const wide = fc.bigInt({ min: 2n ** 53n, max: 2n ** 64n - 1n });
  const odd = fc.constantFrom(null, true, -0, Number.NaN, -Infinity);
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(odd, fc.double(), wide, fc.string({ unit: "binary" }), fc.uint8Array()),
      fc.array(tie("value"), { maxLength: 4 }),
      fc.array(fc.tuple(key, tie("value")), { maxLength: 4 }).map(Object.fromEntries),
    ),
  }));
  const property = fc.property(value, (data) => fc.stringify(decodeSave(encodeSave(data), "x")) === fc.stringify(data));
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test("a save's file name is safe on every system, and leads back to the save", () => {
  for (const name of ["con", "nul.txt", "COM1", ".hidden", "dot.", "a:b*?", "é", "%41", "😀 "]) {
    const file = saveFileName(name);
    assert.match(file, /^(?!(con|nul|com1)(\.|$)|\.)[a-z\d_%.-]*[^.]$/);
    assert.is(saveNameOf(file), name);
  }
  assert.throws(() => saveFileName("x".repeat(300)), /too long/);
});

test.run();
