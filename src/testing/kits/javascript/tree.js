// The suites and tests of a file, in whichever style they are written, and their way to the runner.
import { declare, here, lineOf, markBody, placed, refuse, skip } from "./host.js";
import { runAlone } from "./run.js";

const WAITING_SUITE = "this describe waits for the game, and no frame runs while a file loads. Wait in a hook instead.";

/** A suite, or a test. A test's hooks are for its subtests. */
export class Item {
  children = [];
  hooks = { beforeAll: [], beforeEach: [], afterEach: [], afterAll: [] };
  /** Of a suite: the function that has yet to declare what is in it. */
  fill;
  /** Of a suite: `{ error }` if that failed. */
  fault;

  /** `options` has `skip` and `todo`, which may be a reason, and `only`, `fails` and `timeout`. A suite has no body. */
  constructor(parent, name, options = {}, body = undefined) {
    Object.assign(this, { parent, name, options, body, place: here() });
    parent?.children.push(this);
  }

  /** From the file down to this. */
  get path() {
    return [...(this.parent?.path ?? []), this];
  }

  get fullName() {
    return this.parent?.parent ? `${this.parent.fullName} > ${this.name}` : this.name;
  }

  /** Its own, or else that of the nearest suite that has it. */
  option(name) {
    return this.options[name] || this.parent?.option(name);
  }

  /** A reason, which may be empty, if it is not to run. */
  get whySkipped() {
    const [skipped, todo] = [this.option("skip"), this.option("todo")];
    if (skipped) return typeof skipped === "string" ? skipped : "";
    if (todo) return typeof todo === "string" ? `todo: ${todo}` : "todo";
    return this.path.some((item) => item.parent?.hasFocus && !item.leadsToOnly) ? "another test has .only" : undefined;
  }

  get leadsToOnly() {
    return Boolean(this.options.only || this.hasFocus);
  }
}

export const root = new Item(undefined, "");
let open = root;
let isDeclared = false;

export const isLoading = () => !isDeclared;

/** The suite that takes what is declared now. */
export function openSuite(what) {
  if (isDeclared) refuse(`${what} comes too late. Call it while the file loads: not inside a test, nor after a wait.`);
  return open;
}

export function addTest(name, options, body) {
  return new Item(openSuite("this test"), name, options, body);
}

/** Declares a test that only fails. */
export function addFailure(parent, name, error, place) {
  const failure = new Item(parent, name, {}, () => {
    throw error;
  });
  Object.assign(failure, { place, isFailure: true });
}

/** Runs a suite's function with that suite open. Suites that it leaves for later are for `collect`. */
export function fillNow(suite, fill) {
  const outer = open;
  open = suite;
  try {
    return fill();
  } catch (error) {
    suite.fault = { error };
  } finally {
    open = outer;
  }
}

/** One suite at a time, since nothing else tells which suite a test belongs to after an `await`. */
export async function collect(suite = root) {
  const { fill } = suite;
  if (fill) {
    const outer = open;
    open = suite;
    suite.fault = { error: placed(new Error(WAITING_SUITE), suite.place) };
    try {
      await fill();
      suite.fault = undefined;
    } catch (error) {
      suite.fault = { error };
    }
    suite.fill = undefined;
    open = outer;
  }
  for (const child of suite.children) if (!child.body) await collect(child);
}

/** The function that the runner calls for a test. */
export function bodyOf(test) {
  const body = () => {
    const reason = test.isFailure ? undefined : test.whySkipped;
    return reason === undefined ? runAlone(test) : skip(reason);
  };
  markBody(body);
  return body;
}

export function declareAll() {
  isDeclared = true;
  declareIn(root);
}

function declareIn(suite) {
  const isEmpty = suite.children.length === 0 && suite !== root && !suite.fill;
  if (suite.fault) addFailure(suite.parent, suite.name, suite.fault.error, suite.place);
  else if (isEmpty && suite.whySkipped !== undefined) new Item(suite.parent, suite.name, suite.options, () => {});
  else if (isEmpty && suite.options.needsTests) {
    addFailure(suite.parent, suite.name, new Error("this describe has no test in it"), suite.place);
  }
  for (const item of suite.children) {
    if (!item.body) declareIn(item);
    else if (!item.isDeclared) declare(item.fullName.toWellFormed(), lineOf(item.place), bodyOf(item));
    suite.hasFocus ||= item.leadsToOnly;
  }
}
