// The module "node:assert".
import { closed } from "../host.js";
import { contrast, show } from "../show.js";
import { AssertionError, badArgument, raise } from "./assertion-error.js";
import { isDeepEqual, isDeepStrictEqual, isLooselySame, isPartlyEqual } from "./equals.js";
import { doesNotReject, doesNotThrow, rejects, throws } from "./throws.js";

export { AssertionError, doesNotReject, doesNotThrow, rejects, throws };

function comparison(operator, words, test, wanted = true) {
  return (...args) => {
    if (args.length < 2) throw badArgument(`${operator} takes two values`, "ERR_MISSING_ARGS");
    const [actual, expected, message] = args;
    if (test(actual, expected) === wanted) return;
    const heading = () => `expected ${show(actual)} ${wanted ? "" : "not "}to ${words} ${show(expected)}`;
    raise(message, () => heading() + (wanted ? contrast(expected, actual) : ""), { actual, expected, operator });
  };
}

export const equal = comparison("==", "loosely equal", isLooselySame);
export const notEqual = comparison("!=", "loosely equal", isLooselySame, false);
export const strictEqual = comparison("strictEqual", "be", Object.is);
export const notStrictEqual = comparison("notStrictEqual", "be", Object.is, false);
export const deepEqual = comparison("deepEqual", "loosely equal", isDeepEqual);
export const notDeepEqual = comparison("notDeepEqual", "loosely equal", isDeepEqual, false);
export const deepStrictEqual = comparison("deepStrictEqual", "equal", isDeepStrictEqual);
export const notDeepStrictEqual = comparison("notDeepStrictEqual", "equal", isDeepStrictEqual, false);
export const partialDeepStrictEqual = comparison("partialDeepStrictEqual", "have all of", isPartlyEqual);

const matching = (operator, wanted) => (actual, expected, message) => {
  if (!(expected instanceof RegExp)) throw badArgument(`${operator} takes a RegExp, and got ${show(expected)}`);
  if (typeof actual === "string" && expected.test(actual) === wanted) return;
  const claim = () =>
    `expected ${show(actual)} to be a string that ${wanted ? "matches" : "does not match"} ${expected}`;
  raise(message, claim, { actual, expected, operator });
};

export const match = matching("match", true);
export const doesNotMatch = matching("doesNotMatch", false);

export function ok(actual, message) {
  if (!actual)
    raise(message, () => `expected ${show(actual)} to be truthy`, { actual, expected: true, operator: "==" });
}

export function fail(message) {
  raise(message, () => "Failed", { operator: "fail" });
}

export function ifError(actual) {
  if (actual === null || actual === undefined) return;
  const claim = () => `ifError got unwanted exception: ${actual.message || show(actual)}`;
  raise(undefined, claim, { actual, expected: null, operator: "ifError" });
}

const ASSERTIONS = {
  ...{ ok, fail, ifError, match, doesNotMatch, throws, doesNotThrow, rejects, doesNotReject, partialDeepStrictEqual },
  ...{ equal, notEqual, deepEqual, notDeepEqual, strictEqual, notStrictEqual, deepStrictEqual, notDeepStrictEqual },
};

function newAssert(members) {
  const assert = Object.assign((value, message) => ok(value, message), { AssertionError }, ASSERTIONS, members);
  return closed(assert, "assert");
}

export const strict = newAssert({
  equal: strictEqual,
  notEqual: notStrictEqual,
  deepEqual: deepStrictEqual,
  notDeepEqual: notDeepStrictEqual,
});
strict.strict = strict;

export default newAssert({ strict });
