// Callbacks and handles, in every language.
import { defineApi } from "trestle-engine";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { gameOf } from "../support/game.js";
import { languages } from "../support/languages.js";

const SPEC = `
  handle Door { prop open: bool; readonly prop name: string; fn knock(times: i32 = 1) -> i32; fn remove(); fn watch(action: kept fn()) -> Subscription; }
  handle Key {}
  interface probe {
    fn each(count: i32, visit: borrowed fn(index: i32) -> i32) -> i32;
    fn later(action: once fn(word: string)) -> Subscription;
    fn maybe(action: (kept fn())?, size: u8 = 0) -> bool;
    fn refuse(action: kept fn());
    fn door(name: string) -> Door;
    fn key() -> Key;
    fn name_of(door: Door) -> string;
    async fn ask(question: string) -> i32;
  }`;

async function start(L, ...lines) {
  const held = {};
  const api = defineApi(SPEC, (context) => {
    const doors = new Map();
    const newDoor = (name) => ({
      name,
      open: false,
      knock: (times) => times * 2,
      remove() {
        context.release(this);
      },
      watch(action) {
        action.tieTo(this);
      },
    });
    return {
      probe: {
        each(count, visit) {
          held.borrowed = visit;
          return Array.from({ length: count }, (_, index) => visit(index)).reduce((a, b) => a + b, 0);
        },
        later(action) {
          held.once = action;
        },
        maybe: (action) => action !== undefined,
        refuse() {
          throw new Error("no");
        },
        door: (name) => doors.get(name) ?? doors.set(name, newDoor(name)).get(name),
        key: () => ({}),
        nameOf: (door) => door.name,
        ask(_question, resume) {
          held.resume = resume;
        },
      },
    };
  });
  const name = `main${L.ending}`;
  return { held, name, ...(await gameOf({ [name]: L.script(...lines) }, { apis: [api] })) };
}

for (const L of languages) {
  const test = suite(`lifetimes in ${L.name}`);
  const attempt = (code) => L.log(`attempt(${L.lambda("", code)})`);

  test("a borrowed callback works during the call, and is an error in the host after it", async () => {
    const { held, host, step } = await start(L, L.log(L.call("probe.each", "4", L.lambda("i", "i * 10"))));
    assert.equal(step(), ["60"]);
    assert.is(host.stats().callbacks, 0);
    assert.throws(() => held.borrowed(1), /borrowed callback of probe.each was called after/);
    host.dispose();
    assert.throws(() => held.borrowed(1), /borrowed/);
  });

  test("an error in a borrowed callback, or a wrong result, reaches the caller", async () => {
    const { step } = await start(
      L,
      L.attempt,
      L.def("fail", "i", L.raise("from inside")),
      attempt(L.call("probe.each", "1", "fail")),
      attempt(L.call("probe.each", "1", L.lambda("i", '"text"'))),
    );
    const [raised, wrong] = step();
    assert.match(raised, "from inside");
    assert.match(wrong, "probe.each: the callback's result expected i32");
  });

  test("a once callback fires once and is then released", async () => {
    const { held, host, step } = await start(
      L,
      L.let("sub", L.call("probe.later", L.lambda("word", L.log("word")))),
      L.call("on_update", L.lambda("dt", L.log(L.prop("sub", "active")))),
    );
    assert.equal(step(), ["true"]);
    held.once("first");
    held.once("second");
    assert.equal(step(), ["first", "false"]);
    assert.is(host.stats().callbacks, 1);
  });

  test("a kept callback fires until it is cancelled, and cancelling twice is harmless", async () => {
    const { host, step } = await start(
      L,
      L.let("sub", L.call("on_update", L.lambda("dt", L.say("tick")))),
      L.def("stop", "", L.method("sub", "cancel"), L.method("sub", "cancel"), L.log(L.prop("sub", "active"))),
      L.call("timers.after", "3 / 60", "stop"),
    );
    assert.equal(step(10), ["tick", "tick", "false"]);
    assert.equal([host.stats().callbacks, host.stats().handles], [0, 0]);
  });

  test("a call that fails holds no callback", async () => {
    const { host, step } = await start(
      L,
      L.attempt,
      L.def("f", ""),
      attempt(L.call("probe.maybe", "f", "300")),
      attempt(L.call("probe.refuse", "f")),
      attempt(L.call("probe.refuse", "5")),
      L.log(L.call("probe.maybe", L.absent)),
    );
    const log = step();
    assert.match(log[0], "expected u8");
    assert.match(log[1], "probe.refuse: no");
    assert.match(log[2], 'argument "action" expected a function');
    assert.is(log[3], "false");
    assert.is(host.stats().callbacks, 0);
  });

  test("callbacks end with their script, and the host lists them with owner and line", async () => {
    const { held, host, name, step } = await start(
      L,
      L.def("f", "word", L.say("fired")),
      L.call("probe.later", "f"),
      L.method(L.call("probe.door", '"front"'), "watch", L.lambda("", "1")),
      L.call("on_shutdown", L.lambda("", L.say("bye"))),
    );
    assert.equal(host.callbacks().slice(0, 2), [
      { function: "probe.later", lifetime: "once", script: name, owner: name, file: name, line: 3 },
      { function: "Door.watch", lifetime: "kept", script: name, owner: "Door", file: name, line: 4 },
    ]);
    host.unload(name);
    held.once("late");
    assert.equal(step(), ["bye"]);
    assert.is(host.stats().callbacks, 0);
  });

  test("a handle is equal to itself, and has methods and properties", async () => {
    const { step } = await start(
      L,
      L.attempt,
      L.let("door", L.call("probe.door", '"front"')),
      L.log(L.same("door", L.call("probe.door", '"front"'))),
      L.log(L.same("door", L.call("probe.door", '"back"'))),
      `${L.prop("door", "open")} = ${L.literal(true)}`,
      L.log(L.prop("door", "open")),
      L.log(L.method("door", "knock", "4")),
      L.log(L.call("probe.name_of", "door")),
      L.def("rename", "", `${L.prop("door", "name")} = "x"`),
      L.def("spoil", "", `${L.prop("door", "open")} = 3`),
      L.log("attempt(rename)"),
      L.log("attempt(spoil)"),
    );
    const log = step();
    assert.equal(log.slice(0, 5), ["true", "false", "true", "8", "front"]);
    assert.match(log[5], "name");
    assert.match(log[6], /Door\.open: .*expected bool/);
  });

  test("a stale, forged or wrong-kind handle is an error, and tied callbacks end with it", async () => {
    const { host, step } = await start(
      L,
      L.attempt,
      L.let("door", L.call("probe.door", '"front"')),
      L.let("sub", L.method("door", "watch", L.lambda("", "1"))),
      L.method("door", "remove"),
      L.log(L.prop("sub", "active")),
      attempt(L.method("door", "knock")),
      attempt(L.prop("door", "open")),
      attempt(L.call("probe.name_of", "door")),
      attempt(L.call("probe.name_of", L.call("probe.door", '"front"'))),
      attempt(L.call("probe.name_of", L.call("probe.key"))),
      attempt(L.call("probe.name_of", "1")),
      attempt(L.call("probe.name_of", L.literal({ id: 1 }))),
    );
    const [active, ...errors] = step();
    assert.is(active, "false");
    for (const error of errors.slice(0, 4)) assert.match(error, "expected Door, got a stale handle");
    assert.match(errors[4], "expected Door, got a handle of type Key");
    for (const error of errors.slice(5)) assert.match(error, 'argument "door" expected Door');
    assert.is(host.stats().callbacks, 0);
  });

  test("waiting runs on game time, and gives the result", async () => {
    const { held, host, step } = await start(
      L,
      L.asyncDef(
        "story",
        "",
        L.await(L.call("timers.wait", "0.5")),
        L.log(L.call("frame")),
        L.log(L.await(L.call("probe.ask", '"how many"'))),
        L.log(L.await(L.call("events.wait", '"door"'))),
      ),
      L.call("on_start", "story"),
    );
    assert.equal(step(30), []);
    assert.equal(step(), ["30"]);
    held.resume(42);
    host.emit("door", "open");
    assert.equal(step(), ["42", "open"]);
    assert.is(host.stats().callbacks, 0);
  });

  test("a callback cancelled while its event is being sent does not fire; one added waits for the next", async () => {
    const { host, step } = await start(
      L,
      L.let("subs", L.literal({})),
      L.def("added", "_", L.say("added")),
      L.def(
        "first",
        "_",
        L.say("first"),
        L.method(L.key("subs", "second"), "cancel"),
        L.call("events.once", '"go"', "added"),
      ),
      L.call("events.once", '"go"', "first"),
      `${L.key("subs", "second")} = ${L.call("events.on", '"go"', L.lambda("_", L.say("second")))}`,
      L.call("events.on", '"go"', L.lambda("_", L.say("third"))),
    );
    host.emit("go");
    assert.equal(step(), ["first", "third"]);
    host.emit("go");
    assert.equal(step(), ["third", "added"]);
  });

  test("tying a callback to the same entity again costs nothing, and to too many is an error", async () => {
    const { takeLog } = await start(
      L,
      L.attempt,
      L.let("beat", L.call("timers.every", "1", L.lambda("", "1"))),
      L.let("hero", L.call("world.spawn")),
      L.repeat(100, L.method("hero", "tie", "beat")),
      L.repeat(15, L.method(L.call("world.spawn"), "tie", "beat")),
      L.log(`attempt(${L.lambda("", L.method(L.call("world.spawn"), "tie", "beat"))})`),
      L.method("hero", "destroy"),
      L.log(L.prop("beat", "active")),
    );
    const [refusal, active] = takeLog();
    assert.match(refusal, "Entity.tie: this callback is tied to 16 handles, which is the limit");
    assert.is(active, "false");
  });

  test("100,000 callbacks made and cancelled, over 10,000 frames, leave memory flat", async () => {
    const churn = L.method(L.call("timers.every", "1", L.lambda("", "dt")), "cancel");
    const { host, step } = await start(
      L,
      L.def("update", "dt", ...Array(10).fill(churn)),
      L.call("on_update", "update"),
    );
    step(2000);
    const before = host.stats();
    step(10_000);
    const after = host.stats();
    assert.equal([after.callbacks, after.handles], [1, 1]);
    assert.is(after.scripts[0].memoryBytes, before.scripts[0].memoryBytes);
  });

  test.run();
}
