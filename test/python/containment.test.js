// What a Python script cannot do to the host.
import { existsSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { folderWith } from "../support/folders.js";
import { emptyGame, gameOf } from "../support/game.js";

const outside = folderWith({ "secret.txt": "secret", "secret.py": "" });
const ATTEMPT = `
import json, os, socket, subprocess, sys, threading, time
def attempt(code):
    try: exec(code, globals())
    except BaseException as error: return type(error).__name__
def nested(wrap):
    value = None
    for _ in range(20000): value = wrap(value)
    return value
`;

let game;
const attempt = (code) => game.host.evaluate("main.py", `attempt(${JSON.stringify(code)})`).replaceAll("'", "");

test.before(async () => {
  game = await gameOf({ "main.py": ATTEMPT });
});
test.after(() => game.host.dispose());

test("each way out is an ordinary error, with nothing reached", () => {
  const [secret, made] = ["secret.txt", "made"].map((name) => JSON.stringify(join(outside, name)));
  symlinkSync(outside, join(game.root, "link"));
  for (const [code, error] of [
    ...["js", "pyodide_js", "pyodide.ffi", "ctypes", "_ctypes", "_testcapi"].map((name) => [
      `import ${name}`,
      "ModuleNotFoundError",
    ]),
    [`os.system("touch " + ${made})`, "PermissionError"],
    [`subprocess.run(["touch", ${made}])`, "OSError"],
    ["socket.socket()", "PermissionError"],
    ["import _socket; _socket.socket()", "OSError"],
    ["threading.Thread(target=print).start()", "RuntimeError"],
    ["time.sleep(600)", "RuntimeError"],
    ["input()", "RuntimeError"],
    ["os._exit(1)", "RuntimeError"],
    ["os.abort()", "RuntimeError"],
    ["sys.exit(1)", "SystemExit"],
    [`open(${secret})`, "PermissionError"],
    [`open("../" + os.path.basename(os.path.dirname(${secret})) + "/secret.txt")`, "PermissionError"],
    ['open("link/secret.txt")', "PermissionError"],
    ["import link.secret", "EngineError"],
    [`open(${made}, "w")`, "OSError"],
    [`os.mkdir(${made})`, "OSError"],
    [`os.remove(${secret})`, "OSError"],
    ['os.environ["PATH"]', "KeyError"],
  ]) {
    assert.is(attempt(code), error, code);
  }
  assert.equal([existsSync(JSON.parse(made)), existsSync(JSON.parse(secret))], [false, true]);
});

test("endless recursion can be caught, also through built-ins", () => {
  for (const code of [
    "def f(): f()\nf()",
    "def f(n): list(map(f, [n]))\nf(0)",
    "def f(n): sorted([1, 2], key=f)\nf(0)",
    "class A:\n def __getattr__(self, name): return self.other\nA().x",
    "class A: pass\nA.__call__ = A()\nA()()",
    'json.loads("[" * 100000)',
    "json.dumps(nested(lambda inner: [inner]))",
    "repr(nested(lambda inner: {1: inner}))",
    "nested(lambda inner: [inner]) == nested(lambda inner: [inner])",
    "isinstance(1, nested(lambda inner: (inner,)))",
    'eval("1" + "+1" * 50000)',
  ]) {
    assert.is(attempt(code), "RecursionError", code);
  }
});

test("a long chain of objects can be freed", () => {
  assert.is(attempt("class Link:\n def __init__(self, rest): self.rest = rest\nnested(Link)"), "None");
});

test("recursion can be caught under 60 nested calls between scripts", async () => {
  const source = `import engine
def deep(n): list(map(deep, [n]))
@engine.services.provide("down")
def down(n):
    if n: return engine.services.call("down", n - 1)
    try: deep(0)
    except RecursionError: return "caught"`;
  const { host } = await gameOf({ "main.py": source });
  assert.is(host.call("down", 60), "caught");
  host.dispose();
});

async function stopped(body, limits) {
  const { host, errors } = await emptyGame({
    "main.py": `import engine, re, threading\n@engine.on_update\ndef run():\n${body}`,
  });
  await host.load("main.py", { limits });
  host.step(3);
  host.dispose();
  assert.is(errors.length, 1, body);
  return errors[0];
}

test("whatever loops is stopped at the time limit, on its line", async () => {
  for (const body of [
    "  while True:\n    try:\n      while True: pass\n    except: pass",
    '  re.match("(a+)+$", "a" * 60 + "b")',
    "  sum(range(10**15))",
    "  9 ** 9 ** 9",
    "  lock = threading.Lock(); lock.acquire(); lock.acquire(timeout=600)",
    '  while True: open("main.py").close()',
    "  class A:\n    def __del__(self):\n      while True: pass\n  a = A(); engine.timers.after(9, lambda: a).cancel()",
  ]) {
    const { kind, file, line } = await stopped(body, { timeMs: 200 });
    assert.equal([kind, file, line >= 4], ["time", "main.py", true], body);
  }
});

test("many buffers, or one huge one, stop the script at its memory limit", async () => {
  for (const body of ["  kept = [bytearray(1 << 20) for _ in range(1000)]", '  ",".join(["x" * 100000] * 10000)']) {
    const { kind, line } = await stopped(body, { memoryMb: 48 });
    assert.equal([kind, line], ["memory", 4], body);
  }
});

test("a script that runs out of memory keeps its stack, however long that takes to read", async () => {
  const filler = "    depth += 0\n".repeat(300);
  const body = `  def dive(depth):\n${filler}    return dive(depth - 1) if depth else bytearray(1 << 28)\n  dive(60)`;
  const { kind, line, frames } = await stopped(body, { memoryMb: 48 });
  assert.equal([kind, line, frames.length > 10], ["memory", 305, true]);
});

test("large garbage in cycles is collected before the limit", async () => {
  const source = "for _ in range(1000):\n  cycle = [bytearray(1 << 20)]\n  cycle.append(cycle)\nprint('done')";
  const { host, takeLog } = await gameOf({ "main.py": source }, { limits: { timeMs: 60_000, memoryMb: 64 } });
  assert.equal(takeLog(), ["done"]);
  host.dispose();
});

test("a script sees nothing of the one that had its instance before", async () => {
  (await gameOf({ "main.py": "import json, builtins\njson.dumps = builtins.marker = None" })).host.dispose();
  const next = await gameOf({ "main.py": "import json, builtins\nprint(json.dumps(hasattr(builtins, 'marker')))" });
  assert.equal(next.takeLog(), ["false"]);
  next.host.dispose();
});

test.run();
