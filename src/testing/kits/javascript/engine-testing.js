// What engine.testing can only do from inside the sandbox: take `done`, run hooks, and compare more than plain data.
import { testing } from "engine";
import { equal } from "./equality.js";
import { replace, skip } from "./host.js";
import { current, firstParameter, untilDone } from "./run.js";
import { contrast, show } from "./show.js";
import { addTest, bodyOf, isLoading } from "./tree.js";

const DEFAULT_TOLERANCE = 0.000001;
const { test, assertEqual, assertNear } = testing;

replace(testing, "test", (...args) => {
  const [name, fn] = args;
  const isRunnable = typeof fn === "function" && !/Generator/.test(fn[Symbol.toStringTag]);
  // The host has the words for a bad call.
  if (!isLoading() || typeof name !== "string" || !isRunnable || args.length > 2) return test(...args);
  const item = addTest(name, {}, () => (takesDone(fn) ? untilDone(fn) : fn()));
  item.isDeclared = true;
  return test(item.fullName, bodyOf(item));
});

/** A parameter that is there from the habit of another runner, and is never used, must not hold the test up. */
function takesDone(fn) {
  const name = firstParameter(fn);
  const words = name ? String(fn).match(/[\w$]+/g) : [];
  return name === "done" || words.indexOf(name) !== words.lastIndexOf(name);
}

// A skip does not hide what has failed already.
replace(testing, "skip", (...args) => {
  current?.flush();
  skip(...args);
});

replace(testing, "assertEqual", (...args) => compare(assertEqual, args, 0, args[2]));
replace(testing, "assertNear", (...args) => compare(assertNear, args, args[2] ?? DEFAULT_TOLERANCE, args[3]));

function compare(asData, args, tolerance, message) {
  try {
    return asData(...args);
  } catch (error) {
    if (!(error instanceof TypeError || error instanceof RangeError)) throw error;
  }
  const [actual, expected, ...rest] = args;
  asData(null, null, ...rest); // it throws again if the fault was in these
  if (equal(actual, expected, { same: (a, b) => isNear(a, b, tolerance), prototypes: "of classes" })) return;
  const within = tolerance > 0 ? ` ± ${tolerance}` : "";
  const heading = `${message ? `${message}: ` : ""}expected ${show(expected)}${within}, got ${show(actual)}`;
  throw new Error(heading + contrast(expected, actual));
}

/** As the host has it for plain data. */
function isNear(a, b, tolerance) {
  const areNumbers = [a, b].every((value) => typeof value === "number" || typeof value === "bigint");
  if (!areNumbers) return (a ?? null) === (b ?? null);
  return `${a}` === `${b}` || (typeof a === "number" && typeof b === "number" && Math.abs(a - b) <= tolerance);
}
