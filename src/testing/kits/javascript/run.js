// Runs one test with its hooks. The runner restores the sandbox for each, so nothing here is ever reset.
import { isThenable, note, placed, real, report, skip, unawaited } from "./host.js";

/** The test or subtest that is running. */
export let current;

/** Each gives the errors that it has found since it was last asked, such as an `expect` with no matcher. */
export const checks = [];
const pending = new Set();

/** For an assertion that ends later. The test waits for it, and if nothing handles its failure, that is reported. */
export async function tracked(promise) {
  pending.add(promise);
  try {
    return await promise;
  } finally {
    pending.delete(promise);
  }
}

export class Run {
  /** Failures are kept until the end, because once the runner has one it runs no more frames. */
  failures = [];
  /** Both are called last to first, after the hooks. */
  cleanUps = [];
  finishers = [];
  /** Called in order after the body, which they can fail. */
  afterBody = [];
  /** The reason, once the test has asked to count as skipped. */
  skipped;
  /** Whether its failures do not count. */
  isTodo = false;
  hasEnded = false;
  /** For `expect.assertions` and `t.plan`. */
  assertions = 0;

  constructor(test, parent) {
    Object.assign(this, { test, parent });
  }

  fail(error) {
    this.failures.push({ error, test: this.test });
    if (this.hasEnded) this.flush();
  }

  async attempt(work) {
    try {
      await work(this);
    } catch (error) {
      this.fail(error);
    }
  }

  /** Runs `work` between the beforeAll and afterAll hooks of a suite. */
  async inside(suite, work) {
    const outer = this.cleanUps;
    const own = [];
    this.cleanUps = own;
    await this.attempt(async () => {
      if (suite.fault) throw suite.fault.error;
      for (const hook of suite.hooks.beforeAll) await hook(this);
      this.cleanUps = outer;
      await work();
    });
    for (const hook of [...suite.hooks.afterAll, ...own.reverse()]) await this.attempt(hook);
  }

  /** The test between the beforeEach and afterEach hooks of all that it is in. */
  async perform() {
    const { test } = this;
    const suites = test.parent.path;
    const outer = current;
    current = this;
    this.assertions = 0;
    await this.attempt(async () => {
      for (const suite of suites) for (const hook of suite.hooks.beforeEach) await hook(this);
      await this.body();
    });
    for (const suite of suites.reverse()) for (const hook of suite.hooks.afterEach) await this.attempt(hook);
    for (const list of [this.cleanUps, this.finishers]) while (list.length > 0) await this.attempt(list.pop());
    current = outer ?? this;
  }

  async body() {
    const { test, failures } = this;
    const before = failures.length;
    await this.attempt(() => withTimeout(test.body(this), test.option("timeout")));
    if (!this.parent) await this.settle();
    for (const check of this.afterBody) await this.attempt(check);
    if (test.option("fails") && failures.splice(before).length === 0) {
      this.fail(new Error("this test is marked as one that fails, and it passed"));
    }
  }

  /** Sees to what the test has left undone. After a failure, that is only to be expected. */
  async settle() {
    while (pending.size > 0 && this.failures.length === 0) await Promise.allSettled(pending);
    const found = checks.flatMap((check) => check());
    if (this.failures.length === 0) for (const error of found) this.fail(error);
  }

  flush() {
    for (const { error, test } of this.failures.splice(0)) {
      const subtest = test.fullName.slice(`${this.test.fullName} > `.length);
      if (!this.isTodo) report(error, test.place, subtest && `${subtest}: `);
    }
  }
}

export async function runAlone(test) {
  const run = new Run(test);
  current = run;
  const descend = ([suite, ...rest]) => (suite ? run.inside(suite, () => descend(rest)) : run.perform());
  await (test.isFailure ? run.attempt(test.body) : descend(test.parent.path));
  await run.settle();
  run.hasEnded = true;
  run.flush();
  if (run.skipped !== undefined) skip(run.skipped);
  const place = unawaited();
  if (place) note(`it went on for an async function that nothing awaits, at ${place}`);
}

/** The milliseconds are those of game time. */
export function withTimeout(result, milliseconds, place) {
  if (!isThenable(result) || !(milliseconds > 0 && milliseconds < Infinity)) return result;
  return new Promise((resolve, reject) => {
    const expire = () => reject(placed(new Error(`timed out after ${milliseconds} ms of game time`), place));
    const timer = real.setTimeout(expire, milliseconds);
    Promise.resolve(result)
      .then(resolve, reject)
      .finally(() => real.clearTimeout(timer));
  });
}

/** Calls `work` with a `done` callback, and ends when both have. */
export async function untilDone(work) {
  let done;
  const called = new Promise((resolve) => {
    let calls = 0;
    done = (error) => {
      if (calls++ > 0) current.fail(new Error("done was called more than once"));
      if (error) current.fail(error);
      resolve();
    };
  });
  await work(done);
  await called;
}

export function checkNoGenerator(fn) {
  if (/Generator/.test(fn?.[Symbol.toStringTag])) throw new TypeError("a generator cannot be a test or a hook");
}

/** The name of a function's first parameter, if that is a plain one. */
export function firstParameter(fn) {
  if (fn.length === 0) return undefined;
  return Function.prototype.toString.call(fn).match(/^(?:[\w$\s]*\(\s*|(?:async\s+)?(?=[\w$]+\s*=>))([\w$]+)/)?.[1];
}
