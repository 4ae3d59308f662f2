// assert.throws, assert.rejects and their opposites.
import { here, isObject, isThenable, placed } from "../host.js";
import { tracked } from "../run.js";
import { contrast, show } from "../show.js";
import { AssertionError, badArgument, raise } from "./assertion-error.js";
import { isDeepStrictEqual } from "./equals.js";

/** Gives `{ error }` if it threw. */
function thrownBy(fn) {
  if (typeof fn !== "function") throw badArgument(`expected a function to call, and got ${show(fn)}`);
  try {
    fn();
  } catch (error) {
    return { error };
  }
}

/** Calls `judge` as `thrownBy` would have it, once the promise has settled. */
function whenSettled(given, judge) {
  const place = here();
  const work = async () => {
    const promise = typeof given === "function" ? given() : given;
    if (!isThenable(promise)) {
      const code = typeof given === "function" ? "ERR_INVALID_RETURN_VALUE" : undefined;
      throw badArgument(`expected a promise, and got ${show(promise)}`, code);
    }
    const thrown = await promise.then(
      () => undefined,
      (error) => ({ error }),
    );
    try {
      judge(thrown);
    } catch (error) {
      throw error === thrown?.error ? error : placed(error, place);
    }
  };
  return tracked(work());
}

/** How the error is not the expected one, if it is not. */
function mismatch(error, expected) {
  if (expected instanceof RegExp) {
    return String(error).search(expected) < 0 && `expected ${show(String(error))} to match ${expected}`;
  }
  if (typeof expected === "function") {
    if (expected.prototype !== undefined && error instanceof expected) return false;
    if (expected === Error || expected.prototype instanceof Error) {
      return `expected an instance of ${expected.name}, but got ${show(error)}`;
    }
    return expected.call({}, error) !== true && `expected the validation function to return true for ${show(error)}`;
  }
  if (!isObject(error)) return `expected ${show(expected)}, but got ${show(error)}`;
  const keys = [...Object.keys(expected), ...(expected instanceof Error ? ["name", "message"] : [])];
  if (keys.length === 0) throw badArgument("the expected error cannot be an empty object", "ERR_INVALID_ARG_VALUE");
  for (const key of keys) {
    const [found, wanted] = [error[key], expected[key]];
    if (typeof found === "string" && wanted instanceof RegExp && found.search(wanted) >= 0) continue;
    if (key in error && isDeepStrictEqual(found, wanted)) continue;
    return `expected the error's ${key} to be ${show(wanted)}, but it is ${show(found)}${contrast(wanted, found)}`;
  }
  return false;
}

function expectError(operator, noun, thrown, [expected, message]) {
  if (typeof expected === "string") {
    if (message !== undefined) throw badArgument("the expected error cannot be a string");
    if (thrown && (thrown.error?.message ?? thrown.error) === expected) {
      const advice = "A string here is the message for a failure. Use a RegExp, or { message }.";
      throw badArgument(`this does not check the error. ${advice}`, "ERR_AMBIGUOUS_ARGUMENT");
    }
    [expected, message] = [undefined, expected];
  }
  const isGiven = expected !== undefined && expected !== null;
  if (isGiven && Object(expected) !== expected) throw badArgument(`${show(expected)} cannot describe an error`);
  if (!thrown) {
    const text = `Missing expected ${noun}${expected?.name ? ` (${expected.name})` : ""}${message ? `: ${message}` : "."}`;
    throw new AssertionError({ message: text, expected, operator });
  }
  const fault = isGiven && mismatch(thrown.error, expected);
  if (fault) raise(message, () => fault, { actual: thrown.error, expected, operator });
}

function expectNoError(operator, noun, thrown, [expected, message]) {
  if (!thrown) return;
  if (typeof expected === "string") [expected, message] = [undefined, expected];
  const { error } = thrown;
  if (expected && mismatch(error, expected)) throw error;
  const text = `Got unwanted ${noun}${message ? `: ${message}` : "."}\nActual message: "${error?.message}"`;
  throw new AssertionError({ message: text, actual: error, expected, operator });
}

export const throws = (fn, ...rest) => expectError("throws", "exception", thrownBy(fn), rest);
export const doesNotThrow = (fn, ...rest) => expectNoError("doesNotThrow", "exception", thrownBy(fn), rest);
export const rejects = (given, ...rest) =>
  whenSettled(given, (thrown) => expectError("rejects", "rejection", thrown, rest));
export const doesNotReject = (given, ...rest) =>
  whenSettled(given, (thrown) => expectNoError("doesNotReject", "rejection", thrown, rest));
