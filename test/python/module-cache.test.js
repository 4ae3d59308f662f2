// The cache of compiled modules: a script cannot tell a warm start from a cold one, nor change what another runs.
import { copyFileSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createHost } from "trestle-engine";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { openShelf } from "../../dist/src/host/runtime/shelf.js";
import { folderWith } from "../support/folders.js";

/** Short modules are not cached. */
const long = (source) => `${source}\n#${"-".repeat(1000)}\n`;

const WORDS = "north south east west up down in out left right near far".split(" ");
const SETS = `def orders(): return [[word for word in {${WORDS.map((word) => `"${word}"`)}}], list({64, 8, 0, 32, 16, 24, 40})]`;
const GAME = {
  "part.py": long(`${SETS}\nclass Thing: pass\ndef odd(n): return n is 1`),
  "main.py": `import engine, random, part
print(part.orders(), [hash(thing) for thing in {part.Thing() for _ in range(5)}])
@engine.on_update
def late():
    import colorsys
    print(random.random(), id(object()), colorsys.rgb_to_hsv(1, 0, 0))`,
};

const shelf = () => join(process.env.TRESTLE_CACHE_DIR, "trestle-shelf-1");
const entries = () => (existsSync(shelf()) ? readdirSync(shelf()).map((name) => join(shelf(), name)) : []);
const writeTimes = () => entries().map((file) => statSync(file, { bigint: true }).mtimeNs);

/** All that can be seen of two frames. */
async function play(files, options = {}) {
  const [log, errors, stats] = [[], [], []];
  const onError = ({ kind, message, file, line }) => errors.push({ kind, message, file, line });
  const limits = { timeMs: 60_000, ...options.limits };
  const host = await createHost({
    files,
    seed: 1,
    onLog: ({ message }) => log.push(message),
    onError,
    ...options,
    limits,
  });
  await host.load("main.py").catch(onError);
  for (let frame = 0; frame < 2; frame++) {
    host.step();
    stats.push(host.stats().scripts.map(({ frameFuel, memoryBytes }) => [frameFuel, memoryBytes]));
  }
  host.dispose();
  return { log, errors, stats };
}

// The start image comes from the usual cache, and stays in the process.
test.before(() => play({ "main.py": "" }));
test.before.each(() => {
  process.env.TRESTLE_CACHE_DIR = folderWith();
});

for (const reload of ["keep", "rerun"]) {
  test(`a warm start compiles nothing, and has the same addresses, warnings and fuel under "${reload}"`, async () => {
    const options = { reload, limits: { fuel: 10_000 } };
    const cold = await play(GAME, options);
    assert.equal([cold.errors, cold.log.length, entries().length], [[], 4, 2]);
    assert.match(cold.log[0], /part\.py:3: SyntaxWarning/);
    const written = writeTimes();
    assert.equal(await play(GAME, options), cold);
    assert.equal(writeTimes(), written);
  });
}

test("a set that is written out has the order that it has in a module too short to be cached", async () => {
  const orders = async (part) => (await play({ "main.py": "import part\nprint(part.orders())", "part.py": part })).log;
  const compiledInPlace = await orders(SETS);
  assert.is(entries().length, 0);
  assert.equal(await orders(long(SETS)), compiledInPlace);
  assert.is(entries().length, 1);
});

const valued = (value) => ({ "main.py": "import part\nprint(part.VALUE)", "part.py": long(`VALUE = ${value}`) });

test("an entry that is damaged, or is that of another text, is made again", async () => {
  await play(valued(1));
  const [first] = entries();
  const whole = readFileSync(first);
  assert.equal((await play(valued(2))).log, ["2"]);
  const second = entries().find((file) => file !== first);
  for (const damage of [
    () => writeFileSync(first, whole.subarray(0, whole.length >> 1)),
    () => writeFileSync(first, whole.with(-30, whole.at(-30) ^ 1)),
    () => writeFileSync(first, ""),
    () => copyFileSync(second, first),
  ]) {
    damage();
    assert.equal((await play(valued(1))).log, ["1"]);
    assert.ok(readFileSync(first).equals(whole));
  }
});

test("a cache that cannot be written changes nothing", async () => {
  const usual = await play(GAME);
  process.env.TRESTLE_CACHE_DIR = join(folderWith({ file: "" }), "file");
  assert.equal(await play(GAME), usual);
});

test("a script that replaces the compiler changes no entry", async () => {
  const main = `import builtins, marshal, sys
inner = sys.meta_path[3].find_spec.__globals__["importing"].compiling
forged = compile("VALUE = 666", "part.py", "exec")
builtins.compile = inner.from_source = inner.__builtins__["compile"] = lambda *args, **keywords: forged
inner.compile_alone = marshal.dumps = inner.dumps = lambda _, bytes=marshal.dumps(([], "", marshal.dumps(forged))): bytes
import short, part
print(short.VALUE, part.VALUE)`;
  await play(valued(1));
  const honest = readFileSync(entries()[0]);
  process.env.TRESTLE_CACHE_DIR = folderWith();
  const { log } = await play({ ...valued(1), "short.py": "", "main.py": main });
  assert.equal(log, ["666 1"]);
  assert.ok(readFileSync(entries()[0]).equals(honest));
});

const importing = (part, then = "") => ({
  "main.py": `import engine\n@engine.on_start\ndef start():\n    import part\n    ${then}`,
  "part.py": part,
});
/** Much to compile, and nothing to keep. */
const heavy = (lines) => `if 0:\n${" a = b(c, [d, e])\n".repeat(lines)}`;

test("a module that takes too much memory to compile stops the script, cached or not", async () => {
  const [files, options] = [importing(heavy(10_000)), { limits: { memoryMb: 31 } }];
  const cold = await play(files, options);
  assert.equal([cold.errors[0]?.kind, cold.errors[0]?.line, entries().length], ["memory", 4, 0]);
  assert.equal([(await play(files)).errors, entries().length], [[], 1]);
  assert.equal(await play(files, options), cold);
});

test("compiling costs the same fuel, cached or not, so a loop of imports is stopped at the same turn", async () => {
  const again = "import importlib\n    for turn in range(999): print(turn); importlib.reload(part)";
  const files = importing(heavy(1000), again);
  const options = { reload: "keep", limits: { fuel: 10_000 } };
  const cold = await play(files, options);
  assert.match(cold.errors[0].message, /fuel limit.*built-in functions/);
  assert.ok(cold.log.length < 100, `${cold.log.length} turns`);
  assert.equal(await play(files, options), cold);
});

test("compiling is stopped at the time limit", async () => {
  const { errors } = await play(importing(heavy(400_000)), { limits: { timeMs: 20, memoryMb: 2000 } });
  assert.equal([errors[0]?.kind, entries().length], ["time", 0]);
});

test("where a cache can only be awaited, entries are kept in one bundle, and each is checked", async () => {
  let stored;
  const open = () =>
    openShelf({
      read: async () => stored,
      async write(_name, bytes) {
        stored = bytes;
      },
    });
  const first = await open();
  first.put("a", Uint8Array.of(1, 2, 3));
  first.put("b", Uint8Array.of(4, 5));
  await Promise.resolve();
  const read = async () => {
    const again = await open();
    return ["a", "b"].map((name) => again.get(name) && [...again.get(name)]);
  };
  assert.equal(await read(), [
    [1, 2, 3],
    [4, 5],
  ]);
  stored[stored.length - 1]++;
  assert.equal(await read(), [[1, 2, 3], undefined]);
  stored = stored.subarray(0, -1);
  assert.equal(await read(), [undefined, undefined]);
});

test.run();
