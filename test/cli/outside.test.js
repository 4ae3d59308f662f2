// Pipes, links and signals around the commands.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { lstatSync, readFileSync, symlinkSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { commandPath, trestle } from "../support/command.js";
import { folderWith } from "../support/folders.js";
import { needing } from "../support/tools.js";

const TALKER = `local engine = require("engine")
engine.on_update(function() print(string.rep("x", 1000)) end)
engine.on_shutdown(function() engine.files.save_text("farewell", "yes") end)
`;

/** Does `action` to the command once it has printed something, and gives its status. */
async function statusAfter(action, cwd, ...args) {
  const child = spawn(process.execPath, [commandPath, ...args], { cwd, stdio: ["ignore", "pipe", "ignore"] });
  child.stdout.once("data", () => action(child));
  const [status] = await once(child, "exit");
  return status;
}
const stopReading = ({ stdout }) => stdout.destroy();

test("a reader that stops early does not turn a failure into a success", async () => {
  const run = (source, ...flags) =>
    statusAfter(stopReading, folderWith({ "main.lua": source }), "run", "--headless", ...flags);
  const failing = `${TALKER}engine.timers.after(300, function() error("late") end)`;
  assert.equal([await run(failing, "--frames", "20000"), await run(TALKER, "--frames", "20000")], [1, 0]);
  assert.is(await run(TALKER), 141);

  const tests = (last) => `local t = require("engine").testing
    for i = 1, 300 do t.test("fine " .. i, function() end) end
    t.test("last", function() assert(${last}) end)`;
  const statusOf = (last) => statusAfter(stopReading, folderWith({ "a_test.lua": tests(last) }), "test");
  assert.equal([await statusOf(false), await statusOf(true)], [1, 0]);
});

for (const signal of process.platform === "win32" ? [] : ["SIGTERM", "SIGHUP"]) {
  test(`${signal} ends a run in good order`, async () => {
    const cwd = folderWith({ "main.lua": TALKER });
    const end = (...flags) => statusAfter((child) => child.kill(signal), cwd, "run", "--headless", ...flags);
    assert.is(await end("--saves", "saves"), 0);
    assert.is(readFileSync(join(cwd, "saves/farewell"), "utf8"), "yes");

    assert.is(await end("--record", "run.json", "--wav", "run.wav"), 0);
    const [{ frames }, sound] = [JSON.parse(readFileSync(join(cwd, "run.json"))), readFileSync(join(cwd, "run.wav"))];
    assert.ok(frames > 0);
    assert.equal([sound.readUInt32LE(40), sound.length - 44], [frames * 735 * 4, frames * 735 * 4]);
  });
}

const OUTPUTS = [
  [["test", "--reporter", "tap", "--out"], /^TAP version/],
  ...[
    ["--screenshot", /^.PNG/],
    ["--wav", /^RIFF/],
    ["--record", /"frames": 2/],
    ["--profile", /traceEvents/],
  ].map(([flag, start]) => [["run", "--headless", "--frames", "2", flag], start]),
];
const game = () => folderWith({ "main.lua": "", "a_test.lua": 'require("engine").testing.test("a", function() end)' });

test("an output that is a link is written through, whether or not its file is there", () => {
  for (const [args, content] of OUTPUTS) {
    const cwd = game();
    symlinkSync("real", join(cwd, "link"));
    for (const _ of ["missing", "there"]) {
      assert.is(trestle([...args, "link"], { cwd }).status, 0);
      assert.ok(lstatSync(join(cwd, "link")).isSymbolicLink());
      assert.match(readFileSync(join(cwd, "real"), "latin1"), content);
    }
  }
});

needing(test, "mkfifo")("so is a named pipe", async () => {
  for (const [args, content] of OUTPUTS) {
    const cwd = game();
    execFileSync("mkfifo", ["pipe"], { cwd });
    const child = spawn(process.execPath, [commandPath, ...args, "pipe"], { cwd, stdio: "ignore" });
    const [read, [status]] = await Promise.all([readFile(join(cwd, "pipe"), "latin1"), once(child, "exit")]);
    assert.is(status, 0);
    assert.match(read, content);
    assert.ok(lstatSync(join(cwd, "pipe")).isFIFO());
  }
});

test.run();
