// The same session in each language: breakpoints, steps both ways, variables and errors.
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { clients } from "./client.js";

const open = clients(test);
const folder = join(import.meta.dirname, "../fixtures/counting");
/** What `total` is once a frame has added to it. */
const totalAfter = (frame) => frame * (frame + 1);

for (const file of ["count.lua", "count.py", "count.ts"]) {
  test(`${file} is stepped through, forwards and backwards`, async () => {
    const client = await open(folder).begin({ program: file, frames: 203, stopOnEntry: true });
    const [moved] = await client.breakAt(file, "blank", "start");
    assert.equal([moved.verified, moved.line], [true, client.lineOf(file, "call")]);
    assert.is(await client.go("configurationDone"), "first");
    assert.is(client.cause.reason, "entry");
    assert.is(await client.go("stepBack"), "first");
    assert.match(client.printed("console").at(-1), "Cannot go back. This code runs while scripts load");

    // Across a wait and back, while other callbacks run.
    await client.breakAt(file, "start");
    assert.equal(await client.walk("continue", "next", "next"), ["start", "wait", "woken"]);
    assert.equal(await client.walk("stepBack", "stepBack", "next", "stepIn"), ["wait", "start", "wait", "woken"]);

    const [atCall] = await client.breakAt(file, { at: "call", condition: "frame == 100" });
    assert.is(await client.go(), "call");
    assert.equal(client.cause.hitBreakpointIds, [atCall.id]);
    assert.equal(await client.walk("stepIn", "next"), ["double", "doubled"]);
    assert.equal(client.places, ["doubled", "call"]);
    assert.is(client.frames[0].name, "double");
    assert.equal([await client.value("twice"), await client.value("frame + 1", { level: 1 })], ["200", "101"]);
    assert.equal(await client.walk("stepBack", "stepBack", "stepIn", "stepOut"), ["double", "call", "double", "add"]);

    const quote = file.endsWith(".py") ? "'" : "";
    const list = await client.variable(`bag.${quote}items${quote}`);
    assert.equal(
      Object.values(await client.members(list.variablesReference, { filter: "indexed" })).map(({ value }) => value),
      ["10", "20"],
    );
    assert.is((await client.variable("total")).value, String(totalAfter(99)));
    assert.match((await client.variable("hero")).value, /^Entity \{id: 1, x: 105, y: 0.05/);
    assert.is((await client.variable("hero.data.lives")).value, "3");
    assert.is((await client.variable("hero.tags.0")).value, '"hero"');

    // Over a call, and into the frame before.
    assert.equal(await client.walk("stepBack", "stepBack", "stepBack"), ["call", "update", "last"]);
    assert.is(await client.value("frame"), "99");
    await client.breakAt(file, { at: "print", condition: "frame % 80 == 10" });
    assert.is(await client.go("reverseContinue"), "print");
    assert.is(await client.value("total"), String(totalAfter(90)));
    assert.is(await client.go("reverseContinue"), "print");
    assert.is(await client.value("total"), String(totalAfter(10)));
    assert.is(await client.go("reverseContinue"), "start");
    assert.match(client.printed("console").at(-1), "as far back as it goes. The game's history begins with its first");

    await client.breakAt(file, {
      at: "add",
      logMessage: "size {bag['size'] + 1} \\{ {nothing.here}",
      condition: "frame % 75 == 0",
    });
    assert.is(await client.go(), "break");
    assert.equal(
      client
        .printed("console")
        .filter((line) => line.startsWith("size"))
        .map((line) => line.slice(0, 12)),
      ["size 301 { <"],
    );

    // What is set by hand is set again by each replay.
    assert.is(await client.assign("total", "1 + 1"), "2");
    assert.is(await client.assign("hero.x", "-7"), "-7");
    assert.is(await client.go(), "raise");
    assert.is(client.cause.reason, "exception");
    assert.match((await client.exceptionInfoRequest({ threadId: 1 })).body.description, "no luck");
    assert.is(await client.value("total"), "404");
    assert.is(await client.go("stepBack"), "raise");
    assert.equal([await client.value("total"), await client.value("hero.x == -6")].join().toLowerCase(), "404,true");
    assert.equal(await client.walk("reverseContinue", "continue", "continue"), ["break", "raise", "ended"]);

    const lines = Array.from({ length: 201 }, (_, frame) => `frame ${frame} total ${totalAfter(frame)}`);
    assert.equal(client.printed(), [...lines, "frame 201 total 404", "frame 202 total 808", "bye at 203"]);
    assert.is(client.printed("stderr").filter((line) => /^error .*no luck/.test(line)).length, 1);
    assert.is(await client.exitCode(), 1);
  });
}

test.run();
