// The module "node:test".
import { closed, here, isObject, isThenable, note, placed, refuse, unsupported } from "../host.js";
import { checkNoGenerator, current, Run, untilDone, withTimeout } from "../run.js";
import { fillNow, Item, isLoading, openSuite } from "../tree.js";
import assert from "./assert.js";
import { newTracker } from "./mock.js";

/** The name, the options and the function may each be left out. */
function parse(args, flags) {
  const fn = args.find((arg) => typeof arg === "function");
  checkNoGenerator(fn);
  const options = { ...args.find(isObject), ...flags };
  if (options.signal) unsupported("the option signal");
  const name = typeof args[0] === "string" && args[0] !== "" ? args[0] : fn?.name || "<anonymous>";
  return [name, { ...options, fails: options.expectFailure }, fn ?? (() => {})];
}

/** Calls a test or a hook, with `done` if it takes that. */
function call(fn, run) {
  const t = contextOf(run);
  if (fn.length !== 2) return fn.call(t, t);
  return untilDone((done) => {
    if (isThenable(fn.call(t, t, done))) throw new Error("this takes a done callback, and also returns a promise");
  });
}

function addTest(owner, args, flags) {
  const [name, options, fn] = parse(args, flags);
  const item = new Item(owner ? owner.test : openSuite("this test"), name, options, async (run) => {
    if (options.plan !== undefined) contextOf(run).plan(options.plan);
    try {
      await call(fn, run);
    } finally {
      // One of them may start another.
      for (let last; last !== run.subtests; await last) last = run.subtests;
      run.isPastBody = true;
    }
  });
  return owner ? enqueue(owner, item) : Promise.resolve();
}

/** A subtest shares its parent's game, and starts when those before it have ended. */
function enqueue(parent, item) {
  if (parent.isPastBody) refuse("this subtest comes after the end of its test. Await what starts it.");
  parent.assertions++;
  parent.subtests = Promise.resolve(parent.subtests).then(async () => {
    const run = new Run(item, parent);
    if (item.whySkipped === undefined) await run.perform();
    if ((item.whySkipped ?? run.skipped) !== undefined) note(`skipped: ${item.name}`);
    if (!run.isTodo) parent.failures.push(...run.failures);
    run.fail = (error) => parent.fail(error);
  });
  return parent.subtests;
}

function addSuite(args, flags) {
  const [name, options, fn] = parse(args, flags);
  if (!isLoading()) unsupported("describe inside a test", "Use t.test.");
  const suite = new Item(openSuite("this describe"), name, options);
  const fill = () => fn.call({ name }, { name });
  if (options.skip) return Promise.resolve();
  if (fn[Symbol.toStringTag] === "AsyncFunction") suite.fill = fill;
  else {
    const result = fillNow(suite, fill);
    if (isThenable(result)) suite.fill = () => result;
  }
  return Promise.resolve();
}

function asHook(fn, { timeout } = {}) {
  if (typeof fn !== "function") throw new TypeError("a hook takes a function");
  checkNoGenerator(fn);
  const place = here();
  return (run) => withTimeout(call(fn, run), timeout, place);
}

/** The hooks that a running test adds. */
function hooksOf(run) {
  return {
    beforeAll(hook) {
      run.subtests = Promise.all([run.subtests, run.attempt(hook)]);
    },
    afterAll: (hook) => run.cleanUps.unshift(hook),
    beforeEach: (hook) => run.test.hooks.beforeEach.push(hook),
    afterEach: (hook) => run.test.hooks.afterEach.push(hook),
  };
}

const hook =
  (kind, owner) =>
  (...args) => {
    const run = owner ?? current;
    if (run) hooksOf(run)[kind](asHook(...args));
    else openSuite("this hook").hooks[kind].push(asHook(...args));
  };

function countedAssert(run) {
  const names = Object.keys(assert).filter((name) => name !== "AssertionError" && name !== "strict");
  const counted =
    (name) =>
    (...args) => {
      run.assertions++;
      return assert[name](...args);
    };
  return closed(Object.fromEntries(names.map((name) => [name, counted(name)])), "t.assert");
}

function contextOf(run) {
  let [tracker, assertions] = [];
  run.t ??= closed(
    {
      name: run.test.name,
      fullName: run.test.fullName,
      test: (...args) => addTest(run, args),
      before: hook("beforeAll", run),
      after: hook("afterAll", run),
      beforeEach: hook("beforeEach", run),
      afterEach: hook("afterEach", run),
      diagnostic: (message) => note(String(message)),
      skip(reason = "") {
        run.skipped = String(reason);
      },
      todo(reason) {
        Object.assign(run, { skipped: reason ? `todo: ${reason}` : "todo", isTodo: true });
      },
      plan(count, { wait } = {}) {
        if (wait) unsupported("the option wait of t.plan", "Await what makes the assertions.");
        const place = here();
        run.afterBody.push(({ assertions: made, failures }) => {
          if (made === count || failures.length > 0) return;
          throw placed(new Error(`the plan is for ${count} of t.assert and t.test, but there were ${made}`), place);
        });
      },
      get assert() {
        assertions ??= countedAssert(run);
        return assertions;
      },
      get mock() {
        if (!tracker) run.finishers.push(() => tracker.reset());
        tracker ??= newTracker();
        return tracker;
      },
    },
    "t",
  );
  return run.t;
}

function withShorthands(add) {
  const flagged =
    (flags) =>
    (...args) =>
      add(args, flags);
  return Object.assign(flagged({}), {
    skip: flagged({ skip: true }),
    todo: flagged({ todo: true }),
    only: flagged({ only: true }),
  });
}

const members = withShorthands((args, flags) => addTest(current, args, flags));

export const test = closed(members, "test");
export const describe = closed(withShorthands(addSuite), "describe");
export const { skip, todo, only } = test;
export const before = hook("beforeAll");
export const after = hook("afterAll");
export const beforeEach = hook("beforeEach");
export const afterEach = hook("afterEach");
export const mock = newTracker();
export const run = () => unsupported("run");
export const snapshot = closed({}, "snapshot");
export { describe as suite, test as default, test as it };

Object.assign(members, { test, it: test, describe, suite: describe, before, after, beforeEach, afterEach, mock });
