// describe, test and the hooks.
import { closed, here, isObject, unsupported } from "../host.js";
import { checkNoGenerator, withTimeout } from "../run.js";
import { addTest, Item, openSuite } from "../tree.js";
import { withContext } from "./context.js";
import { rowsOf, titleFor } from "./tables.js";

/** Tests always run one at a time, and each in a fresh sandbox, so the last three change nothing. */
const FLAGS = ["skip", "only", "todo", "fails", "concurrent", "sequential", "shuffle"];

function addSuite(name, options, fill) {
  const suite = new Item(openSuite("this describe"), name, { ...options, needsTests: true });
  suite.fill = fill && (() => fill(test));
}

function addCase(name, options, fn, original = fn) {
  addTest(name, options, withContext(fn, original === fn));
}

/** Either `(options, fn)` or `(fn, timeout)`. */
function parse(flags, second, third) {
  const [fn, more] = isObject(second) ? [third, second] : [second, isObject(third) ? third : { timeout: third }];
  if (fn !== undefined && typeof fn !== "function") throw new TypeError("a test or a describe takes a function");
  checkNoGenerator(fn);
  for (const name of ["retry", "repeats"]) if (more[name]) unsupported(`the option ${name}`, "A run always repeats.");
  return [{ ...more, ...flags, ...(!fn && { todo: true }) }, fn];
}

const nameOf = (name) => (typeof name === "function" ? name.name : String(name));

function chain(title, add, flags = {}) {
  const withFlags = (more) => chain(title, add, { ...flags, ...more });
  const table =
    (argumentsOf) =>
    (...source) =>
    (name, second, third) => {
      const [options, fn] = parse(flags, second, third);
      const rows = rowsOf(...source);
      for (const [index, row] of rows.entries()) {
        const call = fn && ((context) => fn(...argumentsOf(row, rows, context)));
        add(titleFor(nameOf(name), row, index), options, call, fn);
      }
    };
  const declare = Object.assign((name, second, third) => add(nameOf(name), ...parse(flags, second, third)), {
    each: table((row, rows) => (rows.every(Array.isArray) ? row : [row])),
    for: table((row, _rows, context) => [row, context]),
    skipIf: (condition) => withFlags(condition ? { skip: true } : {}),
    runIf: (condition) => withFlags(condition ? {} : { skip: true }),
  });
  for (const flag of FLAGS) Object.defineProperty(declare, flag, { get: () => withFlags({ [flag]: true }) });
  return closed(declare, title);
}

export const describe = chain("describe", addSuite);
export const test = chain("test", addCase);
export { describe as suite, test as it };

const hook = (kind) => (fn, timeout) => {
  if (typeof fn !== "function") throw new TypeError(`${kind} takes a function`);
  checkNoGenerator(fn);
  const [call, place] = [withContext(fn, true), here()];
  const hooks = openSuite(kind).hooks[kind];
  if (kind.startsWith("after")) hooks.unshift((run) => withTimeout(call(run), timeout, place));
  else {
    hooks.push(async (run) => {
      const cleanUp = await withTimeout(call(run), timeout, place);
      if (typeof cleanUp === "function") run.cleanUps.push(() => cleanUp());
    });
  }
};

export const beforeAll = hook("beforeAll");
export const beforeEach = hook("beforeEach");
export const afterEach = hook("afterEach");
export const afterAll = hook("afterAll");
