// The common part of Chai's assert, which Vitest passes on.

import { equal } from "../equality.js";
import { closed } from "../host.js";
import { contrast, show } from "../show.js";
import { AssertionError } from "./expect.js";
import { MATCHERS } from "./matchers.js";

function check(holds, message, claim) {
  if (!holds) throw new AssertionError(`${message ? `${message}: ` : ""}${claim()}`);
}

const members = (value, message) => check(value, message, () => `expected ${show(value)} to be truthy`);

/** `test` takes one value or two, and the message follows those. */
function add(name, opposite, words, test, detail = () => "") {
  const make =
    (isNot) =>
    (...args) => {
      const [actual, ...others] = args.slice(0, test.length);
      const claim = () => `expected ${show(actual)} ${isNot ? "not " : ""}to ${[words, ...others.map(show)].join(" ")}`;
      check(Boolean(test(...args)) !== isNot, args[test.length], () => claim() + (isNot ? "" : detail(...args)));
    };
  members[name] = make(false);
  if (opposite) members[opposite] = make(true);
}

const isDeepEqual = (a, b) => equal(a, b, { iterates: true });
const difference = (a, b) => contrast(b, a);

add("ok", "notOk", "be truthy", (value) => value);
add("isOk", "isNotOk", "be truthy", (value) => value);
add("isTrue", "isNotTrue", "be true", (value) => value === true);
add("isFalse", "isNotFalse", "be false", (value) => value === false);
add("isNull", "isNotNull", "be null", (value) => value === null);
add("isUndefined", "isDefined", "be undefined", (value) => value === undefined);
add("exists", "notExists", "exist", (value) => value !== null && value !== undefined);
// biome-ignore lint/suspicious/noDoubleEquals: that is what it tests
add("equal", "notEqual", "equal", (a, b) => a == b);
add("strictEqual", "notStrictEqual", "be", (a, b) => a === b);
add("deepEqual", "notDeepEqual", "deeply equal", isDeepEqual, difference);
add("deepStrictEqual", undefined, "deeply equal", isDeepEqual, difference);
add("instanceOf", "notInstanceOf", "be an instance of", (value, kind) => value instanceof kind);
add("match", "notMatch", "match", (text, pattern) => pattern.test(text));
add("lengthOf", undefined, "have the length", (value, length) => MATCHERS.toHaveLength(value, length).pass);

members.fail = (message = "assert.fail()") => check(false, "", () => message);

/** It takes a class, a message, or both. */
members.throws = (fn, kind, text) => {
  check(typeof fn === "function", "", () => `expected ${show(fn)} to be a function`);
  let thrown;
  try {
    fn();
  } catch (error) {
    thrown = { error };
  }
  check(thrown, "", () => "expected the function to throw");
  for (const expected of typeof kind === "function" || !kind ? [kind, text] : [kind]) {
    const { pass, claim } = MATCHERS.toThrow.call({ promise: "rejects" }, thrown.error, expected ?? undefined);
    check(pass, "", () => `expected the function to ${claim()}`);
  }
};

export const assert = closed(members, "assert", () => 'Use expect, or "node:assert".');
