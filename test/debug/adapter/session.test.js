// A session's beginning and end, and what may go wrong in between.
import { once } from "node:events";
import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { until } from "../../support/browser.js";
import { folderWith } from "../../support/folders.js";
import { clients } from "./client.js";

const open = clients(test);

const TICKING = `local engine = require("engine")
engine.on_update(function()
  local frame = engine.frame() -- @update
end)
engine.on_shutdown(function()
  print("bye") -- @bye
  engine.files.save_text("left", "properly")
end)`;

function isAlive(pid) {
  try {
    // A process whose parent was killed may wait a while to be reaped.
    return process.kill(pid, 0) && !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

/** It prints the pid of the game's process, beside the protocol. */
const NOISY_API = {
  "game.toml": 'scripts = ["main.lua"]\napis = ["api.mjs"]',
  "api.mjs": `import { writeSync } from "node:fs";
import { defineApi } from "trestle-engine";
console.log("pid", process.pid);
let reads = 0;
const spec = \`interface noisy {
  handle Box { prop size: f64; readonly prop secret: f64; }
  fn box() -> Box; fn reads() -> u32; fn shout(); fn crash();
}\`;
export default defineApi(spec, { noisy: {
  box: () => ({ size: 4, get secret() { return ++reads; } }),
  reads: () => reads,
  shout: () => void writeSync(1, "Content-Length: 2\\r\\n\\r\\n{}\\n"),
  crash: () => process.kill(process.pid, "SIGKILL"),
} });`,
};

const pidOf = async (client) => Number(await until(() => /^pid (\d+)/m.exec(client.printed().join("\n"))?.[1]));

test("Microsoft's client hits a breakpoint", async () => {
  const client = open({ "main.lua": TICKING });
  const place = { path: join(client.folder, "main.lua"), line: 3 };
  await client.hitBreakpoint({ program: client.folder, headless: true }, place);
  assert.equal((await client.threadsRequest()).body.threads, [{ id: 1, name: "Game" }]);
  await client.go();
  assert.equal(
    client.bodies("stopped").map(({ description }) => description),
    ["Frame 0: a breakpoint", "Frame 1: a breakpoint"],
  );
});

test("a bad request gets an error, and the session goes on", async () => {
  const client = open({ "main.lua": TICKING, "notes.txt": "", "broken.lua": "local = 1" });
  const write = (text) => client.process.stdin.write(text);
  let raw = "";
  client.process.stdout.on("data", (chunk) => (raw += chunk));
  write("Content-Length: 3\r\n\r\n{é");
  write("No-Length: 1\r\n\r\n");
  write("Content-Length: 4\r\n\r\nnull");
  await client.initializeRequest();
  const complaints = [...raw.matchAll(/"success":false,"message":"(.{16})/g)].map(([, text]) => text);
  assert.equal(complaints, ["The message is n", "A message needs ", "A request has th"]);

  const refused = async (command, given, words) => assert.match(await client.refusal(command, given), words);
  await refused("toString", {}, 'has no request "toString"');
  await refused("launch", {}, '"program" must be a string, and it is missing');
  await refused("launch", [1], '"arguments" must be an object');
  await refused(
    "launch",
    { program: client.folder, frames: -1 },
    '"frames" must be a whole number from 0 up, and it is -1',
  );
  await refused("launch", { program: join(client.folder, "nothing") }, "There is no file or folder");
  await refused("launch", { program: client.folder, test: "jumps" }, "is no test file");
  await refused(
    "setBreakpoints",
    { source: { path: "a" }, breakpoints: [{ line: "3" }] },
    '"breakpoints[0].line" must be',
  );
  await refused("next", { threadId: 1 }, "not stopped");

  // Before the launch, too.
  const [good, late, wrong] = await client.breakAt(
    "main.lua",
    "update",
    { line: 99 },
    { line: 3, hitCondition: "often" },
  );
  assert.equal([good.verified, late.verified, wrong.verified], [true, false, false]);
  assert.match(late.message, "No code runs on this line or below it");
  assert.match(wrong.message, '"often" is no hit count');
  await client.launchRequest({ program: ".", cwd: client.folder, headless: true });
  await refused("launch", { program: client.folder }, "already");
  assert.match((await client.breakAt("notes.txt", { line: 1 }))[0].message, "is no script");
  assert.match((await client.breakAt("broken.lua", { line: 1 }))[0].message, "does not compile");
  assert.match((await client.breakAt("../other.lua", { line: 1 }))[0].message, "outside the game's folder");

  assert.is(await client.go("configurationDone"), "update");
  const [{ id: frameId }] = client.frames;
  await refused("evaluate", { expression: "nothing.here", frameId }, "attempt to index");
  await refused("variables", { variablesReference: 999 }, "There is no variable 999");
  await refused("exceptionInfo", { threadId: 1 }, "not stopped for an error");
  await client.breakAt("main.lua", { at: "update", condition: "nothing.here" });
  assert.is(await client.go(), "update");
  assert.match(client.printed("stderr")[0], /^main.lua:3: The condition "nothing.here" failed: attempt to index/);
  await refused("scopes", { frameId }, "There is no frame");
});

const ENDINGS = {
  disconnect: (client) => client.disconnectRequest(),
  terminate: (client) =>
    client
      .terminateRequest()
      .then(() => client.exitCode())
      .then(() => client.disconnectRequest()),
  "a closed input": (client) => client.process.stdin.end(),
  "a signal": (client) => client.process.kill("SIGTERM"),
  "a killed adapter": (client) => client.process.kill("SIGKILL"),
};

for (const [name, end] of Object.entries(ENDINGS)) {
  test(`${name} ends a stopped game properly`, async () => {
    const saves = folderWith();
    // An adapter that lives to say "exited" has seen the game's process end.
    const isKilled = name === "a killed adapter";
    const client = await open({ ...(isKilled && NOISY_API), "main.lua": TICKING }).begin({ saves });
    await client.breakAt("main.lua", "update", "bye");
    assert.is(await client.go("configurationDone"), "update");
    const pid = isKilled && (await pidOf(client));
    await end(client);
    await client.closed;
    if (isKilled) await until(() => !isAlive(pid));
    assert.equal(
      readdirSync(saves).map((file) => readFileSync(join(saves, file), "utf8").includes("properly")),
      [true],
    );
    if (!isKilled) assert.equal([client.printed().at(-1), await client.exitCode()], ["bye", 0]);
  });
}

test("an API's output stays out of the protocol, its getters are not called, and its crash ends the session", async () => {
  const main = `local noisy = require("engine").noisy
local box = noisy.box()
noisy.shout()
require("engine").on_update(function()
  noisy.crash() -- @crash
end)`;
  const client = await open({ ...NOISY_API, "main.lua": main }).begin();
  await client.breakAt("main.lua", "crash");
  assert.is(await client.go("configurationDone"), "crash");
  await until(() => client.printed().includes("{}"));
  assert.is((await client.variable("box.size")).value, "4");
  assert.is((await client.variable("box.secret")).value, "(evaluate it to read it)");
  assert.is(await client.value("noisy.reads()"), "0");
  assert.is(await client.go("stepBack"), "crash");
  assert.match(client.printed("console").at(-1), "does not call onSnapshot");
  assert.is(await client.go(), "ended");
  assert.match(client.printed("stderr").at(-1), "ended with SIGKILL");
  assert.is(await client.exitCode(), 1);
  assert.is(await client.refusal("stackTrace", { threadId: 1 }), "The game has ended.");
});

test("an endless loop outlasts its time limit, and can be paused, left backwards and ended", async () => {
  const client = await open({
    "game.toml": 'scripts = ["main.lua", "other.lua"]\n[limits]\ntime_ms = 20',
    "other.lua": TICKING,
    "main.lua": `local turns = 0
require("engine").on_update(function()
  print("in") -- @before
  while true do turns = turns + 1 end -- @loop
end)`,
  }).begin();
  await client.configurationDoneRequest();
  await once(client, "output");
  assert.is(await client.go("pause"), "loop");
  assert.is(client.cause.reason, "pause");
  assert.ok(Number(await client.value("turns")) > 1000);
  assert.equal(client.printed("stderr"), []);
  assert.is(await client.go("stepBack"), "before");
  assert.match(client.printed("console")[0], "at a place that it cannot find again");
  await client.continueRequest({ threadId: 1 });
  await client.terminateRequest();
  await client.exitCode();
  assert.is(client.printed().at(-1), "bye");
  assert.match(client.printed("stderr")[0], "it was still running when the debugger ended the game");
});

test("a breakpoint holds in a file that loads later, through any link", async () => {
  const folder = folderWith({
    "game/main.lua": `local engine = require("engine")
engine.timers.after(0.1, function() require("lib.late") end)
engine.timers.after(0.2, function() error("ignored") end)`,
    "game/shared/late.lua": "local x = 1\nreturn x -- @late",
  });
  symlinkSync("shared", join(folder, "game/lib"), "junction");
  symlinkSync("game", join(folder, "launched"), "junction");
  symlinkSync("game", join(folder, "edited"), "junction");
  const client = await open(folder).begin({ program: "launched" });
  await client.setExceptionBreakpointsRequest({ filters: [] });
  assert.ok((await client.breakAt("edited/shared/late.lua", "late"))[0].verified);
  assert.is(await client.go("configurationDone"), "late");
  assert.equal(
    client.frames.map(({ source }) => source.path),
    ["edited/shared/late.lua", "launched/main.lua"].map((path) => join(folder, path)),
  );
  assert.is(await client.go(), "ended");
});

test("a client may count lines from 0 and send addresses, and can pause a game that runs no line", async () => {
  const client = open({
    "main.js": "let x = 1;\ndebugger;\nx++;\ntry { throw x; } catch {}\nsetTimeout(() => {}, 1e9); console.log(x);",
  });
  const path = pathToFileURL(join(client.folder, "main.js")).href;
  const stop = async (command) => {
    const [{ body }] = await Promise.all([client.waitForEvent("stopped"), client.send(command, { threadId: 1 })]);
    const { stackFrames } = (await client.stackTraceRequest({ threadId: 1 })).body;
    return [body.reason, ...stackFrames.flatMap(({ source, line }) => [source.path, line])];
  };
  await client.initializeRequest({ adapterID: "trestle", linesStartAt1: false, pathFormat: "uri" });
  await client.launchRequest({ program: client.folder, headless: true });
  await client.setBreakpointsRequest({ source: { path }, breakpoints: [{ line: 0 }] });
  await client.setExceptionBreakpointsRequest({ filters: ["all"] });
  assert.equal(await stop("configurationDone"), ["breakpoint", path, 0]);
  assert.equal(
    [await stop("next"), await stop("next")],
    [
      ["step", path, 1],
      ["step", path, 2],
    ],
  );
  assert.equal(await stop("continue"), ["exception", path, 3]);
  await Promise.all([client.continueRequest({ threadId: 1 }), client.waitForEvent("output")]);
  assert.equal(await stop("pause"), ["pause"]);
});

test("noDebug stops for nothing", async () => {
  const client = await open({ "main.lua": TICKING }).begin({ noDebug: true, frames: 2, stopOnEntry: true });
  await client.breakAt("main.lua", "update");
  assert.is(await client.go("configurationDone"), "ended");
  assert.equal([client.printed(), await client.exitCode()], [["bye"], 0]);
});

test.run();
