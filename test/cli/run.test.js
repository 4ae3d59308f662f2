import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { trestle } from "../support/command.js";
import { folderWith } from "../support/folders.js";
import { languages, lua } from "../support/languages.js";

const run = (files, ...flags) => trestle(["run", ".", "--headless", ...flags], { cwd: folderWith(files) });

test("the log goes to standard output, and a game with nothing left to do ends", () => {
  const files = languages.map((L) => [
    `main${L.ending}`,
    L.script(L.call("timers.after", "1", L.lambda("", L.say(L.name)))),
  ]);
  const { status, stdout, stderr } = run(Object.fromEntries(files));
  assert.equal([status, stdout, stderr], [0, languages.map(({ name }) => `[INFO] ${name}\n`).join(""), ""]);
});

test("an error is printed once with its source, then counted, and the status is 1", () => {
  const source = lua.script("engine.on_update(function()", '  error("boom")', "end)");
  const { status, stdout, stderr } = run({ "main.lua": source }, "--frames", "600");
  assert.equal([status, stdout], [1, ""]);
  assert.match(stderr, 'error main.lua:3: boom\n    2 | engine.on_update(function()\n  > 3 |   error("boom")');
  assert.is(stderr.match(/error main/g).length, 1);
  assert.match(stderr, "main.lua:3 happened 600 times");
});

test("after a script is stopped or fails to load, the run finishes its frames and exits with 1", () => {
  const { status, stdout, stderr } = run(
    {
      "game.toml": 'scripts = ["bad.lua", "hang.lua", "good.lua"]\n[script."hang.lua".limits]\ntime_ms = 100',
      "bad.lua": lua.syntaxError,
      "hang.lua": lua.script(lua.hang, "engine.on_update(hang)"),
      "good.lua": lua.script("engine.on_shutdown(function() print(engine.frame()) end)"),
    },
    "--frames",
    "30",
  );
  assert.equal([status, stdout], [1, "[INFO] 30\n"]);
  assert.match(stderr, /bad.lua:1: .*hang.lua was stopped: it ran past its time limit of 100 ms/s);
});

test("wrong usage exits with 2 and says why", () => {
  const cwd = folderWith({ "main.lua": "", "bad/game.toml": "heigth = 3" });
  for (const [args, message] of [
    [["run", "nowhere", "--headless"], 'There is no file or folder "nowhere"'],
    [["run", "bad", "--headless"], 'Did you mean "height"'],
    [["run", "--headless", "--frames", "-1"], "whole number"],
    [["run", "--headles"], "Did you mean --headless"],
    [["run", "--headless", "--screenshot", "bad"], "is a folder"],
    [["runn"], "Did you mean run"],
  ]) {
    const { status, stdout, stderr } = trestle(args, { cwd });
    assert.equal([status, stdout], [2, ""]);
    assert.match(stderr, message);
  }
});

test("colour follows FORCE_COLOR and NO_COLOR, and a script cannot send its own through an error", () => {
  const cwd = folderWith({ "main.lua": 'error("\\27[2J")' });
  const stderrWith = (env) => trestle(["run", "--headless"], { cwd, env }).stderr;
  assert.match(stderrWith({ FORCE_COLOR: "1", NO_COLOR: "" }), "\x1b[31merror");
  assert.not.match(stderrWith({ FORCE_COLOR: "1", NO_COLOR: "1" }), "\x1b");
});

test("scripts run from paths with spaces and accents", () => {
  for (const L of languages) {
    const file = `mon jeu/héros 1${L.ending}`;
    const { stdout } = trestle(["run", file, "--headless"], { cwd: folderWith({ [file]: L.script(L.say("é")) }) });
    assert.is(stdout, "[INFO] é\n");
  }
});

test("--screenshot and --wav write the last frame and all the sound", () => {
  const cwd = folderWith({ "game.toml": "width = 8\nheight = 4", "main.lua": "" });
  const { status } = trestle(["run", "--headless", "--frames", "120", "--screenshot", "out/a.png", "--wav", "a.wav"], {
    cwd,
  });
  assert.is(status, 0);
  const [png, wav] = [readFileSync(join(cwd, "out/a.png")), readFileSync(join(cwd, "a.wav"))];
  assert.equal([png.readUInt32BE(16), png.readUInt32BE(20)], [8, 4]);
  assert.equal([wav.readUInt32LE(40), wav.length], [2 * 44_100 * 4, 44 + 2 * 44_100 * 4]);
});

test("--profile writes a trace and says where the time went", () => {
  const cwd = folderWith({ "main.lua": lua.script("engine.on_update(function() engine.frame(); engine.frame() end)") });
  const { status, stdout } = trestle(["run", "--headless", "--frames", "10", "--profile", "trace.json"], { cwd });
  assert.is(status, 0);
  for (const row of [/1\.0 {2}main\.lua\n/, /1\.0 {2}engine\.on_update \(main\.lua:2\)/, /2\.0 {2}engine\.frame/])
    assert.match(stdout, row);
  const { traceEvents } = JSON.parse(readFileSync(join(cwd, "trace.json"), "utf8"));
  const [frames, callbacks, calls] = ["frame", "callback", "call"].map((kind) =>
    traceEvents.filter(({ cat }) => cat === kind),
  );
  assert.equal([frames.length, callbacks.length, calls.length], [10, 10, 20]);
  assert.ok(frames[0].ts <= callbacks[0].ts && callbacks[0].ts <= calls[0].ts && calls[0].dur <= frames[0].dur);
});

test("a headless run keeps saves only when it is given a folder", () => {
  const cwd = folderWith({
    "main.lua": lua.script(
      'local n = (engine.files.load("runs") or 0) + 1',
      'engine.files.save("runs", n)',
      "print(n)",
    ),
  });
  const runs = (...flags) => [1, 2].map(() => trestle(["run", "--headless", ...flags], { cwd }));
  const [, forgetful] = runs();
  assert.is(forgetful.stdout, "[INFO] 1\n");
  assert.match(forgetful.stderr, "--saves");
  assert.is(runs("--saves", "kept")[1].stdout, "[INFO] 2\n");
  assert.ok(existsSync(join(cwd, "kept")));
});

test.run();
