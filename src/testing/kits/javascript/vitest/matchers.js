// The matchers for values. Each gives a verdict: whether it holds, and how to say what was expected.
import { isObject } from "../host.js";
import { contrast, show } from "../show.js";
import { equals, isAsymmetric, matchesObject, seenThrough, strictlyEquals } from "./equals.js";

/** The message reads "expected SUBJECT to CLAIM". `detail` follows it, unless there is a `.not`. All are made late. */
export const verdict = (pass, claim, { detail, subject } = {}) => ({ pass, claim, detail, subject });

/** For a use that is wrong with or without `.not`. */
export function need(holds, rule, value) {
  if (!holds) throw new TypeError(`${rule}, and got ${show(value)}`);
}

export function isClose(actual, expected, digits = 2) {
  return actual === expected || Math.abs(actual - expected) < 10 ** -digits / 2;
}

const is = (words, test) => (actual) => verdict(test(actual), () => `be ${words}`);

const ordering = (words, test) => (actual, expected) => {
  for (const value of [actual, expected]) {
    need(typeof value === "number" || typeof value === "bigint", `"${words}" compares numbers`, value);
  }
  return verdict(test(actual, expected), () => `be ${words} ${show(expected)}`);
};

const likeness = (words, test, isPartial) => (actual, expected) =>
  verdict(test(actual, expected), () => `${words} ${show(expected)}`, {
    detail: () => contrast(expected, seenThrough(actual, expected, isPartial)),
  });

function itemsOf(value) {
  need(value !== null && value !== undefined, "only a string or a collection can contain something", value);
  return Array.from(value);
}

function toHaveProperty(actual, path, ...wanted) {
  need(actual !== null && actual !== undefined, "toHaveProperty needs an object", actual);
  const isOneKey = typeof path !== "string" || Object.hasOwn(actual, path);
  const keys = Array.isArray(path) ? path : isOneKey ? [path] : (path.match(/[^.[\]]+/g) ?? [path]);
  let [value, exists] = [actual, true];
  for (const key of keys) {
    exists &&= value !== null && value !== undefined && key in Object(value);
    value = exists ? value[key] : undefined;
  }
  const claim = () => `have the property ${show(path)}${wanted.length > 0 ? ` with the value ${show(wanted[0])}` : ""}`;
  const detail = () => (exists ? `, but it is ${show(value)}${contrast(wanted[0], value)}` : "");
  return verdict(exists && (wanted.length === 0 || equals(value, wanted[0])), claim, { detail });
}

function toThrow(actual, expected) {
  // After `rejects`, the value is what was thrown.
  let [didThrow, thrown] = this.promise === "rejects" ? [true, actual] : [false, undefined];
  if (!didThrow && (typeof actual === "function" || !this.promise)) {
    need(typeof actual === "function", "toThrow needs a function to call", actual);
    try {
      actual();
    } catch (error) {
      [didThrow, thrown] = [true, error];
    }
  }
  const claim = () => {
    const outcome = didThrow ? `it threw ${show(thrown)}` : "it did not throw";
    return `throw${expected === undefined ? "" : ` ${show(expected)}`}, but ${outcome}`;
  };
  const subject = () => (this.promise ? "the promise" : "the function");
  return verdict(didThrow && isExpectedError(thrown, expected), claim, { subject });
}

function isExpectedError(thrown, expected) {
  if (expected === undefined) return true;
  if (typeof expected === "function") return thrown instanceof expected;
  if (isAsymmetric(expected)) return expected.asymmetricMatch(thrown);
  if (typeof expected !== "string" && !(expected instanceof RegExp)) return equals(thrown, expected);
  const message = typeof thrown === "string" ? thrown : thrown?.message;
  if (typeof message !== "string") return false;
  if (expected instanceof RegExp) return message.search(expected) >= 0;
  return expected === "" ? message === "" : message.includes(expected);
}

export const MATCHERS = {
  toBe: (actual, expected) =>
    verdict(Object.is(actual, expected), () => `be ${show(expected)}`, {
      detail: () =>
        isObject(actual) && equals(actual, expected)
          ? ". They are equal, but not the same object: use toEqual."
          : contrast(expected, actual),
    }),
  toEqual: likeness("equal", equals),
  toStrictEqual: likeness("strictly equal", strictlyEquals),
  toMatchObject: likeness("match", matchesObject, true),

  toBeTruthy: is("truthy", (value) => value),
  toBeFalsy: is("falsy", (value) => !value),
  toBeNaN: is("NaN", Number.isNaN),
  toBeNull: is("null", (value) => value === null),
  toBeUndefined: is("undefined", (value) => value === undefined),
  toBeNullable: is("null or undefined", (value) => value === null || value === undefined),
  toBeDefined: is("defined", (value) => value !== undefined),
  toBeTypeOf: (actual, type) => verdict(type === typeof actual, () => `be of type ${show(type)}`),
  toBeInstanceOf(actual, kind) {
    need(typeof kind === "function", "toBeInstanceOf takes a class", kind);
    return verdict(actual instanceof kind, () => `be an instance of ${kind.name}`);
  },
  toBeOneOf(actual, choices) {
    need(Array.isArray(choices) || choices instanceof Set, "toBeOneOf takes an array or a Set", choices);
    const isOne = [...choices].some((choice) => equals(actual, choice));
    return verdict(isOne, () => `be one of ${show(choices)}`);
  },
  toSatisfy: (actual, test, message) => verdict(test(actual), () => `satisfy ${message ?? show(test)}`),

  toBeGreaterThan: ordering("greater than", (a, b) => a > b),
  toBeGreaterThanOrEqual: ordering("at least", (a, b) => a >= b),
  toBeLessThan: ordering("less than", (a, b) => a < b),
  toBeLessThanOrEqual: ordering("at most", (a, b) => a <= b),
  toBeCloseTo: (actual, expected, digits = 2) =>
    verdict(isClose(actual, expected, digits), () => `be ${show(expected)} to ${digits} decimal places`),

  toMatch(actual, pattern) {
    need(typeof actual === "string", "toMatch needs a string", actual);
    const matches = typeof pattern === "string" ? actual.includes(pattern) : actual.match(pattern);
    return verdict(matches, () => `match ${show(pattern)}`);
  },
  toContain(actual, item) {
    const contains = (typeof actual === "string" ? actual : itemsOf(actual)).indexOf(item) >= 0;
    return verdict(contains, () => `contain ${show(item)}`);
  },
  toContainEqual(actual, item) {
    const contains = itemsOf(actual).some((each) => equals(each, item));
    return verdict(contains, () => `contain an item equal to ${show(item)}`);
  },
  toHaveLength(actual, expected) {
    const length = actual instanceof Map || actual instanceof Set ? actual.size : actual?.length;
    need(length !== undefined, "toHaveLength needs something that has a length", actual);
    return verdict(length === expected, () => `have the length ${show(expected)}`, { detail: () => `, not ${length}` });
  },
  toHaveProperty,
  toThrow,
  toThrowError: toThrow,
};
