// What a test or a hook is given.
import { note, refuse, skip, unsupported } from "../host.js";
import { current, firstParameter } from "../run.js";
import { expect } from "./expect.js";

const NO_DONE = "Vitest has no done callback. Make the function async, and await a promise.";

/** Makes a function of a run from one of its context. */
export function withContext(fn, getsContextFirst) {
  return (run) => {
    if (getsContextFirst && firstParameter(fn) === "done") refuse(NO_DONE);
    return fn(contextOf(run));
  };
}

function contextOf(run) {
  run.context ??= Object.defineProperty(
    Object.assign(() => refuse(NO_DONE), {
      task: { name: run.test.name, meta: {} },
      expect,
      onTestFailed,
      onTestFinished,
      annotate: async (message) => note(String(message)),
      skip(...args) {
        if (args[0] === false) return;
        run.flush(); // what has failed softly still counts
        skip(args.find((each) => typeof each === "string"));
      },
    }),
    "signal",
    { get: () => unsupported("context.signal") },
  );
  return run.context;
}

export function onTestFinished(fn) {
  if (!current) refuse("onTestFinished and onTestFailed can only be called inside a test");
  current.finishers.push((run) => fn(contextOf(run)));
}

export function onTestFailed(fn) {
  onTestFinished((context) => current.failures.length > 0 && fn(context));
}
