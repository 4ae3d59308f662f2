// expect: from a value and a matcher's verdict to a failure.
import { closed, here, isThenable, placed, refuse } from "../host.js";
import { checks, current, tracked } from "../run.js";
import { contrast, show } from "../show.js";
import { ASYMMETRIC, asymmetric } from "./asymmetric.js";
import { equals, testers } from "./equals.js";
import { MATCHERS, need } from "./matchers.js";
import { MOCK_MATCHERS } from "./mock-matchers.js";

export class AssertionError extends Error {
  name = "AssertionError";
}

const STATE = Symbol("state");
/** The states of those whose matcher has yet to be called. */
const unfinished = new Set();

checks.push(() => {
  const message = "this expect checks nothing. Call a matcher on it, as in expect(value).toBe(1).";
  const errors = [...unfinished].map(({ place }) => placed(new Error(message), place));
  unfinished.clear();
  return errors;
});

function adviceFor(name) {
  if (/Snapshot$/.test(name)) return "Use toEqual, or testing.assertScreen.";
  return /^to[A-Z]/.test(name) ? "Check its spelling, or add it with expect.extend." : "Use a matcher such as toEqual.";
}

/** The prototype of all that `expect` gives. */
const assertions = Object.create(closed({}, "expect(…)", adviceFor));

for (const [name, change] of Object.entries({
  not: { isNot: true },
  resolves: { promise: "resolves" },
  rejects: { promise: "rejects" },
})) {
  Object.defineProperty(assertions, name, {
    get() {
      return { __proto__: assertions, [STATE]: { ...this[STATE], ...change } };
    },
  });
}

function start(actual, message, isSoft) {
  if (current) current.assertions++;
  const origin = { place: here(1) };
  unfinished.add(origin);
  return { __proto__: assertions, [STATE]: { actual, message, isSoft, origin, isNot: false, promise: "" } };
}

function addMatcher(name, matcher) {
  function value(...args) {
    const state = this[STATE];
    unfinished.delete(state.origin);
    if (state.promise)
      return later(
        state,
        outcomeOf(state).then((actual) => apply(matcher, state, actual, args)),
      );
    try {
      const result = apply(matcher, state, state.actual, args);
      return result ? later(state, result) : this;
    } catch (error) {
      raise(state, error);
      return this;
    }
  }
  Object.defineProperty(assertions, name, { value, configurable: true });
}

/** Gives a promise if the matcher does. */
function apply(matcher, state, actual, args) {
  const conclude = ({ pass, claim, detail, subject, message }) => {
    if (Boolean(pass) !== state.isNot) return;
    const expectation = () => `expected ${subject?.() ?? show(actual)} ${state.isNot ? "not " : ""}to ${claim()}`;
    const text = claim ? expectation() + ((!state.isNot && detail?.()) || "") : message();
    throw new AssertionError(state.message ? `${state.message}: ${text}` : text);
  };
  const result = matcher.call(state, actual, ...args);
  return isThenable(result) ? result.then(conclude) : conclude(result);
}

function outcomeOf({ actual, promise }) {
  const given = promise === "rejects" && typeof actual === "function" ? actual() : actual;
  need(isThenable(given), `${promise} needs a promise`, given);
  const unexpected = (words) => (value) => {
    throw new AssertionError(`expected the promise to ${words} ${show(value)}`);
  };
  return promise === "resolves"
    ? Promise.resolve(given).catch(unexpected("resolve, but it rejected with"))
    : Promise.resolve(given).then(unexpected("reject, but it resolved to"), (error) => error);
}

function later(state, promise) {
  const place = here();
  return tracked(promise.catch((error) => raise(state, placed(error, place))));
}

function raise({ isSoft }, error) {
  if (!isSoft || !current) throw error;
  current.fail(error);
}

function requireCount(holds, words) {
  if (!current) refuse("the number of assertions can only be set inside a test");
  const place = here();
  current.afterBody.push(({ assertions: made, failures }) => {
    if (failures.length > 0 || holds(made)) return;
    throw placed(new AssertionError(`expected ${words}, but the test made ${made}`), place);
  });
}

const UTILS = { stringify: show, printReceived: show, printExpected: show, diff: contrast };
const negated = {};

const statics = Object.assign((actual, message) => start(actual, message, false), {
  soft: (actual, message) => start(actual, message, true),
  not: closed(negated, "expect.not"),
  assertions: (wanted) => requireCount((made) => made === wanted, `${wanted} assertions`),
  hasAssertions: () => requireCount((made) => made > 0, "an assertion"),
  addEqualityTesters: (more) => void testers.push(...more),
  fail(message = "expect.fail()") {
    throw new AssertionError(message);
  },
  unreachable(message) {
    throw new AssertionError(`expected ${message ? `"${message}"` : "this"} not to be reached`);
  },
  extend(matchers) {
    for (const [name, custom] of Object.entries(matchers)) {
      const call = ({ isNot, promise }, args) =>
        custom.apply({ isNot, promise, equals, utils: closed(UTILS, "this.utils") }, args);
      addMatcher(name, function (...args) {
        return call(this, args);
      });
      addAsymmetric(
        name,
        (...args) =>
          (value) =>
            call({ isNot: false, promise: "" }, [value, ...args]).pass,
      );
    }
  },
});

function addAsymmetric(name, makeTest) {
  statics[name] = asymmetric(name, makeTest, false);
  negated[name] = asymmetric(name, makeTest, true);
}

for (const [name, matcher] of Object.entries({ ...MATCHERS, ...MOCK_MATCHERS })) addMatcher(name, matcher);
for (const [name, makeTest] of Object.entries(ASYMMETRIC)) addAsymmetric(name, makeTest);
for (const name of ["toBeOneOf", "toSatisfy"]) addAsymmetric(name, (arg) => (value) => MATCHERS[name](value, arg).pass);

export const expect = closed(statics, "expect", (name) => (name === "poll" ? "Use vi.waitFor." : ""));
