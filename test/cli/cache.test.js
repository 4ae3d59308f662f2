import { readdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { trestle } from "../support/command.js";
import { folderWith } from "../support/folders.js";

const cwd = folderWith({ "main.lua": 'print("lua")', "main.js": 'console.log("js")', "a-file": "" });
function runWith(cache) {
  const { stdout, stderr } = trestle(["run", "--headless"], { cwd, env: { TRESTLE_CACHE_DIR: cache } });
  assert.equal([stdout, stderr], ["[INFO] lua\n[INFO] js\n", ""]);
}

test("a damaged entry is made again", () => {
  const cache = folderWith();
  runWith(cache);
  const files = readdirSync(cache).map((name) => join(cache, name));
  const damaged = files.map((file) => readFileSync(file).fill(7, 5000, 6000));
  assert.ok(files.length >= 3);
  for (const [index, file] of files.entries()) writeFileSync(file, damaged[index]);
  runWith(cache);
  for (const [index, file] of files.entries()) assert.not.ok(readFileSync(file).equals(damaged[index]), file);
});

test("so is one that a crash has left as zeros", () => {
  const cache = folderWith();
  runWith(cache);
  for (const length of [0, 4, 8]) {
    for (const name of readdirSync(cache)) writeFileSync(join(cache, name), Buffer.alloc(length));
    runWith(cache);
  }
});

test("a cache that cannot be written costs only time", () => runWith(join(cwd, "a-file")));

test("old entries are removed, and nothing else is", () => {
  const old = { "trestle-1-old": "", "notes.txt": "" };
  const cache = folderWith(old);
  for (const name of Object.keys(old)) utimesSync(join(cache, name), 0, 0);
  runWith(cache);
  assert.equal(
    readdirSync(cache).filter((name) => name in old),
    ["notes.txt"],
  );
});

test.run();
