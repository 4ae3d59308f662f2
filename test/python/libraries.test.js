// Libraries as pip leaves them: wheels, and a folder that `pip install --target` filled.
import { rmSync, symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { zipSync } from "fflate";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { findTestFiles } from "../../dist/src/cli/test/find.js";
import { folderWith } from "../support/folders.js";
import { emptyGame, failureOf, gameOf } from "../support/game.js";

const WHEEL = "dice-1.0-py3-none-any.whl";
const dice = (sides) => ({
  "dice/__init__.py": "from .rolls import roll",
  "dice/rolls.py": `def roll(): return ${sides}`,
  "dice/data/faces.txt": "pips",
  "dice/tests/test_rolls.py": "def test_roll(): pass",
  "dice-1.0.dist-info/METADATA": "Metadata-Version: 2.1\nName: dice\nVersion: 1.0\n",
  "dice-1.0.dist-info/entry_points.txt": "[games]\nd6 = dice.rolls:roll\n",
  "dice-1.0.dist-info/RECORD": "dice/__init__.py,,\r\ndice/tests/test_rolls.py,,\r\n",
});
const remade = (files, make) => Object.fromEntries(Object.entries(files).map(([path, text]) => make(path, text)));
const under = (folder, files) => remade(files, (path, text) => [`${folder}/${path}`, text]);
const wheelOf = (files, options) =>
  zipSync(
    remade(files, (path, text) => [path, new Uint8Array(Buffer.from(text))]),
    options,
  );
const using = (place, source) => `import sys\nsys.path.append("${place}")\n${source}`;

async function errorOf(files, limits) {
  const { host } = await emptyGame(files);
  const error = await failureOf(() => host.load("main.py", { limits }));
  host.dispose();
  return error;
}

for (const [place, modules] of [
  ["libs", under("libs", dice(6))],
  [WHEEL, { [WHEEL]: wheelOf(dice(6)) }],
]) {
  test(`a library in ${place} has its modules, its data and its metadata`, async () => {
    const source = `import dice, inspect, pkgutil
from importlib import metadata, resources
print(dice.roll(), inspect.getsource(dice.roll).strip(), [each.name for each in pkgutil.iter_modules(dice.__path__)])
print(pkgutil.get_data("dice", "data/faces.txt"), resources.files("dice.data").joinpath("faces.txt").read_text())
print(metadata.version("dice"), [each.load()() for each in metadata.entry_points(group="games")])`;
    const game = await gameOf({ "main.py": using(place, source) }, { modules });
    assert.equal(game.step(), ["6 def roll(): return 6 ['rolls']", "b'pips' pips", "1.0 [6]"]);
    game.host.dispose();
  });
}

test("a library that cannot be imported says why, and what to do", async () => {
  const fast = { "fast/__init__.py": "from . import _core", "fast/_core.cpython-314-x86_64-linux-gnu.so": "" };
  const flipped = Buffer.from(wheelOf(dice(6), { level: 0 }));
  flipped.write("7", flipped.indexOf("return 6") + "return ".length);
  for (const [files, source, words] of [
    [under("libs", fast), using("libs", "import fast"), /_core\.cpython.*\.so is an extension module/],
    [{ "f.whl": wheelOf({ "fast.cp314-win_amd64.pyd": "" }) }, using("f.whl", "import fast"), /\.pyd is an extension/],
    [{ [WHEEL]: wheelOf(dice(6)) }, "import dice", /Put sys\.path\.append\("dice-1\.0-py3-none-any\.whl"\)/],
    [{ [WHEEL]: wheelOf(dice(6)).subarray(0, 200) }, using(WHEEL, "import dice"), /whl is on sys.path, but is damaged/],
    [{ [WHEEL]: flipped }, using(WHEEL, "import dice"), /its dice\/rolls\.py is damaged/],
    [{ [WHEEL]: wheelOf(dice(6)) }, using(WHEEL, "import dice\nopen(dice.__file__)"), /Unpack it into a folder/],
    [{}, "import dice", /pip install --target libs/],
  ]) {
    assert.match((await errorOf({ ...files, "main.py": source })).message, words);
  }
});

test("a wheel that unpacks to more than it says, or than a file may hold, is refused", async () => {
  const large = Buffer.from(wheelOf({ "big.py": "#".repeat(17 << 20) }, { level: 1 }));
  const lying = Buffer.from(large);
  lying.writeUInt32LE(10, lying.lastIndexOf("PK\x01\x02") + 24);
  for (const [wheel, words] of [
    [large, /its big\.py is larger than 16 MB/],
    [lying, /its big\.py is damaged/],
  ]) {
    const error = await errorOf({ "b.whl": wheel, "main.py": using("b.whl", "import big") }, { memoryMb: 32 });
    assert.match(error.message, words);
  }
});

test("no listing, resource or search path reaches outside the game", async () => {
  const outside = folderWith({ "secret.txt": "secret", "secret.py": "", ...dice(6), [WHEEL]: wheelOf(dice(6)) });
  const source = `import glob, os, pathlib, pkgutil, sys, pack
from importlib import metadata, resources
def attempt(code, place):
    try: return repr(eval(code, globals(), {"place": place}))
    except Exception as error: return type(error).__name__
def imported(entry, name):
    sys.path.append(entry)
    try: return __import__(name)
    finally: sys.path.pop()`;
  const { host, root } = await gameOf({ "main.py": source }, { modules: { "pack/__init__.py": "" } });
  symlinkSync(outside, join(root, "link"));
  for (const place of [outside, `../${basename(outside)}`, `/game/../${basename(outside)}`, "link"]) {
    for (const [code, outcome] of [
      ["os.listdir(place)", /^PermissionError$/],
      ["os.scandir(place)", /^PermissionError$/],
      ["os.chdir(place)", /^PermissionError$/],
      ["[*os.walk(place), *glob.glob(place + '/*'), *pathlib.Path(place).rglob('*')]", /^\[\]$/],
      ["pack.__loader__.get_data(place + '/secret.txt')", /^PermissionError$/],
      ["(resources.files('pack') / '..' / place / 'secret.txt').read_text()", /^PermissionError$/],
      ["list(metadata.distributions(path=[place]))", /^\[\]$/],
      ["list(pkgutil.iter_modules([place]))", /^(\[\]|EngineError)$/],
      ["imported(place, 'secret')", /^(ModuleNotFound|Engine)Error$/],
      [`imported(place + '/${WHEEL}', 'dice')`, /^(ModuleNotFound|Engine)Error$/],
    ]) {
      const shown = host.evaluate("main.py", `attempt(${JSON.stringify(code)}, ${JSON.stringify(place)})`);
      assert.match(shown.slice(1, -1), outcome, `${code} in ${place} gave ${shown}`);
    }
  }
  assert.is(host.evaluate("main.py", "glob.glob('**/*.*', recursive=True)"), "['main.py', 'pack/__init__.py']");
  host.dispose();
});

const SHOWN = `import engine, glob, dice, pkgutil
LEVELS = glob.glob("levels/*.txt")
FACES = pkgutil.get_data("dice", "data/faces.txt")
@engine.on_update
def show(): print(len(LEVELS), dice.roll(), FACES.decode())`;

for (const reload of ["keep", "rerun"]) {
  test(`a reload follows listings, resources and an installed library under "${reload}"`, async () => {
    const modules = { ...under("libs", dice(6)), "levels/a.txt": "" };
    const game = await gameOf({ "main.py": using("libs", SHOWN) }, { modules, reload });
    await game.edit("levels/b.txt", "");
    assert.equal(game.step(), ["2 6 pips"]);
    await game.edit("libs/dice/rolls.py", "def roll(): return 8");
    assert.equal(game.step(), ["2 8 pips"]);
    rmSync(join(game.root, "levels/a.txt"));
    await game.host.reload("levels/a.txt");
    assert.equal(game.step(), ["1 8 pips"]);
    await game.edit("libs/dice/data/faces.txt", "dots");
    assert.equal(game.step(), ["1 8 dots"]);
    game.host.dispose();
  });

  test(`a new wheel is taken in, a torn one changes nothing, and a rewind has the old under "${reload}"`, async () => {
    const game = await gameOf({ "main.py": using(WHEEL, SHOWN) }, { modules: { [WHEEL]: wheelOf(dice(6)) }, reload });
    const before = game.host.snapshot();
    await game.edit("main.py", using(WHEEL, SHOWN.replace("len(LEVELS)", "-1")));
    assert.equal(game.step(), ["-1 6 pips"]);
    assert.match((await game.save(WHEEL, "torn")).error.message, /damaged/);
    game.errors.length = 0;
    assert.equal(game.step(), ["-1 6 pips"]);
    await game.edit(WHEEL, wheelOf({ ...dice(8), "dice/data/faces.txt": "dots" }));
    assert.equal(game.step().at(-1), "-1 8 dots");
    await game.host.restore(before);
    assert.equal(game.step(), ["0 6 pips"]);
    assert.is(game.host.evaluate("main.py", 'pkgutil.get_data("dice", "data/faces.txt")'), "b'pips'");
    game.host.dispose();
  });
}

const installed = (files) =>
  under("libs", { ...files, "x-1.dist-info/RECORD": `${Object.keys(files).join(",,\n")},,` });
const REGISTRY = "NAMES = []\ndef add(name): NAMES.append(name)";

test('under "keep", a small library follows the statements that call it, and stays when its import goes', async () => {
  const source = (body) => using("libs", `import tiny\n${body}`);
  const modules = installed({ "tiny.py": `${REGISTRY}\nprint("loads")` });
  const game = await gameOf({ "main.py": source('tiny.add("a")\ntiny.add("b")') }, { modules, reload: "keep" });
  await game.edit("main.py", source('tiny.add("c")'));
  assert.is(game.host.evaluate("main.py", "tiny.NAMES"), "['c']");
  game.takeLog();
  for (const text of [using("libs", ""), source("")]) await game.edit("main.py", text);
  assert.equal([game.step(), game.host.evaluate("main.py", "tiny.NAMES")], [[], "[]"]);
  game.host.dispose();
});

for (const [how, place] of Object.entries({
  installed,
  copied: (files) => ({ ...files, "big/__init__.py": `${files["big/__init__.py"]}\n__version__ = "1"` }),
})) {
  test(`under "keep", an edit runs no large library again that is ${how}, and says what stays there`, async () => {
    const part = (name) => `from .utils import add\n${`add("${name}")\n`.repeat(4)}class Part: pass`;
    const modules = {
      "utils.py": "def add(): pass\nNAMES = 1",
      ...place({
        "big/__init__.py": "from .utils import NAMES, add\nfrom . import a, b\ndef count(n): return n * len(NAMES)",
        "big/utils.py": REGISTRY,
        "big/a.py": part("a"),
        "big/b.py": part("b"),
      }),
    };
    const source = (n, last) => using("libs", `import big, utils\nCOUNT = big.count(${n})\n${last}`);
    const game = await gameOf({ "main.py": source(1, 'big.add("mine")') }, { modules, reload: "keep" });
    const notesOf = async (path, text) => {
      const { error, report } = await game.save(path, text);
      return error ?? report.notes.join();
    };
    assert.is(await notesOf("main.py", source(10, 'big.add("mine")')), "");
    assert.is(await notesOf("utils.py", "def add(): pass\nNAMES = 2"), "");
    assert.match(await notesOf("main.py", source(10, 'big.add("yours")')), /changed NAMES a second time/);
    assert.match(await notesOf("main.py", source(10, "")), /stored something inside a library, that stays/);
    assert.is(game.host.evaluate("main.py", "COUNT, utils.NAMES, big.NAMES[3:5]"), "(90, 2, ['a', 'b'])");
    game.host.dispose();
  });
}

test("trestle test leaves out the tests of installed libraries", () => {
  const own = { "main.py": "", "libs/test_mine.py": "", "tests/test_game.py": "" };
  const found = findTestFiles([folderWith({ ...own, ...under("libs", dice(6)), ...dice(6) })]);
  assert.equal(
    found.map(({ path }) => path),
    ["libs/test_mine.py", "tests/test_game.py"],
  );
});

test.run();
