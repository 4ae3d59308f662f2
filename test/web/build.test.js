// What `trestle build` writes, leaves out and refuses.
import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { loadGame } from "trestle-engine";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { inlineReads } from "../../dist/src/web/build/inline-reads.js";
import { unpackFiles } from "../../dist/src/web/site/contents.js";
import { soundFile } from "../engine/sounds.js";
import { trestle } from "../support/command.js";
import { followPage } from "../support/examples.js";
import { folderWith, writeFiles } from "../support/folders.js";

function build(game, out = join(folderWith(), "site")) {
  return { out, ...trestle(["build", game, "--out", out]) };
}

const assetsOf = (out) => readdirSync(join(out, "assets"));
const read = (out, path) => readFileSync(join(out, path), "utf8");

function packedIn(out) {
  const pack = assetsOf(out).find((name) => name.startsWith("game-"));
  return Object.keys(unpackFiles(gunzipSync(readFileSync(join(out, "assets", pack))))).sort();
}

/** Words from within, or from the end of, the licences that a language's own package lacks. */
const WHOLE_TERMS = {
  lua: ["Lua.org, PUC-Rio. Permission is hereby granted"],
  py: [
    "Exhibit B - ",
    "PSF hereby grants",
    "Julian Seward",
    "Mark Adler",
    "Anthony Green",
    "Stefan Krah",
    "Takuji Nishimura",
  ],
};

test("`trestle runtimes` writes the licences of all that it copies, and a package with none is told of", () => {
  const out = folderWith();
  trestle(["runtimes", out]);
  const licences = read(out, "runtime-licences.txt").replace(/\s+/g, " ");
  for (const text of [...Object.values(WHOLE_TERMS).flat(), "Bellard", "JPEG Group", "typescript.txt typescript 6"]) {
    assert.ok(licences.includes(text), text);
  }
  const built = build(
    folderWith({
      "main.js": 'import "bare"; import "told";',
      "node_modules/bare/index.js": "",
      "node_modules/told/index.js": "",
      "node_modules/told/README.md": "# Told\nUsage\n## License\nUse it, with no warranty.",
    }),
  );
  assert.equal(built.stderr.match(/package \w+ has no licence text/g), ["package bare has no licence text"]);
  assert.match(read(built.out, "licences.txt"), "told \n\n## License\nUse it, with no warranty.");
});

test("a site has only the runtimes that its game uses, and their licences", () => {
  const notices = { lua: "PUC-Rio", py: "Python Software Foundation", js: "Fabrice Bellard" };
  for (const [ending, language] of Object.entries({ lua: "lua", py: "python", js: "javascript" })) {
    const { out, status, stderr } = build(folderWith({ [`main.${ending}`]: "" }));
    assert.is(status, 0, stderr);
    const binaries = assetsOf(out).filter((name) => name.endsWith(".bin"));
    assert.equal(new Set(binaries.map((name) => name.split("-")[0])), new Set(["game", language]));
    assert.is(assetsOf(out).filter((name) => /^(bridge|debuggee|vorbis|mp3|flac)-/.test(name)).length, 1);
    const licences = read(out, "licences.txt");
    for (const [other, notice] of Object.entries(notices)) assert.is(licences.includes(notice), other === ending);
    for (const text of ["trestle-engine", "Rich Felker", "Emscripten authors", ...(WHOLE_TERMS[ending] ?? [])]) {
      assert.ok(licences.replace(/\s+/g, " ").includes(text), text);
    }
  }
});

test("a site has the decoder of each sound that its game has, whatever its name, with the whole licence", () => {
  const files = { "main.lua": "", "a.wav": soundFile("two-tones.mp3"), "b.ogg": soundFile("tone.oga") };
  const { out } = build(folderWith(files));
  assert.equal(
    assetsOf(out).flatMap((name) => name.match(/^(vorbis|mp3|flac)(?=-)/g) ?? []),
    ["flac", "mp3"],
  );
  const licences = read(out, "licences.txt");
  for (const text of ["libmpg123", "END OF TERMS AND CONDITIONS", "libFLAC", "Neither the name of the Xiph.org"]) {
    assert.ok(licences.includes(text), text);
  }
});

test("it leaves out tests, hidden files, tools' files, packages that are not imported, and sites", () => {
  const kept = ["art/a.png", "levels/test/1.txt", "lib/__init__.py", "node_modules/used/index.js"];
  const dropped = `.env .git/config art/.secret main_test.lua lib/test_a.py a.test.ts tests/title.png types/engine.d.ts
    tsconfig.json node_modules/unused/index.js node_modules/used/README.md public/mine.txt`.split(/\s+/);
  const game = folderWith(Object.fromEntries([...kept, ...dropped].map((path) => [path, ""])));
  writeFiles(game, { "main.js": 'import "used";' });
  for (const out of ["public", "public", "second"]) {
    assert.is(build(game, join(game, out)).status, 0);
    assert.equal(packedIn(join(game, out)), [...kept, "main.js"].sort());
  }
});

const emptyFiles = (list) => Object.fromEntries(list.split(/\s+/).map((path) => [path, ""]));

test("it leaves out artists' working files, and says so", () => {
  const kept = "art/hero.png levels/types/a.json main.lua";
  const dropped = `art/hero.psd art/Sky.PSD art/Thumbs.db music/theme.flp types/engine.lua types/notes.md
    __MACOSX/a.png song.logicx/project main.lua.bak`;
  const { out, stderr } = build(folderWith({ ...emptyFiles(`${kept} ${dropped}`), "main.lua": 'require("engine")' }));
  assert.equal(packedIn(out), kept.split(" "));
  assert.match(stderr, "Left out editors' own formats: art/Sky.PSD, art/hero.psd, music/, song.logicx/\n");
  assert.match(stderr, "Left out tools' files: types/\n");
  assert.match(stderr, "Left out backups and system files: __MACOSX/, art/Thumbs.db, main.lua.bak\n");
  assert.match(stderr, "list it under include");
});

test("[site] leaves out more and keeps more, and a pattern that does nothing is told of", () => {
  const kept = ".data/a.json art/hero.psd raw/logo.png sub/TODO.md";
  const dropped =
    "raw/a.png raw/b/c.png a/NOTES.TXT TODO.md .data/.env .vscode/a.json art/b.psd sfx/a/b.wip.wav cheats.lua";
  const game = folderWith({
    ...emptyFiles(`${kept} ${dropped}`),
    "main.lua": 'pcall(require, "cheats")',
    "game.toml": `[site]
      exclude = ["raw/", "*.txt", "/TODO.md", "sfx/**/*.wip.*", "*.lua", "*.toml", "link", "nots"]
      include = ['art\\hero.psd', "raw/logo.png", ".data/", "a.json"]`,
  });
  symlinkSync(folderWith({ secret: "" }), join(game, "link"));
  const { out, stderr } = build(game);
  assert.equal(packedIn(out), [...kept.split(" "), "game.toml", "main.lua"].sort());
  assert.equal(
    stderr.match(/".*" in \[site\] of game.toml matches no file/g)?.map((line) => line.split('"')[1]),
    ["nots", "a.json"],
  );
  assert.match(stderr, "main.lua names cheats.lua, which exclude leaves out");
});

test("what a script imports or names is published, whatever it is called", () => {
  const kept = `test_levels.py test_more.py pack/test_a.py pack/b_test.py tests/__init__.py tests/data.py crash_test.lua
    types/slime.lua types/kinds/a.json types/shape.js brain.ai`;
  const dropped = "test_main.py test_quoted.py types/engine.lua tests/other.py art.psd main_test.lua";
  const scripts = {
    "main.py": `import os, test_levels as levels  # import test_main
from pack import (
    one, test_a)
from tests.data import x
"""import test_quoted"""`,
    "test_levels.py": 'importlib.import_module("test_more")',
    "pack/one.py": "from . import b_test",
    "main.lua": `require "crash_test" require("types.slime") require("engine") print("main_test") -- from "art.psd"
      files.read("types/kinds/" .. kind) files.read('brain.ai')`,
    "levels/one.js": 'import "../types/shape.js";',
  };
  const folder = folderWith({ ...emptyFiles(`${kept} ${dropped}`), ...scripts, "game.toml": 'scripts = ["main.lua"]' });
  const expected = new Set([...kept.split(/\s+/), ...Object.keys(scripts), "game.toml"]);
  assert.equal(packedIn(build(folder).out), [...expected].sort());
});

test("a mistake in [site] or [touch] is an error with its line", async () => {
  const cases = [
    ['[site]\nheader = "no"', /2: header must be true or false/],
    ["[site]\nheadr = false", /2: there is no key "headr". Did you mean "header"/],
    ['[site]\nexclude = "*.psd"', /2: exclude must be a list of strings/],
    ['[site]\n\ninclude = ["../a"]', /3: the pattern "..\/a" in include leaves the game's folder/],
    ['[site]\nexclude = ["!a"]', /2: .* cannot begin with "!"/],
    ['[site]\nexclude = [""]', /2: .* names no file/],
    ['touch = ["a"]', /1: touch must be a table/],
    ['[touch]\npad = "wasd"', /2: pad must be true, false or a table/],
    ['[touch]\npad = { lef = "a" }', /2: "lef" is not one of left, right, up, down/],
    ['[touch]\nbuttons = ["Space"]', /2: "Space" is no key of the keyboard. Did you mean "space"/],
    ['[touch]\nbuttons = ["1"]', /Did you mean "digit1"/],
    ['[touch]\nbuttons = [{ label = "A" }]', /2: a button has no key/],
    ['[[touch.buttons]]\nkey = "a"\nlabel = 1', /1: the label of the button "a" must be a string/],
    ['[touch]\nbuttons = [{ key = "a", label = "Much too long a label" }]', /longer than the 12 characters/],
    ['[touch]\nbuttons = ["a", "b", "c", "d", "e", "f", "g"]', /at most 6 buttons fit, not 7/],
  ];
  for (const [text, why] of cases) {
    assert.match(await loadGame({ "game.toml": text, "main.lua": "" }).then(String, ({ message }) => message), why);
  }
});

test("building again removes its own old files and no others, and gives the same site", () => {
  const game = folderWith({ "game.toml": 'scripts = ["a.js"]', "a.js": "", "a.lua": "" });
  const { out } = build(game);
  writeFiles(out, { "assets/mine.js": "mine", CNAME: "mine" });
  writeFiles(game, { "game.toml": 'scripts = ["a.lua"]' });
  assert.is(build(game, out).status, 0);
  const fresh = build(game).out;
  assert.equal(assetsOf(out), [...assetsOf(fresh), "mine.js"].sort());
  assert.is(read(out, "trestle-site.json"), read(fresh, "trestle-site.json"));
  assert.is(read(out, "CNAME"), "mine");
});

test("it replaces no file of the user's, and then writes nothing", () => {
  const game = folderWith({ "main.lua": "" });
  const edited = build(game).out;
  writeFiles(edited, { "index.html": "mine" });
  const outside = JSON.stringify({ format: 1, files: { "../index.html": "" } });
  const cases = [
    [folderWith({ "index.html": "mine" }), "index.html is not from an earlier build"],
    [edited, "index.html has been changed since the last build"],
    [folderWith({ "index.html": "mine", "trestle-site.json": '{ "format": 2, "files": {} }' }), "a newer Trestle"],
    [folderWith({ "index.html": "mine", "trestle-site.json": outside }), "is damaged"],
  ];
  for (const [out, why] of cases) {
    const before = readdirSync(out, { recursive: true });
    const { status, stderr } = build(game, out);
    assert.is(status, 2);
    assert.match(stderr, why);
    assert.equal([read(out, "index.html"), readdirSync(out, { recursive: true })], ["mine", before]);
  }
  assert.match(build(game, game).stderr, "must not be the game's own folder");
  assert.match(build(game, join(game, "main.lua")).stderr, "is not a folder");
});

test("a game that cannot be a site is refused with the reason", () => {
  const linked = folderWith({ "main.lua": "" });
  symlinkSync(join(folderWith({ secret: "" }), "secret"), join(linked, "link"));
  const withManifest = (text) => folderWith({ "game.toml": text, "main.lua": "", "a.rb": "" });
  const withApi = (text) => folderWith({ "game.toml": 'apis = ["api.mjs"]', "api.mjs": text });
  const cases = [
    [withManifest('plugins = ["native/synth"]'), /native plugin "native\/synth"\. A browser cannot load native code/],
    [withManifest('permissions = ["plugins"]'), "main.lua has the permission to load native plugins"],
    [withManifest('scripts = ["gone.lua"]'), 'There is no file "gone.lua"'],
    [withManifest('scripts = ["a.rb"]'), 'Cannot tell the language of "a.rb"'],
    [withManifest('apis = ["gone.mjs"]'), "gone.mjs: there is no such file"],
    [withApi('\nimport "node:net";'), 'api.mjs:2: a browser has no "node:net"'],
    [withApi('import { readFileSync } from "fs"; readFileSync("a.idl");'), "Only a read of this form is built in"],
    [withApi('import "absent";'), 'api.mjs:1: Could not resolve "absent"'],
    [linked, "is a link that leaves the folder"],
  ];
  for (const [game, why] of cases) {
    const { status, stderr, out } = build(game);
    assert.is(status, 1);
    assert.match(stderr, why);
    assert.not(existsSync(out));
  }
  assert.is(trestle(["build", linked]).status, 2);
});

test("each way to read a spec is built in, on the same lines, and any other use of the import keeps it", async () => {
  const file = join(folderWith({ "a.idl": 'say "$&"\n' }), "api.mjs");
  const url = 'new URL("./a.idl", import.meta.url)';
  for (const source of [
    `import { readFileSync as read } from "node:fs";\nexport default read(\n${url}, "utf8");`,
    `import fs from "fs"; export default fs.readFileSync(${url}, { encoding: "utf-8" });`,
    `import * as fs from "node:fs/promises"; export default await fs.readFile(${url}, "utf8").then(String);`,
  ]) {
    const { code } = inlineReads(source, file);
    assert.not.match(code, "import");
    assert.is(code.split("\n").length, source.split("\n").length);
    assert.is((await import(`data:text/javascript,${encodeURIComponent(code)}`)).default, 'say "$&"\n');
  }
  assert.match(
    inlineReads(`import fs from "fs"; fs.readFileSync(${url}, "utf8"); fs.rmSync("a");`, file).code,
    "import",
  );
  assert.is(inlineReads(`import fs from "fs"; fs.readFileSync(${url});`, file), undefined);
});

test("the manual's example builds", () => {
  assert.ok(existsSync(join(followPage("docs/browser.md").folder, "site/index.html")));
});

test.run();
