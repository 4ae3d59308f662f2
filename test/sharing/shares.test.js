// One script takes all that it can of something, and another still gets its own.
import { execFileSync } from "node:child_process";
import { createHost } from "trestle-engine";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { encodePng } from "../../dist/src/engine/bitmaps/encode-png.js";
import { projectRoot } from "../support/folders.js";
import { failureOf } from "../support/game.js";

const MAIN = `e = require("engine")
function fill(make) for i = 1, math.huge do local ok, why = pcall(make, i) if not ok then return i - 1 .. " " .. why end end end`;
const sheet = encodePng({ width: 200, height: 200, pixels: new Uint8Array(160_000) });

/** `scripts` has the options of each by its name. One whose name is a file's is the game's own. */
async function hostOf(scripts, options) {
  const files = { "a.lua": MAIN, "b.lua": MAIN, "1.png": sheet, "2.png": sheet };
  const host = await createHost({ files, seed: 1, limits: { timeMs: 60_000 }, ...options });
  for (const [name, own] of Object.entries(scripts))
    await host.load(files[name] ? name : "a.lua", files[name] ? own : { name, ...own });
  return host;
}

test("share scales each limit, and the script that reaches one leaves the others theirs", async () => {
  const limits = { share: 0.004 };
  for (const [code, refusal] of [
    ["e.on_draw(print)", "1000 .* 1000 live callbacks"],
    ["e.timers.after(9, print)", "1000 .* 1000 live callbacks"],
    ["e.services.provide('s' .. i, print)", "1000 .* 1000 live callbacks"],
    ["e.world.spawn()", "1000 .* more than 1000 entities"],
    ["e.world.spawn({ data = { text = ('x'):rep(100000) } })", "5 .* 0.512 MB of tags and data"],
    ["e.events.emit('x')", "400 .* 400 events or 0.256 MB"],
    ["e.audio.tone(440, 9)", "1 .* more than 1 voices"],
    ["e.bitmaps.create(1, 1)", "200 .* more than 200 bitmaps"],
    ["e.bitmaps.create(256, 256)", "4 .* more than 1.024 MB of bitmaps"],
    ["e.drawing.screen():region(i, 0, 1, 1 + #state)", "66 .* at most 66 regions"],
    ["e.files.save('s' .. i, 1)", "4 .* hog has 4 saves"],
    ["e.files.save_text('s' .. i, ('x'):rep(100000))", "2 .* more than 0.256 MB"],
  ]) {
    const host = await hostOf({ hog: { limits }, other: { limits } });
    assert.match(
      host.evaluate("hog", `(function() state = "" return fill(function(i) ${code} end) end)()`),
      new RegExp(`^"${refusal}`),
    );
    host.evaluate("other", `do local i = 1 state = "x" ${code} end`);
  }
});

test("share scales the log, the loaded images, and what goes through a service", async () => {
  const lines = [];
  const host = await hostOf(
    { "b.lua": {}, hog: { limits: { share: 0.0002 } } },
    { onLog: ({ message }) => lines.push(message) },
  );
  host.evaluate("hog", "for i = 1, 9 do print(i) end");
  assert.match(lines.join(), /^1,2,hog logged more than 2 lines[^,]*$/);
  assert.match(host.evaluate("hog", "fill(function(i) e.bitmaps.load(i .. '.png') end)"), /^"1 .* MB of loaded images/);
  host.evaluate("b.lua", "e.bitmaps.load('2.png') e.services.provide('take', function() end)");
  assert.throws(
    () => host.evaluate("hog", "e.services.call('take', ('x'):rep(20000))"),
    /request of hog is larger than 0.0128 MB/,
  );
  host.evaluate("hog", "e.services.provide('give', function() return ('x'):rep(20000) end)");
  assert.throws(() => host.call("hog:give"), /answer of hog is larger/);
  assert.match((await failureOf(() => createHost({ limits: { share: 2 } }))).message, "above zero, and at most 1");
});

test("a script pays for the data that it puts on another's entity, until that is gone", async () => {
  const limits = { share: 0.004 };
  const host = await hostOf({ "a.lua": { limits }, "b.lua": { limits } });
  const stuff = (name, id) =>
    host.evaluate(name, `fill(function(i) e.world.get(${id}):set("k" .. i, ("x"):rep(100000)) end)`);
  host.evaluate("a.lua", "for i = 1, 3 do e.world.spawn() end");
  assert.match(stuff("b.lua", 1), /^"5 .*b.lua would have more/);
  assert.match(stuff("a.lua", 2), /^"5 .*a.lua would have more/);
  const full = host.snapshot();
  for (const removal of ["e.world.get(1):destroy()", 'for i = 1, 5 do e.world.get(1):set("k" .. i, nil) end']) {
    await host.restore(full);
    assert.match(stuff("b.lua", 3), /^"0 /);
    host.evaluate("a.lua", removal);
    assert.match(stuff("a.lua", 3), /^"0 /);
    assert.match(stuff("b.lua", 3), /^"5 /);
  }
});

test("the game's own scripts each keep room for saves and for the regions of a shared image", async () => {
  const host = await hostOf({ "a.lua": {}, "b.lua": {} });
  assert.match(
    host.evaluate("a.lua", "fill(function(i) e.files.save('a' .. i, 1) end)"),
    /^"1000 .*the game has 1000 saves/,
  );
  assert.match(host.evaluate("b.lua", "fill(function(i) e.files.save('b' .. i, 1) end)"), /^"16 /);
  const cut = (side) => `e.bitmaps.load('1.png'):region(i % 150, i // 150, ${side}, ${side})`;
  assert.match(host.evaluate("a.lua", `fill(function(i) ${cut(1)} end)`), /^"16384 /);
  host.evaluate("b.lua", `do local i = 1 ${cut(2)} end`);
});

test("a flood of events or overlaps is the sender's error, and the listener still hears others", async () => {
  for (const [what, listen, send] of [
    ["events", "e.events.on('hit', hear)", "e.events.emit('hit')"],
    [
      "overlaps",
      "e.world.spawn({ width = 9, height = 9 }):on_overlap('shot', hear)",
      "e.world.spawn({ width = 1, height = 1, tags = { 'shot' } })",
    ],
  ]) {
    const host = await hostOf({ "b.lua": { limits: { fuel: 100 } }, hog: {}, other: {} });
    host.evaluate("b.lua", `do heard = 0 function hear() heard = heard + 1 for i = 1, 50 do end end ${listen} end`);
    host.evaluate("hog", `for i = 1, 500 do ${send} end`);
    host.evaluate("other", send);
    host.step();
    assert.equal(
      host.errors.map(({ script, message }) => [script, message.split(",")[0]]),
      [["hog", `b.lua missed ${what} of hog`]],
    );
    assert.is(host.evaluate("b.lua", "heard"), "22");
  }
});

test("a load that fails gives back its events, voices, saves and quotas", async () => {
  const host = await hostOf({ "b.lua": {} });
  host.evaluate(
    "b.lua",
    `do voice, heard = e.audio.tone(440, 9), 0 e.events.on("x", function() heard = heard + 1 end) e.events.emit("x")
    e.services.provide("hush", function() voice:set_volume(0) voice:stop() e.world.spawn() end) end`,
  );
  const calm = await hostOf({ "b.lua": {} });
  calm.evaluate("b.lua", "e.audio.tone(440, 9)");
  host.setFile(
    "c.lua",
    `${MAIN} e.events.emit("x") e.audio.tone(99, 9) e.files.save("s", 1) e.services.call("hush") error("no")`,
  );
  await failureOf(() => host.load("c.lua", { name: "a" }));
  for (const each of [host, calm]) each.step();
  assert.equal(host.sound, calm.sound);
  assert.is(host.evaluate("b.lua", "heard + e.world.count()"), "1");
  await host.load("a.lua", { name: "a" });
  assert.is(host.evaluate("a", "#e.files.list_saves()"), "0");
});

test("in a crowd, a script grows, runs out of fuel, reloads and rewinds as it does alone", async () => {
  const code = {
    "bot.lua":
      'local e = require("engine") local s = e.state({ n = 0 }) e.on_update(function() local t = ("é"):rep(3e6) s.text = t:sub(-2) while true do s.n = s.n + 1 e.events.emit("n", s.n) end end)',
    "bot.js":
      'import e from "engine"; const s = e.state({ n: 0 }); e.onUpdate(() => { s.text = "é".repeat(6e6).slice(-1); for (;;) e.events.emit("n", ++s.n); });',
    "ear.lua": 'local e = require("engine") e.events.on("n", print)',
  };
  const outcomes = [];
  for (const others of [0, 201]) {
    const log = [];
    const host = await createHost({
      files: { ...code, "idle.lua": "" },
      reload: "keep",
      seed: 1,
      onLog: ({ message }) => log.push(message),
    });
    for (let index = 0; index < others; index++) await host.load("idle.lua", { name: `${index}` });
    for (const path of Object.keys(code)) await host.load(path, { limits: { fuel: 100 } });
    const kinds = ["bot.lua", "bot.js"].map((name) => {
      const sandbox = host.engine.scripts.get(name).live;
      return (sandbox.lua ?? sandbox).runtime.u8.buffer.constructor.name;
    });
    assert.equal(kinds, Array(2).fill(others ? "SharedArrayBuffer" : "ArrayBuffer"));
    const before = host.snapshot();
    host.step();
    await host.restore(before);
    for (const path of ["bot.lua", "bot.js"]) {
      host.setFile(path, code[path].replace("s.text =", "s.last ="));
      assert.ok((await host.reload(path)).ok);
    }
    host.step();
    outcomes.push([log, host.errors.map(({ message }) => message)]);
    host.dispose();
  }
  assert.ok(outcomes[0][0].length > 100);
  assert.equal(outcomes[1], outcomes[0]);
});

(process.platform === "linux" ? test : test.skip)(
  "a process with too few addresses is told the cause and a cure that works",
  () => {
    const code = `const host = await (await import("trestle-engine")).createHost({ files: { "a.lua": "", "a.js": "", "a.py": "" } });
    for (const path of process.argv.slice(1)) await host.load(path).then(() => console.log("ok"), (error) => console.log(String(error)));`;
    const run = (flag, paths) =>
      execFileSync(
        "sh",
        ["-c", `ulimit -v 4000000; exec "$0" ${flag} --input-type=module -e "$1" ${paths}`, process.execPath, code],
        { cwd: projectRoot, encoding: "utf8" },
      );
    assert.match(
      run("", "a.lua a.js a.py"),
      /^(NoRoomError: This machine has no room for a\.\w+\. .*10 GB.*--disable-wasm-trap-handler.*\n){3}$/,
    );
    assert.is(run("--disable-wasm-trap-handler", "a.lua"), "ok\n");
  },
);

test.run();
