// What older Python code holds after a reload.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { writeFiles } from "../support/folders.js";
import { gameOf } from "../support/game.js";

/** Loads version 1, then saves versions 2 and 3 with a frame between. Gives the last frame's log. */
async function afterReloads(source, modules = () => ({})) {
  const text = (version) => `import asyncio, dataclasses, functools, engine\n${source(version)}`;
  const game = await gameOf({ "main.py": text(1) }, { modules: modules(1) });
  for (const version of [2, 3]) {
    game.step();
    writeFiles(game.root, modules(version));
    await game.edit("main.py", text(version));
  }
  const log = game.step();
  game.host.dispose();
  return log;
}

test("old instances and bound methods follow their class, also when it begins to use super()", async () => {
  const source = (v) => `
class Base:
    def name(self): return "base ${v}"
@dataclasses.dataclass
class Ship(Base):
    hits: int = 0
    SPEED = ${v}
    @property
    def label(self): return "label ${v}"
    def tick(self):
        self.hits += 1
        print(${v === 1 ? "0" : "super().name()"}, self.label, self.SPEED, self.hits, isinstance(self, Ship))
@engine.on_start
def start():
    engine.on_draw(Ship().tick)
    engine.on_draw(lambda old=Ship: old().tick())`;
  assert.equal(await afterReloads(source), ["base 3 label 3 3 3 True", "base 3 label 3 3 1 True"]);
});

test("decorated functions and tables of functions follow", async () => {
  const source = (v) => `
def loud(function):
    return lambda: print(function().upper())
@loud
def shout(): return "shout ${v}"
@engine.events.on("never")
def handler(): print("handler ${v}")
MOVES = {"jump": lambda: print("jump ${v}")}
@engine.on_start
def start():
    for function in (shout, handler, MOVES["jump"]): engine.on_draw(function)`;
  assert.equal(await afterReloads(source), ["SHOUT 3", "handler 3", "jump 3"]);
});

test("an enum's old members equal the new ones", async () => {
  const source = () => `
import enum
class Mood(enum.Enum):
    CALM = 1
    ANGRY = 2
WORDS = {Mood.CALM: "calm"}
engine.on_start(lambda: engine.on_draw(lambda *, mood=Mood.CALM: print(Mood.CALM == mood, mood != Mood.ANGRY, WORDS[mood])))`;
  assert.equal(await afterReloads(source), ["True True calm"]);
});

test("a function follows also when the state or a kept global leads to its old version", async () => {
  const source = (v) => `
state = engine.state({"timers": {}})
def tick(): print("tick ${v}")
@engine.on_start
def start():
    global kept
    kept = tick
    state["timers"]["tick"] = engine.on_draw(tick)`;
  assert.equal(await afterReloads(source), ["tick 3"]);
});

test("a name that now means another function does not change the first one", async () => {
  const source = (v) => `
def idle(): print("idle ${v}")
def attack(): print("attack ${v}")
current = ${v === 1 ? "idle" : "attack"}
engine.on_start(lambda: engine.on_draw(current))`;
  assert.equal(await afterReloads(source), ["idle 3"]);
});

test("names that the top level no longer binds go, and those that a callback bound stay", async () => {
  const source = (v) => `${v === 1 ? "old = 1" : ""}
@engine.on_start
def start():
    global hero
    hero = "kept"
engine.on_draw(lambda: print("old" in globals(), hero))`;
  assert.equal(await afterReloads(source), ["False kept"]);
});

test("packages run again, and so does a module that only a callback imports, without doubling", async () => {
  const modules = (v) => ({
    "pack/__init__.py": "",
    "pack/part.py": `VALUE = ${v}`,
    "late.py": `import engine\nengine.on_draw(lambda: print("late ${v}"))`,
  });
  const source = () => `from pack import part
engine.on_draw(lambda: print(part.VALUE))
engine.on_start(lambda: __import__("late"))`;
  assert.equal(await afterReloads(source, modules), ["3", "late 3"]);
});

test("the top level's tasks are cancelled and started anew", async () => {
  const source = (v) => `
async def main():
    try:
        while True:
            await asyncio.gather(asyncio.sleep(0), engine.timers.wait())
            print("loop ${v}")
    finally:
        print("ended ${v}")
asyncio.run(main())`;
  assert.equal(await afterReloads(source), ["ended 2", "loop 3"]);
});

test("a wait that asyncio gives up on leaves no callback, and only unfinished tasks count as waiting", async () => {
  const game = await gameOf({
    "main.py": `import asyncio, engine
async def main():
    await asyncio.wait_for(engine.timers.wait(), 100)
    try: await asyncio.wait_for(engine.events.wait("never"), 0.02)
    except TimeoutError: await asyncio.Event().wait()
asyncio.run(main())`,
  });
  const waiting = () => game.host.engine.scripts.get("main.py").live.waiting();
  game.step(5);
  assert.equal([game.host.stats().callbacks, waiting()], [0, 1]);
  await game.edit("main.py", "");
  assert.is(waiting(), 0);
  game.host.dispose();
});

test("old classes and tasks do not pile up, nor do the functions of failed versions", async () => {
  const source = (v) => `import asyncio, engine, gc, sys
class Ship:
    def tick(self): return super().__repr__(), ${v}
engine.on_start(lambda: engine.on_draw(Ship().tick))
asyncio.run(asyncio.sleep(100))`;
  const game = await gameOf({ "main.py": source(0) });
  const measure = async () => {
    for (let v = 0; v < 64; v++) {
      game.step();
      assert.not.ok((await game.save("main.py", "import engine\nengine.events.emit(1)")).ok);
      await game.edit("main.py", source(v));
    }
    const { nextFunction } = game.host.engine.scripts.get("main.py").live.runtime;
    return [Number(game.host.evaluate("main.py", "gc.collect(); len(gc.get_objects())")), nextFunction];
  };
  assert.equal(await measure(), await measure());
  game.host.dispose();
});

test("a file that a built-in module hides gets a warning, once", async () => {
  const modules = { "random.py": "seed = 7", "types/__init__.py": "", "signal.py": "", "part.py": "import random" };
  const game = await gameOf({ "main.py": "import random, part\ndef later(): import types.ships" }, { modules });
  assert.equal(game.takeLog(), [
    '"import random" gives the built-in module, not random.py. To import your own, rename it.',
    '"import types" gives the built-in module, not types/__init__.py. To import your own, rename it.',
  ]);
  game.host.dispose();
});

test("a hook that an old version replaced by mistake works again", async () => {
  const game = await gameOf({ "main.py": "import engine\nengine.on_update = lambda: 1" });
  game.takeLog();
  await game.edit("main.py", 'import engine\nengine.on_update(lambda: print("called"))');
  assert.equal(game.step(), ["called"]);
  game.host.dispose();
});

test.run();
