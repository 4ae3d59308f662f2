// What holds between two scripts, for all nine pairs of languages.
import { deepStrictEqual } from "node:assert";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { gameOf } from "../support/game.js";
import { pairs } from "../support/languages.js";

const PAYLOAD = {
  text: "a\0b😀",
  numbers: [0, -1, 2.5, 2 ** 53 - 1, 2n ** 63n - 1n, Number.NaN],
  bytes: Uint8Array.of(0, 255),
  empty: [[], {}],
  holes: [null, true, null],
};

for (const [A, B] of pairs) {
  const test = suite(`${A.name} calls ${B.name}`);
  const [a, b] = [`a${A.ending}`, `b${B.ending}`];
  let game;

  test.before(async () => {
    game = await gameOf({
      [a]: A.script(
        A.def("inner", "_", A.raise("deep trouble")), // line 2
        A.def("outer", "_", A.call("services.call", '"middle"')), // line 3
        A.call("services.provide", '"inner"', "inner"),
        A.call("events.on", '"chain"', "outer"),
        A.call("events.on", '"chain"', A.lambda("_", A.say("the rest of the frame"))),
        A.call("services.provide", '"relay"', A.lambda("value", A.call("services.call", '"echo"', "value"))),
        A.call("events.on", '"send"', A.lambda("value", A.call("events.emit", '"receive"', "value"))),
        A.call("services.provide", '"ping"', A.lambda("n", A.call("services.call", '"pong"', "n + 1"))),
        A.attempt,
        A.call(
          "services.provide",
          '"catch"',
          A.lambda("name", `attempt(${A.lambda("", A.call("services.call", "name", "0"))})`),
        ),
      ),
      [b]: B.script(
        B.def("middle", "_", B.call("services.call", '"inner"')), // line 2
        B.call("services.provide", '"middle"', "middle"),
        B.call("services.provide", '"echo"', B.lambda("value", "value")),
        B.let("got", B.literal({})),
        B.def("receive", "value", `${B.key("got", "value")} = value`),
        B.call("events.on", '"receive"', "receive"),
        B.call("services.provide", '"received"', B.lambda("_", B.key("got", "value"))),
        B.call("services.provide", '"pong"', B.lambda("n", B.call("services.call", '"ping"', "n + 1"))),
      ),
    });
  });
  test.after(() => game.host.dispose());

  test("data comes back whole from a service", () => deepStrictEqual(game.host.call("relay", PAYLOAD), PAYLOAD));

  test("data arrives whole in an event", () => {
    game.host.emit("send", PAYLOAD);
    game.step();
    deepStrictEqual(game.host.call("received"), PAYLOAD);
  });

  test("A calls B, which calls A, which raises: one error with the whole chain", () => {
    game.host.emit("chain");
    game.host.step();
    const [error, ...others] = game.errors.splice(0);
    assert.equal(others, []);
    assert.match(error.message, /^(\w+: )?deep trouble$/);
    assert.equal([error.file, error.line, error.script], [a, 2, a]);
    assert.equal(
      error.frames.map(({ file, line }) => `${file}:${line}`),
      [`${a}:2`, `${b}:2`, `${a}:3`],
    );
    assert.equal(game.takeLog(), ["the rest of the frame"]);
  });

  test("the caller can catch the callee's error", () => {
    assert.match(game.host.call("catch", "middle"), "deep trouble");
    assert.match(game.host.call("catch", "ecoh"), 'Did you mean "echo"');
    game.step();
  });

  test("calling each other for ever is an error that both survive", () => {
    assert.match(game.host.call("catch", "pong"), "nested 64 deep");
    assert.is(game.host.call("relay", 5), 5);
  });

  test.run();
}
