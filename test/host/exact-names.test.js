// A disk that ignores case, made of this one: the file system's own functions find names in any spelling.
import fs from "node:fs";
import { join, sep } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { emptyGame, failureOf } from "../support/game.js";

async function ignoringCase(root, work) {
  const { existsSync, statSync, readFileSync, readdirSync } = fs;
  const { native } = fs.realpathSync;
  const onDisk = (path) => {
    if (typeof path !== "string" || !path.startsWith(root + sep)) return path;
    const find = (folder, name) => {
      const names = statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(folder) : [];
      return join(folder, names.find((each) => each.toLowerCase() === name.toLowerCase()) ?? name);
    };
    return path
      .slice(root.length + 1)
      .split(sep)
      .reduce(find, root);
  };
  const lenient =
    (fn) =>
    (path, ...rest) =>
      fn(onDisk(path), ...rest);
  const own = { existsSync, statSync, readFileSync, readdirSync };
  for (const [name, fn] of Object.entries(own)) fs[name] = lenient(fn);
  fs.realpathSync.native = lenient(native);
  try {
    assert.ok(fs.existsSync(join(root, "LIB/Helper.txt")));
    return await work();
  } finally {
    Object.assign(fs, own);
    fs.realpathSync.native = native;
  }
}

const SCRIPTS = {
  "a.lua": 'require("lib.Helper")',
  "b.py": "import lib.Helper",
  "c.js": 'import "./lib/Helper.js";',
  "d.lua": 'require("engine").files.read_text("Lib/helper.txt")',
};
const MODULES = Object.fromEntries(["lua", "py", "js", "txt"].map((ending) => [`lib/helper.${ending}`, ""]));

test("a name in the wrong case is the same error on every disk", async () => {
  const { host, root } = await emptyGame({ ...SCRIPTS, ...MODULES, "right.lua": 'require("lib.helper")' });
  for (const script of Object.keys(SCRIPTS)) {
    const { message } = await failureOf(() => host.load(script));
    assert.match(message, /lib.helper/i);
    assert.is((await ignoringCase(root, () => failureOf(() => host.load(script)))).message, message);
  }
  await ignoringCase(root, () => host.load("right.lua"));
  assert.ok(host.stats().scripts.at(-1).running);
});

test.run();
